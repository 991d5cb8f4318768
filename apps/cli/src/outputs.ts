import { checkOutput } from '@keyseal/desk';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { usageError } from './framework/command.js';
import type { Command } from './framework/command.js';

/** How the help names an option's value or an operand that is a file to read. */
const FILE_KINDS = /^(FILE|PFX|KEY|CER|JSON|LICENSE|FEATURE=FILE)$/;

/** Makes a command refuse, before it does anything, an `--out FILE` that it reads or that must not be lost. */
export function guardingOutput(command: Command): Command {
  const { out: spec, ...specs } = command.options;
  if (spec?.value !== 'FILE') return command;
  return {
    ...command,
    async run(options, operands) {
      const { out, ...values } = options as Record<string, unknown>;
      if (typeof out === 'string' && out !== '-') {
        const named = Object.entries(specs).flatMap(([name, { value }]) => filesAmong(value, values[name]));
        const placed = (command.operands ?? []).flatMap((kind, index) => filesAmong(kind, operands[index]));
        requireOtherFile(out, spec.inPlace ? named : [...named, ...placed]);
        await checkOutput(out);
      }
      return command.run(options, operands);
    },
  };
}

function filesAmong(kind: string | undefined, given: unknown): string[] {
  const paths = FILE_KINDS.test(kind ?? '') ? [given].flat().filter((path) => typeof path === 'string') : [];
  return kind === 'FEATURE=FILE' ? paths.map((path) => path.slice(path.indexOf('=') + 1)) : paths;
}

export function requireOtherFile(out: string, inputs: readonly string[]): void {
  const target = identityOf(out);
  if (target !== undefined && inputs.some((input) => input !== '-' && identityOf(input) === target)) {
    throw usageError(`--out would overwrite ${out}, which this command reads. Choose another file.`);
  }
}

/** The same through a link, and in another case where the disk ignores case. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    // Some network drives number no file.
    return ino === 0n ? resolve(path) : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}
