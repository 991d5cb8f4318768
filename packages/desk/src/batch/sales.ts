// What a row says about the sale, apart from the license that it orders.
import { isKeysealError } from '@keyseal/core';
import { readDate } from '../sheets/dates.js';
import { isBlank } from '../sheets/header.js';
import type { Cell } from '../sheets/types.js';
import { shownText } from '../sheets/values.js';
import { amountIn, judgePayment, skipFor } from './shops/payment.js';
import type { Said, Verdict } from './shops/payment.js';
import { indexOfTitle } from './shops/shops.js';
import type { Table } from './table.js';
import { titleKey } from './titles.js';

const FACTS = {
  amount: 'Amount, Total, Order Total Amount, order_total, Net Sales, N. Revenue, Sale Price ($)',
  bought: `Purchase Date, Created date (UTC), Created (UTC), Created, Created at, transaction_created_at, Order Date,
    Date`,
  quantity: 'Lineitem quantity, Quantity, Items sold',
  refunds: 'refund_items',
  method: 'Payment Method Title, payment_method',
  mode: 'Mode',
  kind: 'origin, transaction_origin, Order Type, Description',
};
/** In Stripe's "Studio (3)", and in a WooCommerce plugin's "name:Studio|quantity:3". */
const ITEM_QUANTITY = /\((\d{1,3})\)(?:,|$)|\|quantity:(\d+)/;
const TOTALS =
  /^((grand|sub)[ -]?)?(totals?|sum|summe|gesamt(summe|betrag)?|zwischensumme|total général|totale|totaal|итого|合计|总计|合計|총계)( ?\(.*\))? ?:?$/i;

export interface Sale extends Verdict {
  /** With what a further line of an order leaves to its first. */
  cells: readonly Cell[];
  /** The shop's name for the sale. */
  id?: string;
  bought?: string;
  /** Bought more than once, or as a subscription. */
  quantity?: number;
  recurs?: boolean;
  isCashOnDelivery?: boolean;
}

export function saleReader(table: Table): (cells: readonly Cell[]) => Sale {
  const { shop, columns, rules } = table;
  const keys = columns.map(({ title, ignored }) => (ignored === true ? '' : titleKey(title)));
  const places = new Map(Object.entries(FACTS).map(([fact, titles]) => [fact, indexOfTitle(keys, titles)]));
  const signals = columns.flatMap(({ title, role }, index) => (role ? [{ title, role, index }] : []));
  const uids = columns.flatMap(({ builtIn }, index) => (builtIn === 'UID' ? [index] : []));
  const idAt = indexOfTitle(
    columns.map(({ title }) => titleKey(title)),
    shop?.id,
  );
  const idOf = idReader(table, idAt);
  const completed = completer(table, idOf);
  const refundRows = refundsBySale(table, idOf, places.get('amount'));
  const itemAt = indexOfTitle(keys, shop?.item);

  return (own) => {
    if (isTotals(own, uids) || (shop && TOTALS.test(shownText(own[idAt]))))
      return { cells: own, skip: { reason: 'totals', detail: 'It is a row of totals.' } };
    if (!shop && signals.length === 0) return { cells: own };
    const cells = completed(own);
    const at = (index: number = -1): Said => ({ title: columns[index]?.title ?? '', text: shownText(cells[index]) });
    const fact = (name: keyof typeof FACTS): Said => at(places.get(name));
    const verdict = judgePayment({
      shop: shop?.name,
      amount: fact('amount').text,
      refunds: (refundRows.get(idOf(cells)) ?? 0) + refundsIn(fact('refunds').text),
      said: (signal) => signals.filter(({ role }) => role === signal).map(({ index }) => at(index)),
    });
    if (!shop) return { cells, ...verdict };
    const [mode, kind] = [fact('mode'), fact('kind')];
    const [, inBrackets, labelled] = ITEM_QUANTITY.exec(at(itemAt).text) ?? [];
    return {
      cells,
      id: idOf(cells),
      bought: dateIn(fact('bought').text, rules),
      quantity: Number(fact('quantity').text || (inBrackets ?? labelled)),
      isCashOnDelivery: /^(cod|cash on delivery|(per )?nachnahme)$/i.test(fact('method').text),
      recurs: /^subscription/i.test(kind.text),
      ...verdict,
      ...(/^test$/i.test(mode.text) && skipFor('unpaid', mode)),
      ...(/payment_method_change$/.test(kind.text) && skipFor('unpaid', kind)),
    };
  };
}

