import { KeysealError, quote } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { fold } from '../../ledger/fold.js';
import { titleKey } from '../titles.js';

const MONTHS = new Map(Object.entries({ monthly: 1, quarterly: 3, biannually: 6, yearly: 12, everytwoyears: 24 }));

/** The editions that an item's name holds as whole words. "Studio Pro Plus" holds Pro Plus, and not Pro as well. */
export function editionsIn({ editions = {} }: ProductDefinition, item: string): string[] {
  const wordsOf = (text: string): string =>
    ` ${fold(text)
      .match(/[\p{L}\p{N}]+|\+/gu)
      ?.join(' ')} `;
  const named = Object.keys(editions).filter((name) => wordsOf(item).includes(wordsOf(name)));
  return named.filter((name) => !named.some((other) => other !== name && wordsOf(other).includes(wordsOf(name))));
}

/** The day on which a period ends that was paid on `bought`, for one of Gumroad's recurrences. */
export function periodEnd(recurrence: string, bought: string | undefined): string {
  const months = MONTHS.get(titleKey(recurrence));
  if (months === undefined || bought === undefined) {
    throw new KeysealError(
      'bad-date',
      `The end of a period that is ${quote(recurrence)} cannot be told from this row. Add a column Expires.`,
    );
  }
  const [year = 0, month = 0, day = 0] = bought.split('-').map(Number);
  const lastOfMonth = Date.UTC(year, month + months, 0);
  return new Date(Math.min(Date.UTC(year, month - 1 + months, day), lastOfMonth)).toISOString().slice(0, 10);
}
