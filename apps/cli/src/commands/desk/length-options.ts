import { withoutUndefined } from '@keyseal/core';
import type { TermLength } from '@keyseal/licensing';
import { wholeNumber } from './session.js';

type Unit = keyof TermLength;

/** `since` says what the length counts from. */
export function lengthOptions(since: string): Record<Unit, { value: 'N'; help: string }> {
  const option = (unit: Unit): { value: 'N'; help: string } => ({ value: 'N', help: `${unit} ${since}` });
  return { days: option('days'), months: option('months'), years: option('years') };
}

export function lengthFrom(options: Partial<Record<Unit, string>>): TermLength | undefined {
  const count = (unit: Unit): number | undefined => wholeNumber(unit, options[unit]);
  const length = withoutUndefined({ years: count('years'), months: count('months'), days: count('days') });
  return Object.keys(length).length > 0 ? length : undefined;
}
