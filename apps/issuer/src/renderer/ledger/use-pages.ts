import type { LedgerEntry, LedgerQuery } from '@keyseal/desk';
import { useCallback, useEffect, useRef, useState } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';

const PAGE = 200;

export interface Pages {
  /** What the entries answer; it lags while a new search runs. */
  filter?: LedgerQuery;
  entries: LedgerEntry[];
  next?: number;
  error?: unknown;
}

/** The ledger as far down as it has been scrolled, and the function that fetches more. */
export function usePages(filter: LedgerQuery): [Pages, () => void] {
  const { revision } = useDesk();
  const [pages, setPages] = useState<Pages>({ entries: [] });
  const latest = useRef({ pages, run: 0, loading: false });

  const load = useCallback((wanted: LedgerQuery, from: Pages, count: number) => {
    const own = latest.current;
    const run = (own.run += 1);
    own.loading = true;
    void extend(wanted, from, count, () => run === own.run).then((extended) => {
      if (run !== own.run) return;
      Object.assign(own, { pages: extended, loading: false });
      setPages(extended);
    });
  }, []);

  // After a change, as many rows are read again as were there, so that the list stays where it was.
  useEffect(() => {
    const before = latest.current.pages;
    load(filter, { entries: [] }, Math.max(PAGE, before.filter === filter ? before.entries.length : 0));
  }, [filter, revision, load]);

  const more = useCallback(() => {
    const { pages: own, loading } = latest.current;
    if (!loading && own.filter && own.next !== undefined && !own.error)
      load(own.filter, own, own.entries.length + PAGE);
  }, [load]);
  return [pages, more];
}

async function extend(filter: LedgerQuery, from: Pages, count: number, isWanted: () => boolean): Promise<Pages> {
  let { entries, next } = from;
  try {
    do {
      const page = await api.list({ ...filter, after: next, limit: PAGE });
      entries = entries.concat(page.entries);
      next = page.next;
    } while (next !== undefined && entries.length < count && isWanted());
    return { filter, entries, next };
  } catch (error) {
    return { filter, entries, next, error };
  }
}
