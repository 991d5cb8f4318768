// What an order grants, and how its licenses follow when that changes.
import { KeysealError, withoutUndefined } from '@keyseal/core';
import { addLength, localDate } from '@keyseal/licensing';
import type { CalendarDate, ProductDefinition, Terms } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { checkLength, checkPlausibleDate } from '@keyseal/licensing/model';
import { isDeepStrictEqual } from 'node:util';
import { defaultTerm, editionNamed, editionsFields } from '../issuing/editions.js';
import type { Amendment } from '../issuing/types.js';
import { detailsOf } from '../ledger/rows.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import type { Write } from '../storage/statements.js';
import { changingDetails, orderDetails } from './rows.js';
import type { OrderDetails } from './rows.js';
import type { SavedChange } from './save.js';
import type { OrderTerms } from './types.js';

const NO_PRODUCT: ProductDefinition = { appName: 'Order', licenseClass: 'Order', fields: {} };
const DATES = { starts: 'start date', expires: 'expiry date', updatesUntil: 'last date of updates' } as const;

interface Edit {
  before: OrderRow;
  after: OrderRow;
  change: SavedChange;
  /** The day of the order's first license. */
  begun?: CalendarDate;
  isNew: boolean;
}

export function changedContent(edit: Edit): OrderDetails {
  const { before, after, change } = edit;
  const old = orderDetails(before);
  const product = typeof change.product === 'string' ? NO_PRODUCT : change.product;
  const granted = changedGrant(product, old, change);
  const next = withoutUndefined({ ...old, ...granted, ...changedTerm(product, { ...old, ...granted }, edit) });
  const [was, is] = [partsOf(old, before), partsOf(next, after)];
  const parts = [...new Set([...Object.keys(was), ...Object.keys(is)])];
  const changed = parts.filter((part) => !isDeepStrictEqual(was[part], is[part]));
  if (changed.length === 0) return next;
  const revision = old.revision + 1;
  const [from, to] = [old.terms.expires, next.terms.expires];
  const lengthens = change.isRenewal || (from !== undefined && to !== undefined && to > from);
  const marks = changed.map((part) => [part === 'terms.expires' && lengthens ? 'renewal' : part, revision] as const);
  return { ...next, revision, changed: { ...old.changed, ...Object.fromEntries(marks) } };
}

function changedGrant(
  product: ProductDefinition,
  old: OrderDetails,
  { edition: typed, fields: given = {}, unset = [] }: SavedChange,
): Pick<OrderDetails, 'edition' | 'fields'> {
  const edition = typed === undefined ? old.edition : typed.trim() ? editionNamed(product, typed) : undefined;
  const checked = draftLicense({ product, volume: true, fields: given }).fields;
  const dropped = edition === old.edition ? unset : [...unset, ...editionsFields(product)];
  const kept = Object.entries(old.fields).filter(([name]) => !dropped.includes(name));
  const set = Object.keys(withoutUndefined(given)).map((name) => [name, checked[name]] as const);
  return { edition, fields: withoutUndefined(Object.fromEntries([...kept, ...set])) };
}

function changedTerm(
  product: ProductDefinition,
  old: OrderDetails,
  { change, isNew, begun }: Edit,
): Pick<OrderDetails, 'terms' | 'length' | 'begun'> {
  const given: OrderTerms = withoutUndefined(change.terms ?? {});
  if (given.expires && change.length) {
    throw new KeysealError('bad-terms', 'An order has either an expiry date or a length. Give only one of them.');
  }
  for (const [term, what] of Object.entries(DATES)) {
    const date = given[term as keyof typeof DATES];
    if (date?.trim()) checkPlausibleDate(date, what);
  }
  const usual = isNew && given.expires === undefined ? defaultTerm(product, old.edition) : undefined;
  const wanted = change.length ? checkLength(change.length) : usual;
  const next = { terms: { ...old.terms, ...given }, length: old.length, begun: old.begun };
  if (wanted && !isDeepStrictEqual(wanted, old.length)) {
    next.length = wanted;
    next.begun ??= begun;
    next.terms.expires = next.begun && addLength(next.begun, wanted);
  } else if (wanted) next.terms.expires = old.terms.expires;
  else if (given.expires !== undefined && !(old.begun && given.expires)) next.length = undefined;
  const expires = next.terms.expires || (next.length && '9999-12-31');
  const graceDays = expires || given.graceDays !== undefined ? next.terms.graceDays : undefined;
  const checked = draftLicense({
    product: NO_PRODUCT,
    volume: true,
    terms: { ...next.terms, expires, graceDays },
  }).terms;
  const { customer, email, trial, ...terms } = checked;
  return { ...next, terms: withoutUndefined({ ...terms, expires: next.terms.expires ? terms.expires : undefined }) };
}

function partsOf({ edition, fields, terms }: OrderDetails, { customer, email }: OrderRow): Record<string, unknown> {
  const prefixed = (prefix: string, values: object): Array<[string, unknown]> =>
    Object.entries(values).map(([name, value]) => [
      `${prefix}.${name}`,
      value === '' && prefix === 'terms' ? undefined : value,
    ]);
  return Object.fromEntries([
    ['edition', edition],
    ...prefixed('fields', fields),
    ...prefixed('terms', { ...terms, customer, email }),
  ]);
}

/** The order's details once a license has been issued today: a length that was waiting begins. */
export function onceBegun(details: OrderDetails): OrderDetails {
  const { length, terms } = details;
  if (!length || terms.expires) return details;
  const today = localDate(new Date());
  const begun = terms.starts && terms.starts > today ? terms.starts : today;
  return { ...details, begun, terms: { ...terms, expires: addLength(begun, length) } };
}

export function isOutdated(order: Pick<OrderRow, 'details'>, license: Pick<LicenseRow, 'details'>): boolean {
  const { orderRevision = 0, terms } = detailsOf(license);
  return !terms.trial && orderRevision < orderDetails(order).revision;
}

/** What has changed in the order since this license. All else stays, so a seat keeps what it alone was given. */
export function pendingChanges(
  order: OrderRow,
  license: Pick<LicenseRow, 'details' | 'expires'>,
): Omit<Amendment, 'id'> {
  if (!isOutdated(order, license)) return {};
  const details = orderDetails(order);
  const { orderRevision = 0 } = detailsOf(license);
  const pending = Object.keys(details.changed).filter((part) => (details.changed[part] ?? 0) > orderRevision);
  const named = (prefix: string): string[] =>
    pending.filter((part) => part.startsWith(prefix)).map((part) => part.slice(prefix.length));
  const stated: Terms = { ...details.terms, customer: order.customer, email: order.email };
  const terms: Terms = Object.fromEntries(
    named('terms.').map((term) => [term, stated[term as keyof Terms] ?? (term === 'graceDays' ? 0 : '')]),
  );
  const { expires } = details.terms;
  if (pending.includes('renewal') && expires && license.expires && expires > license.expires) terms.expires = expires;
  if (!(terms.expires ?? license.expires)) delete terms.graceDays;
  const unset = named('fields.').filter((name) => !Object.hasOwn(details.fields, name));
  const edition = pending.includes('edition') || unset.length > 0 ? details.edition : undefined;
  const fields = Object.entries(details.fields).filter(([name]) => edition || pending.includes(`fields.${name}`));
  return { edition, fields: Object.fromEntries(fields), unset, terms };
}

/** What records that an order's length begins today. Nothing if it has none that waits. */
export function beginningLength(db: Db, order: OrderRow): Write[] {
  const details = orderDetails(order);
  const begun = onceBegun(details);
  return begun === details ? [] : [changingDetails(db, order, begun)];
}
