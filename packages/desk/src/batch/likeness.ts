// Where a row's key finds nothing, its license may still be there: imported, or issued before the product changed.
import { KeysealError } from '@keyseal/core';
import { addDays, fieldLabel } from '@keyseal/licensing';
import type { License, ProductDefinition } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { isErased } from '../customers/erased.js';
import { newOrder } from '../issuing/orders.js';
import { chunksOf } from '../ledger/records.js';
import { contactOf, customerKey, detailsOf } from '../ledger/rows.js';
import { computerOf, repairReason } from '../orders/seats.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import { meaningOf } from './identity.js';
import { Notices } from './notices.js';
import { orderOf, problemAt } from './plan.js';
import type { Plan, PlannedRow } from './plan.js';
import type { RowOrder } from './row.js';

const TERMS = ['starts', 'expires', 'graceDays', 'versions', 'updatesUntil', 'trial'] as const;

interface Likeness {
  license: LicenseRow;
  /** What keeps it from being the row's license for certain. */
  doubt?: string;
  /** Fields that the row gives, and that the product did not have then. */
  lacks: string[];
}

/** Gives each new row the license that says the same, and stops at one that nearly does. Each goes to one row at most. */
export async function recogniseByContent(db: Db, plan: Plan, issueAnyway = false): Promise<void> {
  const ownKeys = new Set(plan.rows.flatMap(({ key, recorded }) => (recorded ? key : [])));
  const claimed = new Set<string>();
  const notices = new Notices();
  const doubts: Array<[PlannedRow, Likeness[]]> = [];
  for (const rows of chunksOf(plan.rows.filter(({ recorded }) => !recorded))) {
    const candidates = await candidatesFor(db, plan.product, rows);
    for (const row of candidates.size > 0 ? rows : []) {
      const free = (candidates.get(row.uid) ?? []).filter(
        ({ id, row_key }) => !claimed.has(id) && !ownKeys.has(row_key ?? ''),
      );
      if (free.length === 0) continue;
      const order = orderOf(row);
      const draft = draftLicense(newOrder(plan.product, order));
      const alike = free.flatMap((license) => likenessOf(plan.product, { row, order, draft }, license) ?? []);
      const same = alike.find(({ doubt }) => !doubt);
      if (!same) doubts.push([row, alike]);
      else {
        claimed.add(same.license.id);
        Object.assign(row, { recorded: true, licenseId: same.license.id });
        notices.add(row.line, noticeOf(same));
      }
    }
  }
  plan.warnings.push(...notices.all());
  for (const [row, alike] of issueAnyway ? [] : doubts) {
    const near = alike.find(({ license }) => !claimed.has(license.id) && license.state === 'active');
    if (!near) continue;
    const message = `It may have been issued before: the license ${near.license.id} is the same but for ${near.doubt}. Remove the row and upgrade that license, or choose to issue anyway.`;
    plan.problems.push(problemAt(row.line, new KeysealError('maybe-issued', message)));
  }
}

/** By UID, which is empty for volume licenses; the oldest first. */
async function candidatesFor(
  db: Db,
  { appName }: ProductDefinition,
  rows: readonly PlannedRow[],
): Promise<Map<string, LicenseRow[]>> {
  const uids = rows.flatMap(({ uid }) => uid || []);
  const volumes = rows.filter(({ uid }) => !uid);
  const licenses = db.selectFrom('licenses').selectAll();
  const found = uids.length > 0 ? await licenses.where('uid', 'in', uids).execute() : [];
  if (volumes.length > 0) {
    // By the name alone too, since the sheet may have had no address then.
    const contacts = volumes.map((row) => contactOf(orderOf(row) as License));
    const customers = contacts.flatMap((contact) => [customerKey(contact), customerKey({ ...contact, email: '' })]);
    const orders = volumes.map(({ orderKey }) => orderKey).filter(Boolean);
    const alike = licenses.where('uid', '=', '').where((eb) => {
      const ofCustomers = eb('customer_key', 'in', customers);
      return orders.length > 0 ? ofCustomers.or('order_key', 'in', orders) : ofCustomers;
    });
    for (const license of await alike.execute()) found.push(license);
  }
  const byUid = new Map<string, LicenseRow[]>();
  for (const license of found.filter(({ product }) => product === appName).sort((a, b) => a.seq - b.seq))
    byUid.set(license.uid, [...(byUid.get(license.uid) ?? []), license]);
  return byUid;
}

function likenessOf(
  product: ProductDefinition,
  { row, order, draft }: { row: PlannedRow; order: RowOrder; draft: License },
  license: LicenseRow,
): Likeness | undefined {
  const { fields, terms, edition } = detailsOf(license);
  const isSameOrder = license.order_key === row.orderKey;
  const isImport = license.origin === 'imported' && license.row_key === null;
  const isFromSheet = isImport || license.row_key !== null;
  // Another order is another purchase, and so is a license that is older than the sale.
  if (!isSameOrder && license.order_key && row.orderKey) return undefined;
  if (!isSameOrder && (row.bought ?? '') > addDays(license.created_at.slice(0, 10), 1)) return undefined;
  if (!isFromSheet && !(isSameOrder && row.orderKey && row.uid)) return undefined;
  if (repairReason(computerOf(license), draft)) return undefined;
  // An edition's term counts from the day of issue, and may have been set since.
  const compared = TERMS.filter((name) => name !== 'expires' || row.statesExpiry || !draft.terms.expires);
  if (compared.some((name) => meaningOf(terms[name]) !== meaningOf(draft.terms[name]))) return undefined;

  const [had, has] = [contactOf({ terms, fields }), contactOf(draft)];
  const isOtherContact = (['customer', 'email'] as const).some(
    (name) => had[name] && has[name] && meaningOf(had[name]) !== meaningOf(has[name]),
  );
  const isSameEdition = edition !== undefined && meaningOf(edition) === meaningOf(order.edition);
  const wanted = Object.keys(isSameEdition ? order.fields : draft.fields);
  const label = (name: string): string => (product.fields[name] ? fieldLabel(name, product.fields[name]) : name);
  const otherFields = wanted.filter(
    (name) => Object.hasOwn(fields, name) && meaningOf(fields[name]) !== meaningOf(draft.fields[name]),
  );
  const doubts = [
    ...(isOtherContact && !isErased(license.customer_key) ? ["the customer's name or address"] : []),
    ...(isSameOrder || isImport ? [] : ['its order']),
    ...otherFields.map(label),
  ];
  // Its seat decides for a computer of an order. Other fields in a row of our own issuing are a further purchase.
  if (doubts.length > 0 && ((isSameOrder && row.orderKey && row.takesSeat) || (otherFields.length > 0 && !isImport)))
    return undefined;
  const lacks = wanted.filter((name) => !Object.hasOwn(fields, name) && draft.fields[name]).map(label);
  return { license, doubt: doubts.join(' and ') || undefined, lacks };
}

function noticeOf({ license, lacks }: Likeness): { code: string; message: string } {
  if (lacks.length === 0) {
    const how = license.origin === 'imported' ? 'was imported' : 'says the same';
    return { code: how, message: `It keeps the license ${license.id}, which ${how}.` };
  }
  const message = `It keeps the license ${license.id}, from before the product had ${lacks.join(', ')}. To add that, upgrade it: keyseal upgrade ${license.id} --set FIELD=VALUE`;
  return { code: String(lacks), message };
}
