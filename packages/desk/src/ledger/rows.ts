import { cleanTyped, DAY_MS, instantOf, withoutUndefined } from '@keyseal/core';
import type { ActivationRequest, FieldValues, License, Terms } from '@keyseal/licensing';
import { userInfo } from 'node:os';
import { featuresOf } from '../keyring/versions.js';
import { isErased } from '../customers/erased.js';
import type { LicenseRow } from '../storage/schema.js';
import { fold } from './fold.js';
import type { LedgerEntry, LicenseOrigin } from './types.js';
import { withholdSecrets } from './withheld.js';

export interface LicenseDetails {
  fields: FieldValues;
  terms: Terms;
  request?: ActivationRequest;
  edition?: string;
  replaces?: string;
  thumbprint?: string;
  /** The names of the secrets that it carries. */
  secretFeatures?: string[];
  /** Set when the stored text lacks its unsealed secrets: the hash of the whole text. */
  wholeHash?: string;
  /** The customer's name and address as corrected since. `terms` and `fields` stay as they were signed. */
  contact?: Contact;
  /** Its customer's personal data, and with it its text, has been erased. */
  erased?: true;
  by: string;
  recordedAt?: string;
  /** The revision of its order that it follows. */
  orderRevision?: number;
  /** Revoked when its order was refunded or ended, and not for a reason of its own. */
  withdrawnWithOrder?: true;
  /** Its device gave it up, but the seat had been activated again by then and stayed in use. */
  deactivated?: true;
  /** Its device gave it up after its order had ended, so the time that is left can go to one computer. */
  returnedAfterEnd?: true;
}

export interface Contact {
  customer: string;
  email: string;
}

type Named = Pick<LicenseDetails, 'terms' | 'fields' | 'contact'>;

export type NewRow = Omit<LicenseRow, 'seq'>;
export type StoredLicense = NewRow & { text: string };

export interface Provenance {
  product: string;
  origin: LicenseOrigin;
  order?: string;
  edition?: string;
  thumbprint?: string;
  rowKey?: string;
  orderRevision?: number;
  predecessor?: Pick<LicenseRow, 'id' | 'lineage' | 'customer_key'>;
}

/** PostgreSQL indexes at most 2,700 bytes, and a license's customer may be any text. */
const MAX_KEY_LENGTH = 600;

let account: string | undefined;

export function actor(): string {
  try {
    return (account ??= userInfo().username);
  } catch {
    // A container's user may have no name.
    return (account = '');
  }
}

export function orderKey(order: string): string {
  return cleanTyped(order)
    .replace(/\p{Cc}/gu, ' ')
    .toLowerCase();
}

/** Who a row belongs to: the mail address, else the name. Empty for nobody. */
export function customerKey({ customer, email }: Contact): string {
  const name = fold(customer).replace(/\s+/g, ' ');
  const key = orderKey(email) || (name && `name:${name}`);
  return key.length > MAX_KEY_LENGTH ? [...key].slice(0, MAX_KEY_LENGTH).join('') : key;
}

/** What follows an erased row stays that customer's, until it names somebody. */
export function keyAfter(contact: Contact, before: string = ''): string {
  return customerKey(contact) || (isErased(before) ? before : '');
}

export function contactOf(license: Named): Contact {
  return license.contact ?? { customer: contact('customer', license), email: contact('email', license) };
}

export function takesSeat({ type, terms }: Pick<License, 'type' | 'terms'>): boolean {
  return type === 'Single' && !terms.trial;
}

export function storedLicense(license: License, whole: string, provenance: Provenance): StoredLicense {
  const { id, uid, fields, terms, request, secrets } = license;
  const { product, origin, order = '', edition, thumbprint, rowKey, predecessor, orderRevision } = provenance;
  const { text, wholeHash } = withholdSecrets(license, whole);
  const details: LicenseDetails = {
    fields,
    terms,
    request,
    edition,
    thumbprint,
    wholeHash,
    orderRevision: orderRevision || undefined,
    replaces: predecessor?.id,
    secretFeatures: secrets && Object.keys(secrets),
    by: actor(),
    recordedAt: origin === 'imported' ? new Date().toISOString() : undefined,
  };
  return {
    id,
    product,
    uid,
    origin,
    text,
    order_ref: order,
    order_key: orderKey(order),
    created_at: new Date(instantOf(license.createdAt)).toISOString(),
    expires: terms.expires ?? null,
    state: 'active',
    holds_seat: takesSeat(license) ? 1 : 0,
    lineage: predecessor?.lineage ?? id,
    row_key: rowKey ?? null,
    details: JSON.stringify(details),
    search: searchText(license, order),
    customer_key: keyAfter(contactOf(license), predecessor?.customer_key),
  };
}

export function searchText(license: Named & Pick<License, 'uid' | 'id'>, order: string): string {
  const { customer, email } = contactOf(license);
  return fold([customer, email, license.uid, order, license.id].join(' '));
}

export function detailsOf(row: Pick<LicenseRow, 'details'>): LicenseDetails {
  return JSON.parse(row.details) as LicenseDetails;
}

export function entryOf(row: NewRow): LedgerEntry {
  const details = detailsOf(row);
  const { fields, terms, request, edition, replaces, thumbprint, secretFeatures = [] } = details;
  return {
    id: row.id,
    product: row.product,
    type: row.uid === '' ? 'Volume' : 'Single',
    uid: row.uid,
    ...contactOf(details),
    order: row.order_ref,
    createdAt: row.created_at,
    expires: row.expires,
    state: row.state,
    origin: row.origin,
    fromRequest: request !== undefined,
    holdsSeat: row.holds_seat === 1,
    fields,
    terms,
    secretFeatures: featuresOf(secretFeatures),
    ...withoutUndefined({ edition, replaces, thumbprint }),
  };
}

/** A QLicense license has no terms, but its product may have a field for the same thing. */
function contact(term: 'customer' | 'email', { terms, fields }: Pick<License, 'terms' | 'fields'>): string {
  const value = terms[term] ?? Object.entries(fields).find(([name]) => name.toLowerCase() === term)?.[1];
  return typeof value === 'string' ? value : '';
}

/** Signed while a clock was ahead. An app would take its date for proof that its own clock was set back. */
export function isFromTheFuture({ created_at }: Pick<LicenseRow, 'created_at'>): boolean {
  return instantOf(created_at) > Date.now() + DAY_MS;
}
