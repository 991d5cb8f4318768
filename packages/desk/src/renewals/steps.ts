// Sorts chosen licenses into those that renew singly, those that renew through their order, and those that do not.
import { DAY_MS, KeysealError, quote } from '@keyseal/core';
import { checkLength, checkPlausibleDate, localDate } from '@keyseal/licensing';
import type { ProductDefinition, TermLength } from '@keyseal/licensing';
import { defaultTerm } from '../issuing/editions.js';
import { chunksOf, findRows } from '../ledger/records.js';
import { entryOf, orderKey } from '../ledger/rows.js';
import type { LedgerEntry } from '../ledger/types.js';
import { orderDetails } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import type { OrderRow } from '../storage/schema.js';
import type { BulkRenewal, NotRenewed } from './types.js';

export interface Step {
  /** One license, or the chosen ones of an order. */
  licenses: [LedgerEntry, ...LedgerEntry[]];
  order?: OrderRow;
  /** Absent for a renewal to a date. */
  length?: TermLength;
}

type Reason = [code: string, message: string];

const NOT_ACTIVE = {
  replaced: 'It has been renewed or replaced already.',
  returned: 'It has been returned.',
  revoked: 'It is revoked.',
};

export async function stepsOf(parts: Parts, given: BulkRenewal): Promise<{ steps: Step[]; skipped: NotRenewed[] }> {
  const renewal = checked(given);
  const products = new Map((await parts.products.list()).map((product) => [product.appName, product]));
  const steps = new Map<string, Step>();
  const skipped: NotRenewed[] = [];
  for (const ids of chunksOf([...new Set(renewal.ids)])) {
    const entries = new Map(
      (await parts.store.read(({ db }) => findRows(db, ids))).map((row) => [row.id, entryOf(row)]),
    );
    const orders = await ordersOf(parts, [...entries.values()]);
    for (const id of ids) {
      const entry = entries.get(id);
      if (!entry) {
        skipped.push({ id, customer: '', code: 'unknown-license', message: 'The ledger has no such license.' });
        continue;
      }
      const order = orders.get(`${entry.product}\0${orderKey(entry.order)}`);
      const product = products.get(entry.product);
      const length = renewal.expires ? undefined : (renewal.length ?? (product && usualLength(product, entry, order)));
      const reason = ownObstacle(entry, order) ?? termObstacle(entry, renewal, product, length);
      const step = steps.get(order?.id ?? id);
      if (reason) skipped.push(notRenewed(entry, ...reason));
      else if (step) step.licenses.push(entry);
      else steps.set(order?.id ?? id, { licenses: [entry], order, length });
    }
  }
  return { steps: [...steps.values()], skipped };
}

export function notRenewed({ id, customer, email, uid }: LedgerEntry, code: string, message: string): NotRenewed {
  return { id, customer: customer || email || uid, code, message };
}

function checked({ length, expires, ...rest }: BulkRenewal): BulkRenewal {
  if (expires === undefined) return { ...rest, length: length && checkLength(length) };
  if (length) throw new KeysealError('bad-terms', 'A renewal needs either a new date or a length, not both.');
  const date = checkPlausibleDate(expires, 'expiry date');
  if (date >= localDate(new Date())) return { ...rest, expires: date };
  throw new KeysealError('bad-terms', `The expiry date ${date} has passed. Give a later one.`);
}

async function ordersOf({ store }: Parts, entries: readonly LedgerEntry[]): Promise<Map<string, OrderRow>> {
  const keys = entries.map(({ order }) => orderKey(order)).filter(Boolean);
  if (keys.length === 0) return new Map();
  const rows = await store.read(({ db }) =>
    db.selectFrom('orders').selectAll().where('order_key', 'in', keys).execute(),
  );
  return new Map(rows.map((row) => [`${row.product}\0${row.order_key}`, row]));
}

function usualLength(product: ProductDefinition, entry: LedgerEntry, order?: OrderRow): TermLength | undefined {
  const sold = order && orderDetails(order);
  return defaultTerm(product, sold?.edition ?? entry.edition) ?? sold?.length;
}

function ownObstacle({ state, terms, expires }: LedgerEntry, order?: OrderRow): Reason | undefined {
  if (state !== 'active') return [`license-${state}`, NOT_ACTIVE[state]];
  if (terms.trial) return ['trial', 'It is a trial extension. Open it to extend or upgrade it.'];
  if (order && order.state !== 'active') {
    return [
      'order-ended',
      `Its order ${quote(order.order_ref)} is ${order.state}. Open the order to take it up again.`,
    ];
  }
  if (expires !== null || (terms.updatesUntil && !order)) return undefined;
  return ['no-expiry', terms.updatesUntil ? 'It never expires. Extend its updates on its order.' : 'It never expires.'];
}

function termObstacle(
  entry: LedgerEntry,
  { expires, again }: BulkRenewal,
  product?: ProductDefinition,
  length?: TermLength,
): Reason | undefined {
  if (!product) return ['unknown-product', `Its product ${quote(entry.product)} is not here. Import the product file.`];
  const end = entry.expires ?? entry.terms.updatesUntil ?? '';
  if (expires) return end >= expires ? ['long-enough', 'It runs that long already.'] : undefined;
  // Else a second run over the same filter would find the first run's licenses, and add the length twice.
  const isFresh = entry.origin === 'renewed' && Date.now() - Date.parse(entry.createdAt) < DAY_MS;
  if (isFresh && !again) return ['just-renewed', 'It was renewed within the last day.'];
  return length ? undefined : ['no-term', 'Its edition has no default term. Give a length or a date.'];
}
