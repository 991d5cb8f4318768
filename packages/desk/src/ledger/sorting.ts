import { KeysealError, quote } from '@keyseal/core';
import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { Session } from '../storage/schema.js';
import { keyOf } from './shelves.js';
import type { IndexedKey } from './shelves.js';
import type { LedgerSort, LedgerSorting } from './types.js';

/** Licenses sort by their shelf's `group`, then by `key`, then in the order of recording. */
export interface Sorting {
  group?: 'product' | 'state';
  key: IndexedKey;
  descending: boolean;
}

/** A license's place in a sorting. A page starts from one, so a deep page costs what the first does. */
export interface Position {
  sort_group: string;
  sort_key: string | number;
  seq: number;
}

const SORTS: Record<LedgerSort, Omit<Sorting, 'descending'>> = {
  recorded: { key: 'recorded' },
  issued: { key: 'issued' },
  expires: { key: 'expires' },
  customer: { key: 'customer' },
  order: { key: 'order' },
  product: { group: 'product', key: 'recorded' },
  state: { group: 'state', key: 'expires' },
};

export function sortingOf({ sort = 'recorded', direction }: LedgerSorting): Sorting {
  if (!Object.hasOwn(SORTS, sort)) {
    throw new KeysealError('bad-query', `The ledger sorts by ${Object.keys(SORTS).join(', ')}, not by ${quote(sort)}.`);
  }
  if (direction !== undefined && direction !== 'ascending' && direction !== 'descending') {
    throw new KeysealError('bad-query', 'The direction is "ascending" or "descending".');
  }
  return { ...SORTS[sort], descending: direction ? direction === 'descending' : sort === 'recorded' };
}

/** The columns that make a row a `Position`, apart from `seq`. */
export function positionColumns(kind: Session['kind'], { group, key }: Sorting): RawBuilder<unknown> {
  return sql`${group ? keyOf(kind, group) : sql`cast('' as text)`} as sort_group, ${keyOf(kind, key)} as sort_key`;
}

export function orderBy({ descending }: Sorting, ...columns: string[]): RawBuilder<unknown> {
  return sql.raw(`order by ${columns.map((column) => (descending ? `${column} desc` : column)).join(', ')}`);
}

export function isPast({ descending }: Sorting): RawBuilder<unknown> {
  return sql.raw(descending ? '<' : '>');
}

export async function positionOf({ db, kind }: Session, sorting: Sorting, seq: number): Promise<Position> {
  if (Number.isSafeInteger(seq)) {
    const start = Math.max(0, Math.min(seq, 2 ** 31 - 1));
    if (sorting.key === 'recorded' && !sorting.group) return { sort_group: '', sort_key: start, seq: start };
    const query = sql<Position>`select ${positionColumns(kind, sorting)}, seq from licenses where seq = ${start}`;
    const [position] = (await query.execute(db)).rows;
    if (position) return position;
  }
  throw new KeysealError('bad-query', '"after" must be the "next" of the page before.');
}
