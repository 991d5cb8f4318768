// What the license format would take, but a person cannot have meant. Each function gives the fault in words.
import { checkMailAddress, checkPlausibleDate, isKeysealError } from '@keyseal/licensing/model';
import type { FieldDefinition } from '@keyseal/licensing/model';

export const DATE_TERMS = { starts: 'start date', expires: 'expiry date', updatesUntil: 'last date of updates' };

/** A product's own date may be a birthday, and .NET writes 0001-01-01 for none. */
const BEFORE_1900 = /^(?!0001-01-01)(0\d|1[0-8])\d\d-\d\d-\d\d/;

export function dateSlip(text: string, what: string): string | undefined {
  return text.trim() ? problemOf(() => checkPlausibleDate(text, what)) : undefined;
}

export function addressSlip(text: string): string | undefined {
  return text.trim() ? problemOf(() => checkMailAddress(text)) : undefined;
}

export function fieldSlip({ type }: FieldDefinition, text: string): string | undefined {
  const date = type === 'date' || type === 'datetime' ? BEFORE_1900.exec(text.trim())?.[0] : undefined;
  return date && dateSlip(date, 'date');
}

export function problemOf(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    if (isKeysealError(error)) return error.message;
    throw error;
  }
}
