import { cleanTyped, KeysealError, quote } from '@keyseal/core';
import { checkText } from '@keyseal/licensing/model';
import { sql } from 'kysely';
import { randomUUID } from 'node:crypto';
import { textErased } from '../customers/erased.js';
import { marking, recordOrders } from '../orders/implied.js';
import type { Db, EventRow, LicenseRow, OrderRow, Session } from '../storage/schema.js';
import { runTogether } from '../storage/statements.js';
import type { Write } from '../storage/statements.js';
import { indexedText } from './fold.js';
import { actor, contactOf, customerKey, detailsOf } from './rows.js';
import type { LicenseDetails, StoredLicense } from './rows.js';

const ROWS_PER_STATEMENT = 250;
const SHORTEST_ID = 8;

export function* chunksOf<Item>(items: readonly Item[], size: number = ROWS_PER_STATEMENT): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** For a few licenses whose caller is short of time. */
interface Shortcuts {
  /** All of their orders, as this transaction has read them. */
  orders?: readonly OrderRow[];
  /** Run in the same round trip as the licenses' rows. */
  alongside?: readonly Write[];
}

/** Call it inside a write transaction, which makes the numbering safe. */
export async function insertLicenses(
  session: Session,
  licenses: readonly StoredLicense[],
  { orders, alongside = [] }: Shortcuts = {},
): Promise<void> {
  const { db, kind } = session;
  const waiting = [...alongside];
  const last = await db.selectFrom('licenses').select('seq').orderBy('seq', 'desc').limit(1).executeTakeFirst();
  let seq = last?.seq ?? 0;
  for (const chunk of chunksOf(licenses)) {
    const texts = chunk.map(({ text }, index) => ({ seq: seq + 1 + index, text }));
    // Kysely leaves out a column that is undefined.
    const rows = chunk.map((license) => ({ ...withCustomer(license), seq: (seq += 1), text: undefined }));
    const inserts = [db.insertInto('licenses').values(rows), db.insertInto('license_texts').values(texts)];
    await runTogether(session, [...inserts, ...marking(db, rows), ...waiting.splice(0)]);
    await recordOrders(db, rows, orders);
    if (kind !== 'sqlite') continue;
    const indexed = JSON.stringify(rows.map((row) => [row.seq, indexedText(row.search)]));
    await sql`insert into license_search (rowid, search)
      select value ->> 0, value ->> 1 from json_each(${indexed})`.execute(db);
  }
}

/** The rows of a backup of version 1 have no `customer_key`. */
function withCustomer(license: StoredLicense): StoredLicense {
  return 'customer_key' in license
    ? license
    : { ...(license as StoredLicense), customer_key: customerKey(contactOf(detailsOf(license))) };
}

export function findRow(db: Db, id: string): Promise<LicenseRow | undefined> {
  return db.selectFrom('licenses').selectAll().where('id', '=', id.replaceAll('\0', ' ')).executeTakeFirst();
}

/** In the order given. An id that the ledger lacks is left out. */
export async function findRows(db: Db, ids: readonly string[]): Promise<LicenseRow[]> {
  const wanted = ids.map((id) => id.replaceAll('\0', ' '));
  const rows = await db.selectFrom('licenses').selectAll().where('id', 'in', wanted).execute();
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}

/** By its id, or by the first 8 or more characters of it. */
export async function requireRow(db: Db, typed: string): Promise<LicenseRow> {
  const exact = await findRow(db, typed);
  if (exact) return exact;
  const start = cleanTyped(typed).toLowerCase();
  const usable = start.length >= SHORTEST_ID && /^[a-z\d-]+$/.test(start);
  const query = db.selectFrom('licenses').selectAll().where('id', '>=', start).where('id', '<', `${start}zz`);
  const [row, other] = usable ? await query.where('id', 'like', `${start}%`).limit(2).execute() : [];
  if (row && !other) return row;
  const cause = other ? 'Several licenses have an id that starts with' : 'The ledger has no license';
  throw new KeysealError('unknown-license', `${cause} ${quote(typed)}. Search the ledger for the whole id.`);
}

/** A license's chain of renewals, upgrades and transfers, oldest first. */
export async function chainOf(db: Db, { lineage }: Pick<LicenseRow, 'lineage'>): Promise<LicenseRow[]> {
  const first = await findRow(db, lineage);
  const later = db.selectFrom('licenses').selectAll().where('lineage', '=', lineage).whereRef('lineage', '<>', 'id');
  return [...(first ? [first] : []), ...(await later.execute()).sort((left, right) => left.seq - right.seq)];
}

export async function storedText(db: Db, { seq, id }: Pick<LicenseRow, 'seq' | 'id'>): Promise<string> {
  const { text } = await db.selectFrom('license_texts').select('text').where('seq', '=', seq).executeTakeFirstOrThrow();
  if (text === '') throw textErased(id);
  return text;
}

export async function setState(db: Db, id: string, change: Pick<LicenseRow, 'state' | 'holds_seat'>): Promise<void> {
  await db.updateTable('licenses').set(change).where('id', '=', id).execute();
}

export async function noteInDetails(db: Db, row: LicenseRow, note: Partial<LicenseDetails>): Promise<void> {
  const details = JSON.stringify({ ...detailsOf(row), ...note });
  await db.updateTable('licenses').set({ details }).where('id', '=', row.id).execute();
}

export async function addEvent(db: Db, id: string, kind: EventRow['kind'], note: string = ''): Promise<void> {
  const event = { id: randomUUID(), license_id: id, at: new Date().toISOString(), kind, actor: actor() };
  await db
    .insertInto('events')
    .values({ ...event, note: checkText('The note', note) })
    .execute();
}
