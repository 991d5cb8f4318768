import { addDays, isRecord, KeysealError, quote } from '@keyseal/core';
import type { CalendarDate } from '@keyseal/core';

/** How long a license runs. The parts add up. */
export type TermLength = { days?: number; months?: number; years?: number };

const MAX_YEARS = 100;
const IN_A_YEAR = { years: 1, months: 12, days: 366 } as const;
const UNITS = ['years', 'months', 'days'] as const;

/** The length without its empty parts. Throws `bad-length` unless it is from one day to a hundred years. */
export function checkLength(length: TermLength): TermLength {
  const given: unknown = length;
  if (!isRecord(given) || Object.keys(given).some((unit) => !Object.hasOwn(IN_A_YEAR, unit))) {
    refuse(`The length ${quote(given)} is not usable. Write it with days, months or years, such as {"years": 1}.`);
  }
  const checked: TermLength = {};
  let years = 0;
  for (const unit of UNITS) {
    const count = length[unit] ?? 0;
    if (!Number.isInteger(count) || count < 0) refuse(`The number of ${unit} must be a whole number, 1 or more.`);
    if (count > 0) checked[unit] = count;
    years += count / IN_A_YEAR[unit];
  }
  if (years === 0) refuse('A length must be at least one day. Give days, months or years.');
  if (years > MAX_YEARS) refuse(`A length can be at most ${MAX_YEARS} years. For longer, give no expiry.`);
  return checked;
}

/**
 * Adds by the calendar: a year or a month later is the same day of the month, or the last day of a shorter month.
 * Days are added last. Stops at 9999-12-31.
 */
export function addLength(date: CalendarDate, { days = 0, months = 0, years = 0 }: TermLength): CalendarDate {
  const [year = 0, month = 0, day = 0] = date.split('-').map(Number);
  const lastOfMonth = new Date(0);
  lastOfMonth.setUTCFullYear(year + years, month + months, 0);
  if (lastOfMonth.getUTCFullYear() > 9999) return '9999-12-31';
  return addDays(lastOfMonth.toISOString().slice(0, 10), Math.min(day - lastOfMonth.getUTCDate(), 0) + days);
}

/** In English, such as "1 year and 6 months". */
export function describeLength(length: TermLength): string {
  return UNITS.filter((unit) => length[unit])
    .map((unit) => `${length[unit]} ${length[unit] === 1 ? unit.slice(0, -1) : unit}`)
    .join(' and ');
}

function refuse(message: string): never {
  throw new KeysealError('bad-length', message);
}
