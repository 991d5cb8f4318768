// Takes names, addresses and free text out of a customer's rows. Ids, dates, states and counts stay.
import { withoutUndefined } from '@keyseal/core';
import type { FieldValues, ProductDefinition } from '@keyseal/licensing';
import { fold } from '../ledger/fold.js';
import { rewriteRow } from '../ledger/restate.js';
import { contactOf, detailsOf, searchText } from '../ledger/rows.js';
import { renameOrder } from '../orders/rename.js';
import { countedOrders, orderDetails, updateOrder } from '../orders/rows.js';
import type { LicenseRow, Session } from '../storage/schema.js';
import { HOLDINGS } from './holdings.js';
import { licensesOf } from './licenses.js';

export interface Sweep {
  key: string;
  /** The key that takes its place. */
  erased: string;
  /** Later rows stay: the customer has come back. */
  until: string;
  products: readonly ProductDefinition[];
}

export interface Swept {
  licenses: number;
  orders: number;
  /** Rows of other tables. */
  others: number;
  renamedOrders: string[];
}

/** Call it inside a write transaction. */
export async function sweep(session: Session, job: Sweep): Promise<Swept> {
  const { db } = session;
  const { key, erased, until } = job;
  const names = new Set<string>();
  const places = new Map<string, Pick<LicenseRow, 'product' | 'order_key'>>();
  const remember = (row: Pick<LicenseRow, 'product' | 'order_key'>, ...contacts: object[]): void => {
    if (row.order_key) places.set(`${row.product}\0${row.order_key}`, row);
    for (const text of contacts.flatMap(Object.values)) if (text) names.add(fold(text as string));
  };

  // First, while the orders still lead to what belongs to them.
  let others = 0;
  for (const holding of HOLDINGS) others += Number(await holding.erase(db, key, erased, until));

  let licenses = 0;
  for await (const all of licensesOf(db, key)) {
    const rows = all.filter(({ created_at }) => created_at <= until);
    for (const row of rows)
      remember(row, contactOf(detailsOf(row)), contactOf({ ...detailsOf(row), contact: undefined }));
    if (rows.length > 0) await eraseLicenses(session, rows, job);
    licenses += rows.length;
  }

  const theirs = db.selectFrom('orders').selectAll().where('customer_key', '=', key);
  const orders = await theirs.where('created_at', '<=', until).where('updated_at', '<=', until).execute();
  for (const order of orders) {
    remember(order, { customer: order.customer, email: order.email });
    const own = orderDetails(order);
    const details = JSON.stringify({ ...own, fields: withoutFreeText(own.fields, productOf(job, order.product)) });
    await updateOrder(db, order, { customer: '', email: '', customer_key: erased, details });
  }

  const renamedOrders = [];
  for (const { product, order_key } of places.values()) {
    if (![...names].some((name) => holdsWords(fold(order_key), name))) continue;
    const order = await countedOrders(db)
      .where('order_key', '=', order_key)
      .where('product', '=', product)
      .executeTakeFirst();
    // Another customer's order keeps its number, even if that is a name they share.
    if (order?.customer_key !== erased) continue;
    const number = `erased-${order.id.slice(0, 12)}`;
    await renameOrder(session, order, number);
    renamedOrders.push(number);
  }

  return { licenses, orders: orders.length, others, renamedOrders };
}

async function eraseLicenses(session: Session, rows: readonly LicenseRow[], job: Sweep): Promise<void> {
  const { db } = session;
  for (const row of rows) {
    const recorded = detailsOf(row);
    const details = {
      ...recorded,
      fields: withoutFreeText(recorded.fields, productOf(job, row.product)) as FieldValues,
      terms: withoutUndefined({ ...recorded.terms, customer: undefined, email: undefined }),
      contact: undefined,
      erased: true as const,
    };
    const search = searchText({ ...row, ...details }, row.order_ref);
    await rewriteRow(session, row, { details: JSON.stringify(details), search, customer_key: job.erased });
  }
  await db
    .updateTable('license_texts')
    .set({ text: '' })
    .where(
      'seq',
      'in',
      rows.map(({ seq }) => seq),
    )
    .execute();
  await db
    .updateTable('events')
    .set({ note: '' })
    .where(
      'license_id',
      'in',
      rows.map(({ id }) => id),
    )
    .execute();
  // Emptied and not deleted, so that an older backup's name does not take its place.
  const nameless = { name: '', updated_at: new Date().toISOString() };
  await db
    .updateTable('seat_names')
    .set(nameless)
    .where(
      'seat',
      'in',
      rows.map(({ lineage }) => lineage),
    )
    .execute();
}

/** Without the product, nothing says that a text is only a choice or a date. */
function withoutFreeText(values: Partial<FieldValues>, product?: ProductDefinition): Partial<FieldValues> {
  const isKept = ([name, value]: [string, unknown]): boolean => {
    if (typeof value === 'boolean' || typeof value === 'number') return true;
    const field = product && Object.hasOwn(product.fields, name) ? product.fields[name] : undefined;
    return field !== undefined && field.type !== 'string' && (field.type !== 'list' || field.choices !== undefined);
  };
  return Object.fromEntries(Object.entries(values).filter(isKept));
}

function productOf({ products }: Sweep, appName: string): ProductDefinition | undefined {
  return products.find((product) => product.appName === appName);
}

function holdsWords(text: string, words: string): boolean {
  const spaced = (part: string): string => ` ${part.replace(/[^\p{L}\p{N}]+/gu, ' ').trim()} `;
  return words.length > 2 && spaced(text).includes(spaced(words));
}
