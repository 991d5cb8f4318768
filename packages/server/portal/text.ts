import { fillMessage, isCalendarDate } from '@keyseal/licensing/model';
import type { MessageValues } from '@keyseal/licensing/model';
import { de } from './strings/de.js';
import { en } from './strings/en.js';
import type { PortalStrings } from './strings/en.js';
import { zhHans } from './strings/zh-hans.js';

const LANGUAGES: ReadonlyArray<[RegExp, PortalStrings]> = [
  [/^en\b/i, en],
  [/^de\b/i, de],
  [/^zh($|-(Hans|CN|SG|MY)\b)/i, zhHans],
];

const stringsFor = (tag: string): PortalStrings | undefined => LANGUAGES.find(([tags]) => tags.test(tag))?.[1];

/** The first of the browser's languages that has strings. */
export const language = navigator.languages.find(stringsFor) ?? 'en';
export const strings = stringsFor(language) ?? en;

export function fill(phrase: Exclude<keyof PortalStrings, 'errors'>, values: MessageValues): string {
  return fillMessage(strings[phrase], values);
}

/** A calendar date is the same in every time zone. A moment is on the reader's own day. */
export function dateText(date: string): string {
  return new Date(date).toLocaleDateString(language, {
    dateStyle: 'long',
    timeZone: isCalendarDate(date) ? 'UTC' : undefined,
  });
}

export function explain(error: unknown): string {
  const { code, message } = Object(error) as { code?: string; message?: string };
  return (
    Object.entries(strings.errors).find(([known]) => known === code)?.[1] ?? (message || strings.errors.unavailable)
  );
}
