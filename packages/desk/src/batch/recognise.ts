import { addDays, localDate } from '@keyseal/licensing';
import { chunksOf } from '../ledger/records.js';
import { detailsOf, orderKey } from '../ledger/rows.js';
import type { Db } from '../storage/schema.js';
import type { Plan, Traces } from './plan.js';

const REVOCATIONS_NAMED = 20;

export interface Found {
  key: string;
  id: string;
  issued: string;
  isActive: boolean;
  /** Of an active license. */
  thumbprint?: string;
}

export async function findKeys(db: Db, keys: readonly string[]): Promise<Map<string, Found>> {
  const found = new Map<string, Found>();
  for (const chunk of chunksOf(keys)) {
    const rows = await db
      .selectFrom('licenses')
      .select(['row_key', 'id', 'created_at', 'state', 'details'])
      .where('row_key', 'in', chunk)
      .execute();
    for (const row of rows) {
      const [key, isActive] = [row.row_key ?? '', row.state === 'active'];
      const thumbprint = isActive ? detailsOf(row).thumbprint : undefined;
      found.set(key, { key, id: row.id, issued: row.created_at.slice(0, 10), isActive, thumbprint });
    }
  }
  return found;
}

/**
 * Gives each new row the license, if any, that it got when its columns were read another way, and returns those.
 * Warns of a skipped row that has one.
 */
export async function recogniseEarlierRuns(db: Db, plan: Plan): Promise<Found[]> {
  const claim = await claimer(db, plan);
  const claimed = plan.rows.flatMap((row) => {
    const license = row.recorded ? undefined : claim(row);
    if (license) [row.key, row.recorded] = [license.key, true];
    return license ?? [];
  });
  if (claimed.length > 0) {
    const rows =
      claimed.length === 1 ? '1 row keeps the license that it' : `${claimed.length} rows keep the licenses that they`;
    plan.warnings.push(
      `${rows} got when the columns were read differently. To change one, upgrade it: keyseal upgrade ID`,
    );
  }
  const toRevoke = plan.unpaid.flatMap(({ row, ...traces }) => {
    const license = claim(traces);
    return license?.isActive
      ? [
          `Line ${row.line} is ${row.reason}, but matches a license of an earlier run. If that was for this order, end it: keyseal revoke ${license.id}`,
        ]
      : [];
  });
  plan.warnings.push(...toRevoke.slice(0, REVOCATIONS_NAMED));
  if (toRevoke.length > REVOCATIONS_NAMED) {
    plan.warnings.push(
      `${toRevoke.length} skipped rows have such a license. Revoke these, and preview again for the rest.`,
    );
  }
  return claimed;
}

/** A buyer who corrects the UID between two exports would get a second license unseen. */
export async function warnOfChangedUids(db: Db, plan: Plan): Promise<void> {
  const fresh = new Map(
    plan.rows.flatMap((row) => (row.sale && !row.recorded ? [[orderKey(row.sale), row] as const] : [])),
  );
  const inSheet = new Set(plan.rows.map(({ key }) => key));
  const kept = new Set(plan.rows.flatMap(({ licenseId }) => licenseId ?? []));
  const warnings: string[] = [];
  for (const chunk of chunksOf([...fresh.keys()])) {
    const licenses = await db
      .selectFrom('licenses')
      .select(['id', 'uid', 'order_key', 'row_key'])
      .where('product', '=', plan.product.appName)
      .where('order_key', 'in', chunk)
      .where('state', '=', 'active')
      .execute();
    for (const { id, uid, order_key, row_key } of licenses) {
      const row = fresh.get(order_key);
      if (!row || inSheet.has(row_key ?? '') || row.replaces?.id === id || kept.has(id)) continue;
      warnings.push(
        `Line ${row.line} gets a license, but its order has one already, for ${uid || 'any computer'}. If this one replaces it, end it: keyseal revoke ${id}`,
      );
    }
  }
  plan.warnings.push(...warnings.slice(0, REVOCATIONS_NAMED));
  if (warnings.length > REVOCATIONS_NAMED)
    plan.warnings.push(`The orders of new rows have ${warnings.length} such licenses.`);
}

/** Each license goes to one row at most. */
async function claimer(db: Db, plan: Plan): Promise<(row: Traces) => Found | undefined> {
  const keysOf = new Map<string, string[]>();
  for (const { identities = [] } of [...plan.rows, ...plan.unpaid]) {
    for (const identity of new Set(identities)) {
      const keys = keysOf.get(identity) ?? [];
      keys.push(`${identity}${keys.length + 1}`);
      keysOf.set(identity, keys);
    }
  }
  const found = await findKeys(db, [...keysOf.values()].flat());
  for (const { key } of plan.rows) found.delete(key);
  const unclaimed = new Map<string, Found[]>();
  for (const [identity, keys] of found.size > 0 ? keysOf : []) {
    unclaimed.set(
      identity,
      keys.flatMap((key) => found.get(key) ?? []),
    );
  }
  const today = localDate(new Date());
  return ({ identities = [], bought = '' }) => {
    // A license is not older than its purchase, give or take a time zone. A date still to come proves nothing.
    const fits = ({ issued }: Found): boolean => bought <= addDays(issued, 1) || bought > addDays(today, 1);
    for (const identity of identities) {
      const licenses = unclaimed.get(identity) ?? [];
      const at = licenses.findIndex(fits);
      if (at >= 0) return licenses.splice(at, 1)[0];
    }
    return undefined;
  };
}
