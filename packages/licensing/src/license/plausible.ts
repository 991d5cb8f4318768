// Checks for what a person types. They are stricter than the license format, which takes any text and any year.
import { cleanTyped, KeysealError, parseCalendarDate, quote } from '@keyseal/core';
import type { CalendarDate } from '@keyseal/core';

const MAX_ADDRESS_LENGTH = 254;
const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
const LOCAL_PART = new RegExp(`^${ATOM}(\\.${ATOM})*$`, 'u');
const LABEL = /^[\p{L}\p{N}]([\p{L}\p{M}\p{N}·-]{0,61}[\p{L}\p{M}\p{N}])?$/u;

const FIRST_YEAR = 1990;
const LAST_YEAR = 2199;

/** One mail address, in any script, without the spaces and invisible characters around it. Throws `bad-email`. */
export function checkMailAddress(text: string): string {
  const address = cleanTyped(text);
  const fault = faultOfAddress(address);
  if (!fault) return address;
  throw new KeysealError('bad-email', `${quote(text)} is not a mail address: ${fault}. Write it like ada@example.com.`);
}

function faultOfAddress(address: string): string | undefined {
  if (address.length > MAX_ADDRESS_LENGTH) return `it is longer than ${MAX_ADDRESS_LENGTH} characters`;
  const [local = '', domain, ...more] = address.split('@');
  if (domain === undefined) return 'it has no @';
  if (more.length > 0) return 'it has more than one @, and only one address fits here';
  if (/\s/.test(address)) return 'it has a space';
  if (address.includes(',')) return 'it has a comma';
  if (!LOCAL_PART.test(local)) return 'the part before the @ is not usable';
  const labels = domain.split('.');
  const hasEnding = labels.length > 1 && /^\p{L}.+$/u.test(labels.at(-1) ?? '');
  if (!hasEnding) return 'the part after the @ lacks an ending such as .com';
  return labels.every((label) => LABEL.test(label)) ? undefined : 'the part after the @ is not a domain';
}

/**
 * Reads a typed date, and refuses a year that can only be a slip, such as 0028 or 2207. The year 9999, which vendors
 * use for "never", passes. `what` names the date in the message, as in "expiry date". Throws `bad-date`.
 */
export function checkPlausibleDate(date: string, what = 'date'): CalendarDate {
  const parsed = parseCalendarDate(date, what);
  const year = Number(parsed.slice(0, 4));
  if ((year >= FIRST_YEAR && year <= LAST_YEAR) || year === 9999) return parsed;
  const meant = year < 100 ? `Did you mean ${2000 + year}?` : `Give a year from ${FIRST_YEAR} to ${LAST_YEAR}.`;
  throw new KeysealError('bad-date', `The ${what} ${parsed} is in the year ${year}. ${meant}`);
}
