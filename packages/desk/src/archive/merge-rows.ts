import { ruleOf } from './pieces.js';
import type { AnyDb, AnyRow } from './pieces.js';
import type { Journey } from './table-rule.js';
import type { RuledTable } from './tables.js';

/** What becomes of one row that travels. */
export interface Meeting {
  incoming: AnyRow;
  own?: AnyRow;
  /** What the ledger holds afterwards. */
  kept?: AnyRow;
}

export function isSameRow(one: AnyRow, other: AnyRow): boolean {
  return Object.keys(one).every((column) => one[column] === other[column]);
}

/** Decides by the table's rule, and writes nothing. */
export async function meet(db: AnyDb, table: RuledTable, rows: AnyRow[], journey: Journey): Promise<Meeting[]> {
  const rule = ruleOf(table);
  const nameOf = (row: AnyRow): string => JSON.stringify(rule.key.map((column) => row[column]));
  // A list for each column, since SQLite uses no index for a list of pairs.
  const candidates = rule.key.reduce(
    (query, column) => query.where(column, 'in', [...new Set(rows.map((row) => row[column] ?? null))]),
    db.selectFrom(table).selectAll(),
  );
  const known = new Map((await candidates.execute()).map((row) => [nameOf(row), row]));
  return rows.map((incoming) => {
    const own = known.get(nameOf(incoming));
    if (own) return { incoming, own, kept: rule.merge?.(own, incoming, journey) ?? own };
    return { incoming, kept: rule.arrive ? rule.arrive(incoming, journey) : incoming };
  });
}

export async function storeMeetings(db: AnyDb, table: RuledTable, meetings: readonly Meeting[]): Promise<void> {
  for (const { own, kept } of meetings) {
    if (!own || !kept || isSameRow(own, kept)) continue;
    await ruleOf(table)
      .key.reduce((query, column) => query.where(column, '=', own[column] ?? null), db.updateTable(table).set(kept))
      .execute();
  }
  const fresh = meetings.flatMap(({ own, kept }) => (kept && !own ? [kept] : []));
  if (fresh.length > 0) await db.insertInto(table).values(fresh).execute();
}
