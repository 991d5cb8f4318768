import type { LedgerFilter, LedgerSorting } from '@keyseal/desk';
import { useState } from 'react';
import { api } from '../bridge.js';
import { matchKey } from './view.js';

const NONE: ReadonlySet<string> = new Set();

export interface Selection {
  ids: ReadonlySet<string>;
  /** Every match was taken, and none has been let go since. */
  isAll: boolean;
  set(ids: readonly string[], selected: boolean): void;
  /** Every matching license, loaded or not. */
  selectAll(): Promise<void>;
  clear(): void;
}

/** The ticked licenses. Another filter lets them go, so that nothing is done to rows that are not shown. */
export function useSelection(query: LedgerFilter & LedgerSorting): Selection {
  const key = matchKey(query);
  const [held, setHeld] = useState({ key, ids: NONE, isAll: false });
  if (held.key !== key) setHeld({ key, ids: NONE, isAll: false });
  return {
    ids: held.ids,
    isAll: held.isAll,
    set: (changed, selected) =>
      setHeld((last) => {
        const ids = new Set(last.ids);
        for (const id of changed) ids[selected ? 'add' : 'delete'](id);
        return { key, ids, isAll: last.isAll && selected };
      }),
    async selectAll() {
      const ids = new Set(await api.licenseIds(query));
      setHeld((last) => (last.key === key ? { key, ids, isAll: true } : last));
    },
    clear: () => setHeld({ key, ids: NONE, isAll: false }),
  };
}
