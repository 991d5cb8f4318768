import { KeysealError } from '@keyseal/core';
import { sql } from 'kysely';
import { keepingRights, requireRightToMigrate } from './roles.js';
import type { Engine, Session } from './schema.js';
import { whenFree } from './sqlite.js';
import { runStatements } from './statements.js';
import { transact } from './transaction.js';
import { upgradeToVersion2 } from './version-2/index.js';

/** Step n takes a ledger to version n. A released step never changes: add the next one. */
const MIGRATIONS: ReadonlyArray<(session: Session) => Promise<void>> = [createVersion1, upgradeToVersion2];

export async function migrate(engine: Engine): Promise<void> {
  if ((await whenFree(() => versionOf(engine))) === MIGRATIONS.length) return;
  await transact(engine, 'beginWrite', async (session) => {
    // Read again: another process may have migrated while this one waited.
    const steps = MIGRATIONS.slice(await versionOf(session));
    if (steps.length === 0) return;
    const upgrade = async (): Promise<void> => {
      for (const step of steps) await step(session);
      await session.db.updateTable('ledger_version').set({ version: MIGRATIONS.length }).execute();
    };
    if (session.kind === 'sqlite') return upgrade();
    await requireRightToMigrate(session.db);
    await keepingRights(session.db, upgrade);
  });
}

async function versionOf({ db, kind }: Session): Promise<number> {
  const lookup =
    kind === 'sqlite'
      ? sql`select 1 from sqlite_master where name = 'ledger_version'`
      : sql`select 1 from pg_tables where tablename = 'ledger_version' and schemaname = any(current_schemas(false))`;
  if ((await lookup.execute(db)).rows.length === 0) return 0;
  const { version } = await db.selectFrom('ledger_version').select('version').executeTakeFirstOrThrow();
  if (version <= MIGRATIONS.length) return version;
  throw new KeysealError('newer-format', 'A newer Keyseal wrote this ledger. Update Keyseal to open it.');
}

export async function createVersion1({ db, kind }: Session): Promise<void> {
  const run = (statements: string): Promise<void> => runStatements(db, statements);
  await run(`
    create table ledger_version (version integer not null);
    insert into ledger_version values (1);
    create table licenses (
      seq integer primary key, id text not null unique, product text not null, uid text not null,
      order_ref text not null, order_key text not null, created_at text not null, expires text,
      state text not null, origin text not null, holds_seat integer not null, lineage text not null,
      row_key text unique, details text not null, search text not null);
    create index licenses_product on licenses (product, seq);
    create index licenses_state on licenses (state, seq);
    create index licenses_order on licenses (order_key, product, holds_seat);
    create index licenses_created on licenses (created_at, product);
    create index licenses_expires on licenses (state, expires, product);
    create index licenses_lineage on licenses (lineage) where lineage <> id;
    create table license_texts (seq integer primary key, text text not null);
    create table events (
      id text primary key, license_id text not null, at text not null, kind text not null,
      actor text not null, note text not null);
    create index events_license on events (license_id);
    create table orders (
      product text not null, order_key text not null, order_ref text not null, seats integer not null,
      created_at text not null, primary key (product, order_key));
    create table revocation_lists (
      product text not null, number integer not null, issued_at text not null, count integer not null,
      text text not null, primary key (product, number))`);
  if (kind === 'sqlite') {
    return run(`create virtual table license_search
      using fts5 (search, content = '', columnsize = 0, detail = none, tokenize = 'trigram case_sensitive 1')`);
  }
  // Without the right to add the extension, search gives the same results more slowly.
  await run(`savepoint trigrams;
    create extension if not exists pg_trgm;
    create index licenses_search on licenses using gin (search gin_trgm_ops)`).catch(() => run('rollback to trigrams'));
}
