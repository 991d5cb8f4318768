import { KeysealError, localDate } from '@keyseal/core';
import type { Settings } from '../settings.js';
import type { Store } from '../storage/store.js';
import { historyOf } from './history.js';
import { overviewOf } from './overview.js';
import type { OverviewOptions } from './overview.js';
import { chainOf, chunksOf, findRows, requireRow } from './records.js';
import { entryOf, isFromTheFuture } from './rows.js';
import { countRows, matchingIds, MAX_PAGE, searchRows } from './search.js';
import { positionOf, sortingOf } from './sorting.js';
import type { Position } from './sorting.js';
import type {
  LedgerEntry,
  LedgerFilter,
  LedgerPage,
  LedgerQuery,
  LedgerSelection,
  LedgerSorting,
  LicensePage,
  Overview,
} from './types.js';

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
    const sorting = sortingOf(query);
    const rows = await this.store.read(async (session) => {
      const after = query.after === undefined ? undefined : await positionOf(session, sorting, query.after);
      return searchRows(session, query, { sorting, after, limit: limit + 1 });
    });
    const entries = rows.slice(0, limit).map(entryOf);
    return rows.length > limit ? { entries, next: rows[limit - 1]?.seq } : { entries };
  }

  /** Every chosen license, a page at a time, for more than fits in memory. */
  async *pages(selection: LedgerSelection = {}): AsyncGenerator<LedgerEntry[]> {
    if (selection.ids) {
      for (const ids of chunksOf(selection.ids, MAX_PAGE)) {
        yield (await this.store.read(({ db }) => findRows(db, ids))).map(entryOf);
      }
      return;
    }
    const sorting = sortingOf(selection);
    let after: Position | undefined;
    do {
      const page = { sorting, after, limit: MAX_PAGE };
      const rows = await this.store.read((session) => searchRows(session, selection, page));
      yield rows.map(entryOf);
      after = rows[MAX_PAGE - 1];
    } while (after);
  }

  count(filter: LedgerFilter = {}): Promise<number> {
    return this.store.read((session) => countRows(session, filter));
  }

  /** The ids of all matching licenses, to act on later. Throws `too-many` for more than 100,000. */
  ids(query: LedgerFilter & LedgerSorting = {}): Promise<string[]> {
    return this.store.read((session) => matchingIds(session, query, sortingOf(query)));
  }

  /** A license with its history, by its id or the first 8 characters of it. Throws `unknown-license`. */
  show(id: string): Promise<LicensePage> {
    return this.store.read(async ({ db }) => {
      const row = await requireRow(db, id);
      const chain = await chainOf(db, row);
      const ids = chain.map((link) => link.id);
      const events = await db.selectFrom('events').selectAll().where('license_id', 'in', ids).execute();
      const customer = row.customer_key ? { customerKey: row.customer_key } : {};
      return { entry: entryOf(row), ...customer, chain: chain.map(entryOf), history: historyOf(chain, events) };
    });
  }

  /**
   * Says so if the clock is more than a day before the newest license. Only active ones count, so that replacing one
   * from a clock that was ahead ends the warning. It never throws: the call that needs the ledger tells what is wrong.
   * @internal
   */
  async clockWarning(): Promise<string | undefined> {
    const query = { state: 'active', sort: 'issued', direction: 'descending', limit: 1 } as const;
    const newest = (await this.list(query).catch(() => undefined))?.entries[0];
    if (!newest || !isFromTheFuture({ created_at: newest.createdAt })) return undefined;
    const [today, then] = [new Date(), new Date(newest.createdAt)].map((moment) => localDate(moment));
    return `This computer's date is ${today}, but the ledger has a license from ${then}. Correct the clock before you sign, or expiry dates will be wrong. If the clock is right, license ${newest.id} is dated ahead: replace it.`;
  }

  async overview(options: OverviewOptions = {}): Promise<Overview> {
    const days = options.expiringDays ?? (await this.settings.get()).expiringDays;
    return this.store.read((session) => overviewOf(session, options, days));
  }
}
