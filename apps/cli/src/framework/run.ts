import { messageOf } from '@keyseal/core';
import { parseArgs } from 'node:util';
import manifest from '../../package.json' with { type: 'json' };
import { usageError } from './command.js';
import type { Command, OptionSpecs, OptionValues, Outcome } from './command.js';
import { commandHelp, familyHelp, familyOf, overview, spelling } from './help.js';
import { note, print } from './io.js';

/** Runs the command that the process's arguments name, and sets the exit code. */
export async function runProgram(commands: readonly Command[]): Promise<void> {
  try {
    process.exitCode = (await dispatch(commands, process.argv.slice(2))) ?? 0;
  } catch (error) {
    note(`keyseal: ${messageOf(error).replace(/\s*\n\s*/g, ' ')}`);
    process.exitCode = 2;
  }
}

async function dispatch(commands: readonly Command[], args: string[]): Promise<Outcome> {
  const [first] = args;
  if (first === '--version' || first === '-v') return print(manifest.version);
  if (first === 'help' && args.length > 1) return dispatch(commands, [...args.slice(1), '--help']);
  if (first === undefined || first === 'help' || isHelp(first)) return print(overview(commands));

  const command = commands.find(({ name }) => name.split(' ').every((word, index) => args[index] === word));
  if (command) {
    const rest = args.slice(command.name.split(' ').length);
    return rest.some(isHelp) ? print(commandHelp(command)) : command.run(...parse(command, rest));
  }
  const family = familyOf(commands, first);
  if (family.length === 0) throw usageError(`There is no command "${first}". See keyseal --help.`);
  if (args.some(isHelp)) return print(familyHelp(family));
  throw usageError(`Choose one of: ${family.map(({ name }) => name).join(', ')}.`);
}

function isHelp(argument: string): boolean {
  return argument === '--help' || argument === '-h';
}

function parse(command: Command, args: string[]): [OptionValues<OptionSpecs>, string[]] {
  const refuse = (cause: string): never => {
    throw usageError(`${cause}. See keyseal ${command.name} --help.`);
  };
  const specs = Object.entries(command.options);
  const options = Object.fromEntries(
    specs.map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean', multiple: true } as const]),
  );
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    const cause = messageOf(error).split(/\.\s/)[0] ?? '';
    const mayBeValue = command.operands?.length && /^Unknown option '-[^-]/.test(cause);
    return refuse(mayBeValue ? `${cause}. If it is a value, put -- before it` : cause);
  }

  const values: Record<string, unknown> = {};
  for (const [name, spec] of specs) {
    const given = parsed.values[name] ?? [];
    if (spec.required && given.length === 0) refuse(`${spelling(name, spec)} is missing`);
    if (spec.value && !spec.multiple && given.length > 1) refuse(`--${name} is given more than once`);
    values[name] = spec.multiple ? given : spec.value ? given[0] : given.length > 0;
  }

  const names = command.operands ?? [];
  const missing = names[parsed.positionals.length];
  if (missing && !missing.startsWith('[')) refuse(`${missing} is missing`);
  if (parsed.positionals.length > names.length && !names.at(-1)?.includes('...')) {
    refuse(`There are too many arguments; put quotes around a value with spaces`);
  }
  return [values as OptionValues<OptionSpecs>, parsed.positionals];
}
