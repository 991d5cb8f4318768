import { KeysealError, quote } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { fold } from '../../ledger/fold.js';
import { titleKey } from '../titles.js';

const MONTHS = new Map(Object.entries({ monthly: 1, quarterly: 3, biannually: 6, yearly: 12, everytwoyears: 24 }));

function wordsOf(text: string): string {
  return ` ${fold(text)
    .match(/[\p{L}\p{N}]+|\+/gu)
    ?.join(' ')} `;
}

/** "Mouse Pad Pro" holds the edition Pro too. Only the vendor can tell it from "Pro, yearly". */
export function foreignItemNotice(
  { appName, displayName = appName }: ProductDefinition,
  items: readonly string[],
  edition: string,
): { code: string; message: string } | undefined {
  const item = items.find((text) => wordsOf(text).includes(wordsOf(edition)));
  if (item === undefined || wordsOf(item) === wordsOf(edition)) return undefined;
  if (items.some((text) => [appName, displayName].some((name) => titleKey(text).includes(titleKey(name)))))
    return undefined;
  return {
    code: `item ${item.replace(/\d/g, '')}`,
    message: `${quote(item)} does not name ${displayName}, and gets the edition ${edition}. Remove the row if it is for something else.`,
  };
}

/** The editions that an item's name holds as whole words. "Studio Pro Plus" holds Pro Plus, and not Pro as well. */
export function editionsIn({ editions = {} }: ProductDefinition, item: string): string[] {
  const named = Object.keys(editions).filter((name) => wordsOf(item).includes(wordsOf(name)));
  return named.filter((name) => !named.some((other) => other !== name && wordsOf(other).includes(wordsOf(name))));
}

/** The day on which a period ends that was paid on `bought`, for one of Gumroad's recurrences. */
export function periodEnd(recurrence: string, bought: string | undefined): string {
  const months = MONTHS.get(titleKey(recurrence));
  if (months === undefined || bought === undefined) {
    throw new KeysealError(
      'bad-date',
      `The end of a period that is ${quote(recurrence)} cannot be told from this row. If its date could be read two ways, set the date order. Otherwise add a column Expires.`,
    );
  }
  const [year = 0, month = 0, day = 0] = bought.split('-').map(Number);
  const lastOfMonth = Date.UTC(year, month + months, 0);
  return new Date(Math.min(Date.UTC(year, month - 1 + months, day), lastOfMonth)).toISOString().slice(0, 10);
}
