import type { Db } from '../storage/schema.js';

/** A move takes a ledger as it is now. A backup tells of a past, and the world has gone on since. */
export type Journey = 'move' | 'restore';

/** How the rows of one table travel to a backup, and join another ledger's. */
export interface TableRule<Row> {
  /** What the vendor calls one row, and several. */
  label: readonly [one: string, several: string];
  /** Columns with a unique index, which name the same row in every ledger. */
  key: ReadonlyArray<keyof Row & string>;
  /** The row to keep when both sides have it. Default: the ledger's own. */
  merge?(own: Row, incoming: Row, journey: Journey): Row;
  /** How to store a row that the ledger lacks; `undefined` leaves it out. Default: as it is. */
  arrive?(incoming: Row, journey: Journey): Row | undefined;
  /** Runs once all tables are merged, in the same transaction. */
  settle?(db: Db, journey: Journey): Promise<void>;
  /** Rows to a piece, for a table whose rows are large. Default: 250. */
  pageRows?: number;
}

/** The merge rule of a table whose rows say when they were last changed. */
export function laterWins<Row extends { updated_at: string }>(own: Row, incoming: Row): Row {
  return incoming.updated_at > own.updated_at ? incoming : own;
}
