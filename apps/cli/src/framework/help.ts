import type { Command, OptionSpec } from './command.js';

const FOOTER = `Exit code 0: done, or valid. 1: checked and not valid. 2: could not do it.
A file named - is standard input. A key's password comes from KEYSEAL_PASSWORD or a prompt.
KEYSEAL_HOME moves the data folder. For one command: keyseal COMMAND --help`;

/** Every command, with each family such as `ledger` on one line. */
export function overview(commands: readonly Command[]): string {
  const firstWords = new Set(commands.map(({ name }) => name.split(' ')[0] as string));
  const rows = [...firstWords].map((word): [string, string] => {
    const verbs = familyOf(commands, word).map(({ name }) => name.slice(word.length + 1));
    return [word, commands.find(({ name }) => name === word)?.summary ?? verbs.join(' | ')];
  });
  return `Usage: keyseal COMMAND [OPTIONS]\n\n${columns(rows)}\n\n${FOOTER}`;
}

export function familyOf(commands: readonly Command[], word: string): Command[] {
  return commands.filter(({ name }) => name.startsWith(`${word} `));
}

export function familyHelp(family: readonly Command[]): string {
  return `Usage: keyseal COMMAND [OPTIONS]\n\n${columns(family.map(({ name, summary }) => [name, summary]))}`;
}

export function commandHelp({ name, summary, details, operands = [], options }: Command): string {
  const specs = Object.entries(options);
  const required = specs.filter(([, spec]) => spec.required).map(([option, spec]) => spelling(option, spec));
  const usage = [name, ...operands, ...required, ...(required.length < specs.length ? ['[OPTIONS]'] : [])].join(' ');
  const rows = specs.map(([option, spec]): [string, string] => [spelling(option, spec), spec.help]);
  return [`Usage: keyseal ${usage}`, summary, columns(rows), details].filter(Boolean).join('\n\n');
}

export function spelling(option: string, { value, multiple }: OptionSpec): string {
  return `--${option}${value ? ` ${value}` : ''}${multiple ? '...' : ''}`;
}

function columns(rows: ReadonlyArray<[string, string]>): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}
