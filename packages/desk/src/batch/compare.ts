import { KeysealError } from '@keyseal/core';
import { commandLine } from '../command-line.js';
import { orderKey } from '../ledger/rows.js';
import type { StoredLicense } from '../ledger/rows.js';
import type { Db } from '../storage/schema.js';
import { recogniseByContent } from './likeness.js';
import { Notices } from './notices.js';
import { problemAt } from './plan.js';
import type { Plan, PlannedRow } from './plan.js';
import { findKeys, recogniseEarlierRuns, warnOfChangedUids } from './recognise.js';
import { seatRows } from './seating.js';

const ORDERS_NAMED = 20;

/** Marks the rows and orders that the ledger has, and adds a problem where a row cannot have its seat. */
export async function compareWithLedger(db: Db, plan: Plan, issueAnyway?: boolean): Promise<void> {
  plan.lastSeq = await lastSeq(db);
  const own = await findKeys(
    db,
    plan.rows.map(({ key }) => key),
  );
  for (const row of plan.rows) row.recorded = own.has(row.key);
  for (const { thumbprint } of [...own.values(), ...(await recogniseEarlierRuns(db, plan))]) {
    if (thumbprint) plan.earlierKeys.set(thumbprint, (plan.earlierKeys.get(thumbprint) ?? 0) + 1);
  }
  await recogniseByContent(db, plan, issueAnyway);
  await seatRows(db, plan);
  await warnOfChangedUids(db, plan);
  await compareOrders(db, plan);
  for (const list of [plan.problems, plan.skipped]) list.sort((left, right) => left.line - right.line);
  plan.rows.sort((left, right) => left.line - right.line);
}

export async function lastSeq(db: Db): Promise<number> {
  return (await db.selectFrom('licenses').select('seq').orderBy('seq', 'desc').limit(1).executeTakeFirst())?.seq ?? 0;
}

/** A sheet never changes an order: the order may have been renewed, upgraded or refunded since. */
async function compareOrders(db: Db, plan: Plan): Promise<void> {
  const notices = new Notices();
  for (const { planned, difference, mend } of await plan.book.recognise(db)) {
    // Without a number of its own, a row that differs from an order that nobody changed may be a further purchase.
    if (planned.unnamed && planned.row.updated_at === planned.row.created_at) {
      const message = `${difference} It is from an earlier row for this customer. For a further purchase, give the row an Order.`;
      plan.problems.push(problemAt(planned.line, new KeysealError('order-exists', message)));
    } else
      notices.add(planned.line, {
        code: 'differs',
        message: `${difference} A sheet never changes an order. If the row is right, edit the order, or run: ${mend}`,
      });
  }
  const open = plan.unpaid.flatMap(({ row: { line, reason } }) => {
    const order = plan.book.get(orderKey(plan.buyers.get(line)?.[2] ?? ''));
    const isUndone = ['refunded', 'cancelled', 'disputed'].includes(reason);
    return isUndone && order?.state === 'active' && order.updated_at && !plan.book.isPlanned(order.order_key)
      ? `Line ${line} is ${reason}, but the order ${order.order_ref} is in force. End or refund it: ${commandLine('order refund', order.order_ref, '--product', order.product)}`
      : [];
  });
  const more = open.length > ORDERS_NAMED ? [`${open.length} skipped rows have such an order.`] : [];
  plan.warnings.push(...notices.all(), ...open.slice(0, ORDERS_NAMED), ...more);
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
  const licenses = db
    .selectFrom('licenses')
    .leftJoin('license_texts', 'license_texts.seq', 'licenses.seq')
    .selectAll('licenses')
    .select((eb) => eb.fn.coalesce('text', eb.val('')).as('text'));
  const found = await licenses
    .where(
      'row_key',
      'in',
      rows.map(({ key }) => key),
    )
    .execute();
  const byKey = new Map<string, StoredLicense>(found.map((license) => [license.row_key ?? '', license]));
  const keys = new Map(rows.flatMap(({ licenseId, key }) => (licenseId ? [[licenseId, key] as const] : [])));
  for (const license of keys.size > 0 ? await licenses.where('id', 'in', [...keys.keys()]).execute() : [])
    byKey.set(keys.get(license.id) ?? '', license);
  return byKey;
}
