// PostgreSQL's search indexes gather new entries in a pending list. The writer that fills the list has to empty it, and
// would hold the ledger's lock meanwhile. So a process that keeps writing empties it beside the writers.
import { sql } from 'kysely';
import type { Db } from './schema.js';

const EVERY_MS = 250;
/** At PostgreSQL's usual 4 MB, a writer holds all the others up for 0.3 s. */
const LIMITS = { writersEmpty: '64kB', emptiedBeside: '1MB' };

// Waiting for a second would cancel an autovacuum that is at the list.
const EMPTY_OWN = sql`select set_config('lock_timeout', '200ms', true), gin_clean_pending_list(oid) from pg_class
  where oid in (to_regclass('licenses_search'), to_regclass('orders_search')) and pg_has_role(relowner, 'usage')`;

export class PendingLists {
  /** The `gin_pending_list_limit` for a writer. Only the tables' owner may empty a list without writing. */
  limit: string = LIMITS.writersEmpty;
  private timer?: NodeJS.Timeout;

  constructor(private readonly db: Db) {}

  emptySoon(): void {
    this.timer ??= setTimeout(() => void this.empty(), EVERY_MS).unref();
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private async empty(): Promise<void> {
    // A writer reports whatever is wrong with the database.
    const { rows } = await EMPTY_OWN.execute(this.db).catch(() => ({ rows: [] }));
    this.limit = rows.length > 0 ? LIMITS.emptiedBeside : LIMITS.writersEmpty;
    this.timer = undefined;
  }
}