function idReader({ shop }: Table, index: number): (cells: readonly Cell[]) => string | undefined {
  return (cells) => {
    const id = shownText(cells[index]);
    // A spreadsheet makes 1.23457E+11 of many different long numbers.
    return id && !/\dE\+\d+$/.test(id) && (shop?.idForm?.test(id) ?? true) ? id : undefined;
  };
}

/** WooCommerce's Analytics leaves an order's row as it was, and adds one with a negative amount for each refund. */
function refundsBySale(
  { shop, body }: Table,
  idOf: (cells: readonly Cell[]) => string | undefined,
  amountAt: number = -1,
): Map<string | undefined, number> {
  const refunds = new Map<string | undefined, number>();
  for (const { cells } of shop?.name === 'WooCommerce' ? body : []) {
    const [id, amount] = [idOf(cells), amountIn(shownText(cells[amountAt]))];
    if (id && amount < 0) refunds.set(id, (refunds.get(id) ?? 0) - amount);
  }
  return refunds;
}

/** From "amount:20.00|reason:|date:…;amount:5.00|…". */
function refundsIn(list: string): number {
  return [...list.matchAll(/(?:^|;)amount:-?(\d+(?:\.\d+)?)/g)].reduce((sum, [, amount]) => sum + Number(amount), 0);
}

/** Shopify gives an order's status, buyer and notes only on its first line. */
function completer(
  { shop, columns, body }: Table,
  idOf: (cells: readonly Cell[]) => string | undefined,
): (cells: readonly Cell[]) => readonly Cell[] {
  const status = columns.findIndex(({ role }) => role === 'Payment status' || role === 'orderStatus');
  if (!shop || status < 0) return (cells) => cells;
  const continued = new Set(body.filter(({ cells }) => isBlank(cells[status])).map(({ cells }) => idOf(cells)));
  const firstLines = new Map<string | undefined, Cell[]>();
  for (const { cells } of body) {
    const id = idOf(cells);
    if (id && continued.has(id) && !isBlank(cells[status]) && !firstLines.has(id)) firstLines.set(id, [...cells]);
  }
  return (cells) => {
    const first = isBlank(cells[status]) && firstLines.get(idOf(cells));
    if (!first) return cells;
    const length = Math.max(first.length, cells.length);
    return Array.from({ length }, (_, index) => (isBlank(cells[index]) ? first[index] : cells[index]) ?? '');
  };
}

/** The word for a total, and otherwise only figures. */
function isTotals(cells: readonly Cell[], uids: readonly number[]): boolean {
  const isWord = (cell: Cell | undefined): boolean => typeof cell === 'string' && TOTALS.test(cell.trim());
  const isFigure = (cell: Cell | undefined): boolean =>
    /^([A-Z]{3} ?)?-?[^\p{L}-]*( ?[A-Z]{3})?$/u.test(shownText(cell));
  const fits = (cell: Cell | undefined): boolean => isWord(cell) || isFigure(cell);
  return uids.every((index) => fits(cells[index])) && cells.some(isWord) && cells.every(fits);
}

function dateIn(text: string, rules: Table['rules']): string | undefined {
  try {
    return text ? readDate(text, rules) : undefined;
  } catch (error) {
    if (isKeysealError(error)) return undefined;
    throw error;
  }
}
