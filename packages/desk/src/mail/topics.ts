// The licenses and orders that mails are about, as they are at this moment.
import { addDays } from '@keyseal/core';
import type { FieldValue } from '@keyseal/licensing';
import { setImmediate as breathe } from 'node:timers/promises';
import { chainOf, chunksOf, requireRow } from '../ledger/records.js';
import { contactOf, customerKey, detailsOf } from '../ledger/rows.js';
import { pendingChanges } from '../orders/content.js';
import * as orders from '../orders/rows.js';
import { productKeyOf } from '../orders/save.js';
import type { OrderName } from '../orders/types.js';
import type { Applied } from '../payments/changes.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { carriesKeys } from './rows.js';
import type { MailKind, NotMailed } from './types.js';

export type Obstacle = Pick<NotMailed, 'reason' | 'message' | 'earlier'>;

export interface Topic {
  id: string;
  /** What the vendor knows it by. */
  name: string;
  product: string;
  customer: string;
  email: string;
  customerKey: string;
  order: string;
  orderId?: string;
  row: { created_at: string };
  notSendable?: Obstacle;
}

export interface LicenseTopic extends Topic {
  /** The license itself, or the one that has replaced it. */
  row: LicenseRow;
  /** Why it needs no reminder. */
  notDue?: Obstacle;
}

export interface OrderTopic extends Topic {
  row: OrderRow;
}

const RENEWED: Obstacle = { reason: 'renewed', message: 'It has been renewed.' };
const SUBSCRIBED: Obstacle = { reason: 'subscription', message: 'Its subscription renews by itself.' };

export function topicsFor(db: Db, kind: MailKind, ids: readonly string[]): Promise<Topic[]> {
  return carriesKeys(kind) ? orderTopics(db, ids) : licenseTopics(db, ids);
}

/** In the order of `ids`, without those that the ledger lacks. */
export async function licenseTopics(db: Db, ids: readonly string[]): Promise<LicenseTopic[]> {
  const topics = new Map<string, LicenseTopic>();
  for (const chunk of chunksOf(ids)) {
    const rows = await db.selectFrom('licenses').selectAll().where('id', 'in', chunk).execute();
    const keys = rows.map(({ order_key }) => order_key);
    const sales =
      rows.length > 0 ? await db.selectFrom('orders').selectAll().where('order_key', 'in', keys).execute() : [];
    for (const given of rows) {
      const row = given.state === 'replaced' ? ((await chainOf(db, given)).at(-1) ?? given) : given;
      const sale = sales.find(({ product, order_key }) => product === row.product && order_key === row.order_key);
      topics.set(given.id, licenseTopic(given, row, sale));
    }
    // SQLite never yields by itself, and a large selection would freeze the window.
    if (ids.length > chunk.length) await breathe();
  }
  return ids.flatMap((id) => topics.get(id) ?? []);
}

/** Takes the start of an id too. Throws `unknown-license`. */
export async function requireLicenses(db: Db, ids: readonly string[]): Promise<LicenseTopic[]> {
  const whole = [];
  const found = new Map((await licenseTopics(db, ids.filter(isPrintable))).map((topic) => [topic.id, topic]));
  for (const id of ids) whole.push(found.get(id) ?? (await licenseTopics(db, [(await requireRow(db, id)).id])));
  // Two licenses of one chain stand for the same one.
  return [...new Map(whole.flat().map((topic) => [topic.row.id, topic])).values()];
}

/** Adds what the license's own chain does not show: another license that covers it, or a running subscription. */
export async function forReminders(db: Db, topics: readonly LicenseTopic[]): Promise<LicenseTopic[]> {
  const judged: LicenseTopic[] = [];
  for (const chunk of chunksOf(topics)) {
    const uids = chunk.map(({ row }) => row.uid || '-');
    const others = await db.selectFrom('licenses').selectAll().where('uid', 'in', uids).execute();
    const subscribed = await subscriptionsAmong(
      db,
      chunk.map(({ orderId = '' }) => orderId),
    );
    for (const topic of chunk) {
      const renewed = others.some((other) => covers(other, topic.row)) ? RENEWED : undefined;
      const notDue = topic.notDue ?? renewed ?? (subscribed.has(topic.orderId ?? '') ? SUBSCRIBED : undefined);
      judged.push({ ...topic, notDue });
    }
  }
  return judged;
}

/** A reminder would have these customers pay twice. */
async function subscriptionsAmong(db: Db, orderIds: string[]): Promise<Set<string>> {
  const ties = await db.selectFrom('payment_orders').selectAll().where('order_id', 'in', orderIds).execute();
  const running = ties.filter(({ applied }) => {
    const { state, expires } = JSON.parse(applied) as Applied;
    return state === 'active' && expires !== undefined;
  });
  return new Set(running.map(({ order_id }) => order_id));
}

