import { fileError } from '@keyseal/core/files';
import { Kysely, sql, SqliteDialect } from 'kysely';
import type { SqliteDatabase, SqliteStatement } from 'kysely';
import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Engine, Session, Tables } from './schema.js';
import { sqliteDriver, sqliteFault } from './sqlite-drivers.js';

const PATIENCE_MS = 120_000;
const CACHED_STATEMENTS = 200;
// A full sync, because a license that was shown must outlive a power cut.
const PRAGMAS = [
  'busy_timeout = 50',
  'journal_mode = wal',
  'synchronous = full',
  'cache_size = -32000',
  'wal_autocheckpoint = 8000',
];

export async function openSqlite(path: string): Promise<Engine> {
  const open = await sqliteDriver();
  createForOwner(path);
  const database = open(path);
  try {
    for (const pragma of PRAGMAS) await whenFree(() => database.exec(`pragma ${pragma}`));
  } catch (error) {
    database.close();
    throw error;
  }
  const dialect = new SqliteDialect({ database: withStatementCache(database) });
  return {
    kind: 'sqlite',
    db: new Kysely<Tables>({ dialect }),
    beginWrite: () => whenFree(() => database.exec('begin immediate')),
    beginSnapshot: (connection) => sql`begin`.execute(connection),
  };
}

/** For a server, where every caller waits while the log is copied: it is copied more often, and less at a time. */
export async function shortenCheckpoints({ db, kind }: Session): Promise<void> {
  if (kind === 'sqlite') await sql`pragma wal_autocheckpoint = 1000`.execute(db);
}

/** Waits for other processes between short tries, since SQLite's own wait would freeze a window. */
export async function whenFree<Result>(attempt: () => Result | Promise<Result>): Promise<Result> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(5 + Math.random() * 30)) {
    try {
      return await attempt();
    } catch (error) {
      if (sqliteFault(error) !== 'busy' || Date.now() > deadline) throw error;
    }
  }
}

function createForOwner(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // Closing any descriptor of a file drops the locks that this process holds on it.
    if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
  } catch (error) {
    throw fileError('write', path, error);
  }
}

function withStatementCache(database: SqliteDatabase): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  return {
    prepare(text) {
      if (statements.size > CACHED_STATEMENTS) statements.clear();
      const statement = statements.get(text) ?? guarded(database.prepare(text), () => statements.delete(text));
      statements.set(text, statement);
      return statement;
    },
    close() {
      statements.clear();
      database.close();
    },
  };
}

function guarded(statement: SqliteStatement, forget: () => void): SqliteStatement {
  const call = <Result>(parameters: readonly unknown[], execute: () => Result): Result => {
    // libsql aborts the whole process on any other kind of value.
    if (!parameters.every((value) => value === null || typeof value === 'string' || Number.isFinite(value))) {
      throw new TypeError('Only text and numbers can be stored.');
    }
    try {
      return execute();
    } catch (error) {
      forget();
      throw error;
    }
  };
  return {
    reader: statement.reader,
    all: (parameters) => call(parameters, () => statement.all(parameters)),
    run: (parameters) => call(parameters, () => statement.run(parameters)),
    iterate: (parameters) => call(parameters, () => statement.iterate(parameters)),
  };
}
