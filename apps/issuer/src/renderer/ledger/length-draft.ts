import { addLength, checkLength, daysBetween, localDate } from '@keyseal/licensing/model';
import type { TermLength } from '@keyseal/licensing/model';

export type LengthUnit = keyof TermLength;

export interface LengthDraft {
  /** Empty for no length. */
  count: string;
  unit: LengthUnit;
  /** A length of several units shows in its smallest, and stays as it was until it is edited. */
  unedited?: TermLength;
}

export function lengthDraft(length?: TermLength): LengthDraft {
  if (!length) return { count: '', unit: 'years' };
  const { days, months, years = 0 } = length;
  const today = localDate(new Date());
  if (days) return { count: String(daysBetween(today, addLength(today, length))), unit: 'days', unedited: length };
  if (months) return { count: String(years * 12 + months), unit: 'months', unedited: length };
  return { count: String(years), unit: 'years', unedited: length };
}

/** Throws `bad-length`. */
export function readLength({ count, unit, unedited }: LengthDraft): TermLength | undefined {
  if (count.trim() === '') return undefined;
  return unedited ?? checkLength({ [unit]: /^\s*\d+\s*$/.test(count) ? Number(count) : -1 });
}
