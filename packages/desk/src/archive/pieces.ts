import { sql } from 'kysely';
import type { Kysely } from 'kysely';
import type { StoredLicense } from '../ledger/rows.js';
import type { Db, OrderRow } from '../storage/schema.js';
import type { TableRule } from './table-rule.js';
import { TABLE_RULES } from './tables.js';
import type { RuledTable } from './tables.js';

const PAGE = 250;

export type AnyRow = Record<string, string | number | null>;
export type AnyDb = Kysely<Record<string, AnyRow>>;

/** A piece of a ledger, as it travels to a backup or another database. */
export type Piece =
  | { table: 'orders'; rows: OrderRow[] }
  | { table: 'licenses'; rows: StoredLicense[] }
  | { table: RuledTable; rows: AnyRow[] };

export const RULED_TABLES = Object.keys(TABLE_RULES) as RuledTable[];

export function ruleOf(table: RuledTable): TableRule<AnyRow> {
  return TABLE_RULES[table] as unknown as TableRule<AnyRow>;
}

/** For code that treats all tables alike. */
export function untyped(db: Db): AnyDb {
  return db as unknown as AnyDb;
}

export async function* piecesOf(db: Db): AsyncGenerator<Piece> {
  for await (const rows of pagesOf(untyped(db), 'orders', { key: ['created_at', 'id'] }))
    yield { table: 'orders', rows: rows as unknown as OrderRow[] };
  yield* licensePieces(db);
  for (const table of RULED_TABLES) {
    for await (const rows of pagesOf(untyped(db), table, ruleOf(table))) yield { table, rows };
  }
}

async function* licensePieces(db: Db): AsyncGenerator<Piece> {
  const licenses = db.selectFrom('licenses').innerJoin('license_texts', 'license_texts.seq', 'licenses.seq');
  for (let last: number | undefined = 0; last !== undefined;) {
    const page = licenses
      .selectAll('licenses')
      .select('text')
      .where('licenses.seq', '>', last)
      .where('license_texts.seq', '>', last);
    const rows: Array<StoredLicense & { seq: number }> = await page.orderBy('licenses.seq').limit(PAGE).execute();
    if (rows.length > 0) yield { table: 'licenses', rows: rows.map(({ seq, ...row }) => row) };
    last = rows.at(-1)?.seq;
  }
}

async function* pagesOf(
  db: AnyDb,
  table: string,
  { key, pageRows = PAGE }: Pick<TableRule<AnyRow>, 'key' | 'pageRows'>,
): AsyncGenerator<AnyRow[]> {
  const columns = sql.join(key.map((column) => sql.ref(column)));
  const first = db.selectFrom(table).selectAll().orderBy(columns).limit(pageRows);
  for (let rows = await first.execute(), last; (last = rows.at(-1));) {
    yield rows;
    const reached = last;
    rows = await first.where(sql<boolean>`(${columns}) > (${sql.join(key.map((name) => reached[name]))})`).execute();
  }
}