/** Whether the customer loses nothing when `row` runs out. A separate, lesser purchase is no renewal. */
function covers(other: LicenseRow, row: LicenseRow): boolean {
  const isRival = other.state === 'active' && other.seq > row.seq && other.product === row.product;
  if (!isRival || other.uid !== row.uid || !row.expires || !isLater(other.expires, row.expires)) return false;
  const [has, had] = [detailsOf(other), detailsOf(row)];
  const { trial, starts, versions, updatesUntil } = has.terms;
  return (
    (!trial || had.terms.trial === true) &&
    (!starts || addDays(starts, -1) <= row.expires) &&
    (!versions || versions === had.terms.versions) &&
    (!updatesUntil ||
      updatesUntil > (had.terms.updatesUntil ?? row.expires) ||
      updatesUntil === had.terms.updatesUntil) &&
    Object.entries(had.fields).every(([name, value]) => grantsAtLeast(has.fields[name], value))
  );
}

/** Texts and dates, such as a name, grant nothing. */
function grantsAtLeast(value: FieldValue | undefined, wanted: FieldValue | undefined): boolean {
  if (wanted === true) return value === true;
  if (typeof wanted === 'number') return Number(value ?? 0) >= wanted;
  return typeof wanted !== 'object' || wanted.every((item) => typeof value === 'object' && value.includes(item));
}

function isLater(expires: string | null, than: string | null): boolean {
  return than !== null && (expires === null || expires > than);
}

function licenseTopic(given: LicenseRow, row: LicenseRow, sale: OrderRow | undefined): LicenseTopic {
  const own = contactOf(detailsOf(row));
  // A correction of the order reaches its licenses only when they are next signed.
  const isBuyers = sale?.email && (!own.email || pendingChanges(sale, row).terms?.email);
  const notSendable = row.state === 'active' ? undefined : notActive(`The license is ${row.state}.`);
  return {
    ...{ id: given.id, name: given.id, product: row.product, order: row.order_ref, orderId: sale?.id, row },
    customer: (isBuyers && sale.customer) || own.customer,
    email: isBuyers ? sale.email : own.email,
    customerKey: isBuyers ? sale.customer_key : row.customer_key,
    notSendable,
    notDue: notSendable ?? whyNotDue(given, row, sale),
  };
}

function whyNotDue(given: LicenseRow, row: LicenseRow, sale: OrderRow | undefined): Obstacle | undefined {
  if (!given.expires) return { reason: 'no-expiry', message: 'It never expires.' };
  if (isLater(row.expires, given.expires)) return RENEWED;
  if (sale && sale.state !== 'active') return notActive(`Its order is ${sale.state}.`);
  const soldUntil = sale && pendingChanges(sale, row).terms?.expires;
  return soldUntil !== undefined && isLater(soldUntil || null, row.expires) ? RENEWED : undefined;
}

export async function orderTopics(db: Db, ids: readonly string[]): Promise<OrderTopic[]> {
  const rows = new Map<string, OrderRow>();
  for (const chunk of chunksOf(ids)) {
    for (const row of await db.selectFrom('orders').selectAll().where('id', 'in', chunk).execute())
      rows.set(row.id, row);
  }
  return ids.flatMap((id) => rows.get(id) ?? []).map(orderTopic);
}

/** Call it in a write transaction: it gives the order its key if it has none yet. Throws `unknown-order`. */
export async function requireKeyedOrder(db: Db, name: OrderName): Promise<OrderTopic> {
  const row = await orders.requireOrder(db, name);
  return orderTopic({ ...row, product_key: await productKeyOf(db, row) });
}

/** Throws `unknown-order`. */
export async function requireOrder(db: Db, name: OrderName): Promise<OrderTopic> {
  return orderTopic(await orders.requireOrder(db, name));
}

export async function keyedOrdersOf(db: Db, email: string, product?: string): Promise<OrderTopic[]> {
  const theirs = db
    .selectFrom('orders')
    .selectAll()
    .where('customer_key', '=', customerKey({ customer: '', email }));
  const rows = await theirs.where('product_key', 'is not', null).orderBy('created_at', 'desc').execute();
  return rows.filter((row) => row.product === (product ?? row.product)).map(orderTopic);
}

function orderTopic(row: OrderRow): OrderTopic {
  const { id, product, customer, email, order_ref: order } = row;
  const notSendable = row.state === 'active' ? undefined : notActive(`The order is ${row.state}.`);
  return { id, name: order, product, customer, email, customerKey: row.customer_key, order, row, notSendable };
}

function notActive(message: string): Obstacle {
  return { reason: 'not-active', message };
}

function isPrintable(id: string): boolean {
  return !/\p{Cc}/u.test(id);
}
