import { cleanTyped, KeysealError, parseCalendarDate, quote, withoutUndefined } from '@keyseal/core';
import validRange from 'semver/ranges/valid.js';
import { checkText } from '../fields/values.js';
import { TERM_ELEMENTS } from './format.js';
import type { Terms } from './types.js';

const MAX_GRACE_DAYS = 3650;

/** The terms as a license will hold them, without the empty ones. Throws `bad-terms` or `bad-date`. */
export function checkTerms(given: Terms = {}): Terms {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(TERM_ELEMENTS, name));
  if (unknown) refuse(`There is no term ${quote(unknown)}. The terms are ${Object.keys(TERM_ELEMENTS).join(', ')}.`);
  const text = (value: string | undefined, label: string): string | undefined =>
    value?.trim() ? checkText(label, value.trim()) : undefined;
  const date = (value: string | undefined, what: string): string | undefined =>
    value?.trim() ? parseCalendarDate(value, what) : undefined;

  const terms = withoutUndefined({
    customer: text(given.customer, 'The customer'),
    email: text(given.email, 'The mail address'),
    starts: date(given.starts, 'start date'),
    expires: date(given.expires, 'expiry date'),
    graceDays: given.graceDays === 0 ? undefined : given.graceDays,
    versions: text(cleanTyped(given.versions ?? ''), 'The version range'),
    updatesUntil: date(given.updatesUntil, 'last date of updates'),
    trial: given.trial ? true : undefined,
  });
  checkTogether(terms);
  return terms;
}

function checkTogether({ starts, expires, graceDays, versions, trial }: Terms): void {
  if (graceDays !== undefined && !(Number.isInteger(graceDays) && graceDays > 0 && graceDays <= MAX_GRACE_DAYS)) {
    refuse(`Grace days must be a whole number from 0 to ${MAX_GRACE_DAYS}.`);
  }
  if (graceDays !== undefined && !expires)
    refuse('Grace days follow an expiry. Set an expiry date, or leave them out.');
  if (trial && !expires) refuse('A trial extension must end. Set an expiry date.');
  if (starts && expires && starts > expires) {
    refuse(`The start date ${starts} is after the expiry date ${expires}. Correct one of them.`);
  }
  if (versions !== undefined && (versions.length > 256 || validRange(versions) === null)) {
    refuse(`${quote(versions)} is not a version range. Write it like "2.x" or ">=2.0.0 <3".`);
  }
}

function refuse(message: string): never {
  throw new KeysealError('bad-terms', message);
}
