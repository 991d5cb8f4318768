import { KeysealError, whyNotLoaded } from '@keyseal/core';
import type { SqliteDatabase } from 'kysely';

export interface SqliteFile extends SqliteDatabase {
  exec(statements: string): void;
}

export type SqliteDriver = (path: string) => SqliteFile;

/** The part of `node:sqlite` in use, spelled out because the types of Node 20 lack it. */
interface BuiltIn {
  DatabaseSync: new (path: string) => {
    exec(statements: string): void;
    close(): void;
    prepare(text: string): {
      columns(): unknown[];
      all(...values: unknown[]): object[];
      run(...values: unknown[]): { changes: number | bigint; lastInsertRowid: number | bigint };
      iterate(...values: unknown[]): IterableIterator<unknown>;
    };
  };
}

const FAULTS = { 5: 'busy', 11: 'damaged', 26: 'damaged' } as const;

/** The runtime's own SQLite, which needs no native module, else libsql. Both read and write the same file. */
export async function sqliteDriver(): Promise<SqliteDriver> {
  return builtInDriver() ?? libsqlDriver();
}

/** What a driver's error means. libsql names SQLite's result code, and Node gives its number. */
export function sqliteFault(error: unknown): 'busy' | 'damaged' | undefined {
  const { code = '', errcode } = Object(error) as { code?: string; errcode?: number };
  if (errcode !== undefined) return FAULTS[(errcode & 0xff) as keyof typeof FAULTS];
  if (/^SQLITE_BUSY/.test(code)) return 'busy';
  return /^SQLITE_(CORRUPT|NOTADB)/.test(code) ? 'damaged' : undefined;
}

/** Undefined before Node 22.16, whose `node:sqlite` is missing or lacks the full-text index. */
export function builtInDriver(): SqliteDriver | undefined {
  const sqlite = loadBuiltIn();
  if (!sqlite || !hasFullTextIndex(sqlite)) return undefined;
  return (path) => {
    const database = new sqlite.DatabaseSync(path);
    return {
      exec: (statements) => database.exec(statements),
      close: () => database.close(),
      prepare(text) {
        const statement = database.prepare(text);
        return {
          reader: statement.columns().length > 0,
          // Node's rows have no prototype, and callers get them as they are.
          all: (values) => statement.all(...values).map((row) => ({ ...row })),
          run: (values) => statement.run(...values),
          iterate: (values) => statement.iterate(...values),
        };
      },
    };
  };
}

export async function libsqlDriver(): Promise<SqliteDriver> {
  try {
    const { default: Database } = await import('libsql');
    return (path) => new Database(path) as unknown as SqliteFile;
  } catch (cause) {
    throw new KeysealError(
      'ledger-driver-missing',
      `Cannot open the ledger: on Node ${process.versions.node} it needs the module libsql, which could not be loaded. ` +
        `${whyNotLoaded(cause, process.platform, process.arch)} ` +
        'Use Node 22.16 or newer, which needs no such module. The ledger is unharmed.',
      { cause },
    );
  }
}

function loadBuiltIn(): BuiltIn | undefined {
  // Some versions warn on loading that the module is experimental, which would end up in every command's output.
  const { emitWarning } = process;
  process.emitWarning = () => undefined;
  try {
    return process.getBuiltinModule('node:sqlite') as BuiltIn | undefined;
  } catch {
    // Some builds of Electron name the module but do not hold it.
    return undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

function hasFullTextIndex({ DatabaseSync }: BuiltIn): boolean {
  const database = new DatabaseSync(':memory:');
  try {
    return database.prepare("select 1 where sqlite_compileoption_used('ENABLE_FTS5')").all().length > 0;
  } finally {
    database.close();
  }
}
