import { KeysealError, quote } from './errors.js';
import { cleanTyped } from './text/typed.js';

/** A day in the form `YYYY-MM-DD`, the same in every time zone. */
export type CalendarDate = string;

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

const DATE_TIME = /^(\d{4}-\d\d-\d\d)T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|[+-](0\d|1[0-4]):[0-5]\d)?$/;

export function isCalendarDate(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text) || text.startsWith('0000')) return false;
  const time = midnightUtc(text);
  return !Number.isNaN(time) && new Date(time).getUTCDate() === Number(text.slice(8));
}

/** Reads a typed date. Only year-first forms pass, since 01/02/2031 means two different days. */
export function parseCalendarDate(typed: string, what = 'date'): CalendarDate {
  const [, year, month = '', day = ''] = /^(\d{4})[\p{Pd}/.](\d\d?)[\p{Pd}/.](\d\d?)$/u.exec(cleanTyped(typed)) ?? [];
  const date = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (isCalendarDate(date)) return date;
  throw new KeysealError('bad-date', `The ${what} ${quote(typed)} is not a real date in the form YYYY-MM-DD.`);
}

/** True for an XML Schema `dateTime`, with or without a zone. */
export function isDateTime(text: string): boolean {
  const date = DATE_TIME.exec(text)?.[1];
  return date !== undefined && isCalendarDate(date);
}

/** Milliseconds since 1970. A time without a zone counts as UTC, so that it reads the same everywhere. */
export function instantOf(dateTime: string): number {
  return Date.parse(/(Z|[+-]\d\d:\d\d)$/.test(dateTime) ? dateTime : `${dateTime}Z`);
}

/** When the day first begins anywhere (UTC+14). */
export function startOfDayAnywhere(date: CalendarDate): number {
  return midnightUtc(date) - 14 * HOUR_MS;
}

/** When the day has ended everywhere (UTC−12). */
export function endOfDayEverywhere(date: CalendarDate): number {
  return midnightUtc(date) + DAY_MS + 12 * HOUR_MS;
}

/** The date that this computer's calendar shows at a moment. */
export function localDate(moment: Date): CalendarDate {
  return new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** Stops at 9999-12-31, which vendors use for "never". */
export function addDays(date: CalendarDate, days: number): CalendarDate {
  return new Date(Math.min(midnightUtc(date) + days * DAY_MS, midnightUtc('9999-12-31'))).toISOString().slice(0, 10);
}

export function daysBetween(from: CalendarDate, to: CalendarDate): number {
  return Math.round((midnightUtc(to) - midnightUtc(from)) / DAY_MS);
}

function midnightUtc(date: CalendarDate): number {
  return Date.parse(`${date}T00:00:00Z`);
}
