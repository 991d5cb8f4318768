import { isKeysealError } from '@keyseal/core';
import { sql } from 'kysely';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Db } from '../storage/schema.js';
import { whenFree } from '../storage/sqlite.js';
import type { Store } from '../storage/store.js';

const READERS_PATIENCE_MS = 5000;

/**
 * SQLite keeps what was overwritten: in older parts of its search index, in free pages and in its log. This rewrites
 * all three. It tells what kept it from that, if anything did.
 */
export async function wipe(store: Store): Promise<string | undefined> {
  try {
    return await store.read(async ({ db, kind }) => {
      if (kind !== 'sqlite') return undefined;
      await whenFree(() => sql`insert into license_search (license_search) values ('optimize')`.execute(db));
      await whenFree(() => sql`vacuum`.execute(db));
      return (await emptyLog(db)) ? undefined : 'Another program is reading the ledger.';
    });
  } catch (error) {
    if (isKeysealError(error)) return error.message;
    throw error;
  }
}

async function emptyLog(db: Db): Promise<boolean> {
  for (const deadline = Date.now() + READERS_PATIENCE_MS; Date.now() < deadline; await sleep(100)) {
    const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
    if (rows[0]?.busy === 0) return true;
  }
  return false;
}
