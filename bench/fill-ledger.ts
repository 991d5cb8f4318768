import { draftLicense } from '@keyseal/licensing/issuing';
import { sql } from 'kysely';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import pg from 'pg';
import { indexedText } from '../packages/desk/src/ledger/fold.js';
import { storedLicense } from '../packages/desk/src/ledger/rows.js';
import { newOrderRow } from '../packages/desk/src/orders/rows.js';
import { Store } from '../packages/desk/src/storage/store.js';

const ROWS_PER_STATEMENT = 5000;
/** Holds the UID's place in a search text that several licenses share. */
const MARK = '{uid}';
const TABLES = "('licenses', 'orders')";

/**
 * Fills the new ledger in `home`, or at `url`, with what `rowOf` gives for each number: `{ uid, state?, sale }`.
 * A sale is `{ order, appName?, createdAt?, ...terms }`; repeating the last one's object saves time, and the licenses
 * of an order must follow each other. They go in unsigned, since no list reads a text, and are indexed afterwards.
 */
export async function fillLedger(home, product, count, rowOf, url = '') {
  const store = new Store(async () =>
    url ? { kind: 'postgresql', url } : { kind: 'sqlite', path: join(home, 'ledger.db') },
  );
  await store.read(async ({ db, kind }) => {
    const run = (statement) => sql.raw(statement).execute(db);
    const { rows: indexes } = await run(
      kind === 'sqlite'
        ? `select name, sql from sqlite_master where type = 'index' and sql is not null and tbl_name in ${TABLES}`
        : `select indexname as name, indexdef as sql from pg_indexes
           where tablename in ${TABLES} and indexname not in (select conname from pg_constraint)`,
    );
    if (kind === 'sqlite') {
      for (const pragma of ['journal_mode = off', 'synchronous = off', 'cache_size = -1000000'])
        await run(`pragma ${pragma}`);
    }
    for (const { name } of indexes) await run(`drop index ${name}`);
    let inserting;
    for (const { licenses, orders } of chunks(product, count, rowOf)) {
      // PostgreSQL works on one chunk while the next is made.
      await inserting;
      inserting = Promise.all([insert(db, kind, 'licenses', licenses), insert(db, kind, 'orders', orders)]);
      await setImmediate();
      const texts = kind === 'sqlite' ? licenses : [];
      await insert(
        db,
        kind,
        'license_search',
        texts.map(({ seq, search }) => ({ rowid: seq, search: indexedText(search) })),
      );
    }
    await inserting;
    await run(`insert into license_texts select seq, '-' from licenses`);
    const statements = indexes.map((index) => index.sql);
    if (kind === 'sqlite') for (const statement of statements) await run(statement);
    else await indexPostgres(url, statements);
  });
  await store.close();
}

/** On connections without the ledger's time limit. The trigram indexes take as long as all others, so they get their own. */
async function indexPostgres(url, statements) {
  const pool = new pg.Pool({ connectionString: url });
  const inTurn = async (isGin) => {
    for (const statement of statements) if (statement.includes('USING gin') === isGin) await pool.query(statement);
  };
  await Promise.all([inTurn(true), inTurn(false)]);
  // What PostgreSQL does by itself, a little later.
  await pool.query('vacuum analyze');
  await pool.end();
}

function* chunks(product, count, rowOf) {
  const draft = draftLicense({ product, volume: true });
  let last = { sale: undefined, first: undefined, around: [] };
  for (let start = 0; start < count; start += ROWS_PER_STATEMENT) {
    const [licenses, orders] = [[], []];
    for (let index = start; index < Math.min(count, start + ROWS_PER_STATEMENT); index += 1) {
      const { uid, state = 'active', sale } = rowOf(index);
      if (sale !== last.sale) {
        const { order, appName = product.appName, createdAt = draft.createdAt, ...terms } = sale;
        const license = { ...draft, id: '', type: 'Single', uid: MARK, createdAt, terms };
        const { text: _, ...first } = storedLicense(license, '', { product: appName, origin: 'issued', order });
        const { customer = '', email = '' } = terms;
        if (order !== last.first?.order_ref)
          orders.push(newOrderRow({ product: appName, order_ref: order, created_at: createdAt, customer, email }));
        last = { sale, first: { ...first, seq: 0 }, around: first.search.split(MARK) };
      }
      const id = randomUUID();
      const search = `${last.around.join(uid.toLowerCase())} ${id}`;
      const holds_seat = state === 'active' || state === 'revoked' ? 1 : 0;
      licenses.push({ ...last.first, seq: index + 1, id, lineage: id, uid, search, state, holds_seat });
    }
    yield { licenses, orders };
  }
}

async function insert(db, kind, table, rows) {
  if (rows.length === 0) return;
  const names = Object.keys(rows[0]);
  const [into, columns] = [sql.table(table), sql.raw(names.join())];
  if (kind !== 'sqlite') {
    const given = sql`json_populate_recordset(null::${into}, ${JSON.stringify(rows)})`;
    return void (await sql`insert into ${into} (${columns}) select ${columns} from ${given}`.execute(db));
  }
  const values = sql.raw(names.map((_, index) => `value ->> ${index}`).join());
  const json = JSON.stringify(rows.map((row) => names.map((name) => row[name])));
  await sql`insert into ${into} (${columns}) select ${values} from json_each(${json})`.execute(db);
}
