import { KeysealError } from '@keyseal/core';

export interface OptionSpec {
  /** The value's name in the help, such as `FILE`. An option without one is a switch. */
  readonly value?: string;
  readonly help: string;
  readonly required?: boolean;
  readonly multiple?: boolean;
  /** For `--out`: it may name the operand, which the command edits anyway. */
  readonly inPlace?: boolean;
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

type OptionValue<Spec> = Spec extends { value: string }
  ? Spec extends { multiple: true }
    ? string[]
    : Spec extends { required: true }
      ? string
      : string | undefined
  : boolean;

export type OptionValues<Specs extends OptionSpecs> = { [Name in keyof Specs]: OptionValue<Specs[Name]> };

type OperandValues<Names extends readonly string[]> = [
  ...{ [Index in keyof Names]: Names[Index] extends `[${string}]` ? string | undefined : string },
  ...string[],
];

/** 0 or nothing: done, or valid. 1: checked and not valid. A thrown error exits with 2. */
export type Outcome = 0 | 1 | void;

export interface Command<Specs extends OptionSpecs = OptionSpecs, Names extends readonly string[] = readonly string[]> {
  /** One or more words, as in `config sign`. */
  readonly name: string;
  readonly summary: string;
  /** Further lines for `--help`. */
  readonly details?: string;
  /** As the help shows them: `FILE` is required, `[FILE]` is not, `FILE...` repeats. */
  readonly operands?: Names;
  readonly options: Specs;
  run(options: OptionValues<Specs>, operands: OperandValues<Names>): Outcome | Promise<Outcome>;
}

export function defineCommand<const Specs extends OptionSpecs, const Names extends readonly string[] = []>(
  command: Command<Specs, Names>,
): Command {
  return command as unknown as Command;
}

export function usageError(message: string): KeysealError {
  return new KeysealError('usage', message);
}
