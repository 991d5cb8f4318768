import { noSeats, readOrders } from '../orders/limits.js';
import { orderKey } from '../ledger/rows.js';
import type { StoredLicense } from '../ledger/rows.js';
import type { Db } from '../storage/schema.js';
import { orderOf, problemAt } from './plan.js';
import type { Plan, PlannedRow } from './plan.js';
import { findKeys, recogniseEarlierRuns, warnOfChangedUids } from './recognise.js';

/** Marks the rows that the ledger has, and adds a problem where an order runs out of seats. */
export async function compareWithLedger(db: Db, plan: Plan): Promise<void> {
  const own = await findKeys(
    db,
    plan.rows.map(({ key }) => key),
  );
  for (const row of plan.rows) row.recorded = own.has(row.key);
  for (const { thumbprint } of [...own.values(), ...(await recogniseEarlierRuns(db, plan))]) {
    if (thumbprint) plan.earlierKeys.set(thumbprint, (plan.earlierKeys.get(thumbprint) ?? 0) + 1);
  }
  await warnOfChangedUids(db, plan);
  const orders = new Map((await readOrders(db, plan.product.appName)).map((order) => [orderKey(order.order), order]));
  for (const row of plan.rows) {
    const order = !row.recorded && row.takesSeat && orders.size > 0 && orders.get(orderKey(orderOf(row).order ?? ''));
    if (order && (order.free -= 1) === -1) plan.problems.push(problemAt(row.line, noSeats(order)));
  }
  plan.problems.sort((left, right) => left.line - right.line);
}

/** A row that was issued before keeps its license, whichever key would sign it today. */
export function otherKeyWarnings({ earlierKeys }: Plan, current: string | undefined): string[] {
  return [...earlierKeys]
    .filter(([thumbprint]) => current !== undefined && thumbprint !== current)
    .map(
      ([thumbprint, rows]) =>
        `${rows === 1 ? '1 row keeps a license' : `${rows} rows keep licenses`} signed with the key ${thumbprint}, not ${current}. To sign one again, upgrade it: keyseal upgrade ID`,
    );
}

/** The licenses that the ledger has for these rows, by row key. */
export async function recordedLicenses(db: Db, rows: readonly PlannedRow[]): Promise<Map<string, StoredLicense>> {
  const found = await db
    .selectFrom('licenses')
    .innerJoin('license_texts', 'license_texts.seq', 'licenses.seq')
    .selectAll('licenses')
    .select('text')
    .where(
      'row_key',
      'in',
      rows.map(({ key }) => key),
    )
    .execute();
  return new Map(found.map((license) => [license.row_key ?? '', license]));
}
