import { fillMessage, isCalendarDate } from '@keyseal/licensing/model';
import type { MessageValues, VerifyResult } from '@keyseal/licensing/model';
import type { AllStrings, Phrase } from './en.js';

/** The strings of one language, and the ways to put values in them. */
export interface Text {
  /** The language of the strings, as a BCP 47 tag. */
  language: string;
  strings: AllStrings;
  fill(phrase: Phrase, values: MessageValues): string;
  /** A calendar date, the same in every time zone. */
  date(date: string): string;
  dateTime(dateTime: string): string;
  daysLeft(count: number): string;
  explainResult(result: Pick<VerifyResult, 'message' | 'messageId' | 'messageValues'>): string;
  /** For a rejection of the bridge, or any other error. */
  explainError(error: unknown): string;
}

export function createText(strings: AllStrings, language: string): Text {
  const fill = (phrase: Phrase, values: MessageValues): string => fillMessage(strings[phrase], values);
  const date = (day: string): string =>
    new Date(`${day}T00:00:00Z`).toLocaleDateString(language, { dateStyle: 'long', timeZone: 'UTC' });
  return {
    language,
    strings,
    fill,
    date,
    dateTime(moment) {
      // .NET writes some times with no zone; they are shown as written.
      const zoned = /(Z|[+-]\d\d:\d\d)$/.test(moment);
      const options = { dateStyle: 'long', timeStyle: 'short', timeZone: zoned ? undefined : 'UTC' } as const;
      return new Date(zoned ? moment : `${moment}Z`).toLocaleString(language, options);
    },
    daysLeft: (count) =>
      fill(count === 0 ? 'lastDay' : count === 1 ? 'oneDayLeft' : 'daysLeft', {
        count: count.toLocaleString(language),
      }),
    explainResult({ message, messageId, messageValues = {} }) {
      if (!messageId) return message;
      const values = Object.entries(messageValues).map(([name, value]) => [
        name,
        typeof value === 'string' && isCalendarDate(value) ? date(value) : value,
      ]);
      return fillMessage(strings.results[messageId] ?? message, Object.fromEntries(values));
    },
    explainError(error) {
      const { code = '', message = String(error) } = Object(error) as { code?: string; message?: string };
      const template = Object.hasOwn(strings.errors, code) ? strings.errors[code] : undefined;
      return template ? fillMessage(template, { message }) : message;
    },
  };
}
