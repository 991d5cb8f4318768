import { quote } from '@keyseal/core';
import type { License } from '@keyseal/licensing';
import { standsFor } from './columns.js';
import { isSameTitle } from './mapping.js';
import type { Sale } from './sales.js';
import { indexOfTitle } from './shops/shops.js';
import type { Table } from './table.js';
import { titleKey } from './titles.js';
import type { BatchInput, SkippedRow, SkipReason } from './types.js';

const LINES_NAMED = 5;
const SKIPPED: Record<SkipReason, [what: string, advice?: string]> = {
  refunded: ['refunded'],
  cancelled: ['cancelled or voided'],
  disputed: ['disputed'],
  unpaid: ['not paid'],
  'unknown-status': ['of unknown status', 'Write "paid" in the status of those that are, and run the sheet again.'],
  'no-uid': ['paid, but without a usable UID', 'Ask the buyer for it, fill it in, and run the sheet again.'],
  'other-item': ['for another item'],
  'same-computer': ['for a computer that an earlier row has on the same order'],
  totals: ['only totals'],
};

/** Tells each kind of notice once, with the first line that it concerns. */
export class Notices {
  private readonly byCode = new Map<string, { text: string; rows: number }>();

  add(line: number, { code, message }: { code: string; message: string }): void {
    const { text, rows } = this.byCode.get(code) ?? { text: `Line ${line}: ${message}`, rows: 0 };
    this.byCode.set(code, { text, rows: rows + 1 });
  }

  all(): string[] {
    return [...this.byCode.values()].map(({ text, rows }) => (rows > 1 ? `${text} (${rows} rows in all)` : text));
  }
}

export function saleNotices(
  sale: Sale,
  { uid, terms }: Pick<License, 'uid' | 'terms'>,
  isShop: boolean,
): Array<{ code: string; message: string }> {
  const { notice, quantity = 1, recurs, isCashOnDelivery } = sale;
  const messages = {
    quantity:
      uid &&
      quantity > 1 &&
      `The quantity is ${quantity}, and the row gets one license. Add a row for each further UID.`,
    recurs:
      recurs && !terms.expires && 'It pays for a subscription, but its license never expires. Add a column Expires.',
    cash: isCashOnDelivery && 'It is paid on delivery, so check that the money has come.',
    volume: isShop && !uid && 'It gets a volume license. Check that the buyer did not type "volume" at the checkout.',
  };
  const own = Object.entries(messages).flatMap(([code, message]) => (message ? [{ code, message }] : []));
  return notice ? [notice, ...own] : own;
}

export function tableWarnings({ product, shop, columns, choices }: Table, { mapping = {} }: BatchInput): string[] {
  const remembered = choices
    .filter(([, target]) => columns.some(({ chosen }) => chosen === target))
    .filter(([title]) => !Object.keys(mapping).some((given) => isSameTitle(given, title)))
    .map(([title, target]) => `${quote(title)} ${target === 'ignore' ? 'is ignored' : `gives ${target}`}`);
  const item =
    columns[
      indexOfTitle(
        columns.map(({ title }) => titleKey(title)),
        shop?.item,
      )
    ];
  const setsContent = columns.some(
    ({ builtIn, field }) => builtIn === 'Edition' || (field && !builtIn && !standsFor({ field })),
  );
  const lacksEdition = shop && Object.keys(product.editions ?? {}).length > 0 && !setsContent;
  const source = item ? `If ${quote(item.title)} names the edition, map it` : 'Map the column that names it';
  return [
    remembered.length > 0 && `As you chose before, ${remembered.join(', ')}.`,
    lacksEdition && `No column gives an edition, so each license has only the default features. ${source} to Edition.`,
    shop?.caveat,
  ].filter((warning) => typeof warning === 'string');
}

export function skipWarnings(skipped: readonly SkippedRow[]): string[] {
  return Object.entries(SKIPPED).flatMap(([reason, [what, advice]]) => {
    const lines = skipped.filter((row) => row.reason === reason).map(({ line }) => line);
    if (lines.length === 0) return [];
    const named = lines.slice(0, LINES_NAMED).join(', ') + (lines.length > LINES_NAMED ? ' and more' : '');
    const [rows, where] = lines.length === 1 ? ['1 row that is', 'line'] : [`${lines.length} rows that are`, 'lines'];
    return [`Skipped ${rows} ${what}: ${where} ${named}.${advice ? ` ${advice}` : ''}`];
  });
}
