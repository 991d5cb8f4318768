import { KeysealError } from '@keyseal/core';
import type { Settings } from '../settings.js';
import type { Store } from '../storage/store.js';
import { historyOf } from './history.js';
import { overviewOf } from './overview.js';
import type { OverviewOptions } from './overview.js';
import { chainOf, requireRow } from './records.js';
import { entryOf } from './rows.js';
import { MAX_PAGE, searchRows } from './search.js';
import type { LedgerEntry, LedgerFilter, LedgerPage, LedgerQuery, LicensePage, Overview } from './types.js';

/** Reads the record of every license. Each method may throw `ledger-unreachable`, and works again once it is back. */
export class Ledger {
  /** @internal */
  constructor(
    private readonly store: Store,
    private readonly settings: Settings,
  ) {}

  /** Resolves if the database can be used, and throws what is wrong otherwise. */
  async check(): Promise<void> {
    await this.store.read(({ db }) => db.selectFrom('ledger_version').selectAll().execute());
  }

  /**
   * One page of licenses.
   *
   * @example
   * const first = await desk.ledger.list({ search: 'muller' });
   * const second = first.next && (await desk.ledger.list({ search: 'muller', after: first.next }));
   */
  async list(query: LedgerQuery = {}): Promise<LedgerPage> {
    const { limit = 100 } = query;
    if (!Number.isInteger(limit) || limit < 1 || limit > MAX_PAGE) {
      throw new KeysealError('bad-query', `A page holds from 1 to ${MAX_PAGE} licenses.`);
    }
    const rows = await this.store.read((session) => searchRows(session, query, limit + 1));
    const entries = rows.slice(0, limit).map(entryOf);
    return rows.length > limit ? { entries, next: rows[limit - 1]?.seq } : { entries };
  }

  /** Every matching license, a page at a time, for more than fits in memory. */
  async *pages(filter: LedgerFilter = {}): AsyncGenerator<LedgerEntry[]> {
    let after: number | undefined;
    do {
      const page = await this.list({ ...filter, after, limit: MAX_PAGE });
      yield page.entries;
      after = page.next;
    } while (after !== undefined);
  }

  /** A license with its history, by its id or the first 8 characters of it. Throws `unknown-license`. */
  show(id: string): Promise<LicensePage> {
    return this.store.read(async ({ db }) => {
      const row = await requireRow(db, id);
      const chain = await chainOf(db, row);
      const ids = chain.map((link) => link.id);
      const events = await db.selectFrom('events').selectAll().where('license_id', 'in', ids).execute();
      return { entry: entryOf(row), chain: chain.map(entryOf), history: historyOf(chain, events) };
    });
  }

  async overview(options: OverviewOptions = {}): Promise<Overview> {
    const days = options.expiringDays ?? (await this.settings.get()).expiringDays;
    return this.store.read(({ db }) => overviewOf(db, options, days));
  }
}
