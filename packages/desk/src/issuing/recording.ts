// Signs a license and records it in one transaction with whatever else changes.
import { withoutUndefined } from '@keyseal/core';
import type { IssueNotice } from '@keyseal/licensing';
import { draftLicense, issueLicense } from '@keyseal/licensing/issuing';
import type { LicenseOrder } from '@keyseal/licensing/issuing';
import { licenseFileName } from '../file-names.js';
import { insertLicenses, requireRow, setState, storedText } from '../ledger/records.js';
import { detailsOf, entryOf, storedLicense } from '../ledger/rows.js';
import type { Provenance } from '../ledger/rows.js';
import type { LicenseOrigin } from '../ledger/types.js';
import { pendingChanges } from '../orders/content.js';
import { orderEnded, requireSeats } from '../orders/limits.js';
import { findOrder, nameOf, orderDetails } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { inheritance, removalNotices, withKnownApps } from './inheritance.js';
import type { Inheritance } from './inheritance.js';
import { requireState } from './lifecycle.js';
import { amendedOrder } from './orders.js';
import type { Machine } from './orders.js';
import { carriedFeatures, lostSecretNotices, newerSecretNotices, noticesFor, secretsFor } from './signing.js';
import { signingKey, wholeText } from './signing.js';
import { switchNotices } from './switches.js';
import type { Amendment, Delivery, SigningOptions } from './types.js';

export type Change = Omit<Amendment, 'id'>;

export interface Succession {
  origin: LicenseOrigin;
  machine?: Machine;
  /** Otherwise the installed app, which may know only one secret of a feature, goes on getting the same one. */
  newestSecrets?: boolean;
  /** Settles the old license, as it is at that moment, in the transaction that records the new one. */
  settle(db: Db, old: LicenseRow): Promise<void>;
}

export interface Recording extends Omit<Provenance, 'product'> {
  /** Runs first in the transaction that records the license. If it throws, nothing is recorded. */
  settle?(db: Db): Promise<void>;
  /** The names of the predecessor's secrets, if its main ones are to stay the main ones. */
  secretsBefore?: readonly string[];
}

export interface Successor {
  order: LicenseOrder;
  inherited: Inheritance;
  change: Change;
  sale?: OrderRow;
}

export async function signAndRecord(
  parts: Parts,
  order: LicenseOrder,
  { settle, secretsBefore, ...provenance }: Recording,
  signing: SigningOptions,
): Promise<Delivery> {
  const product = order.product.appName;
  const unsealed = order.allowUnsealedSecrets;
  const features = carriedFeatures(draftLicense(order), unsealed);
  // Early, so that nobody types a password for a ledger that is down.
  await parts.store.read(async () => undefined);
  return parts.vault.hold(async () => {
    const { signer, thumbprint, algorithm } = await signingKey(parts, product, signing);
    const secrets = await secretsFor(parts, product, features, signing, secretsBefore);
    const { text, license } = await issueLicense({ ...order, signer, secrets });
    const known = await withKnownApps(parts, order.product);
    const notices = noticesFor(parts, known, { ...signing, algorithm, unsealed })(license);
    const stored = storedLicense(license, text, { ...provenance, product, thumbprint });
    await parts.products.remember(order.product, [order.edition]);
    await parts.store.write(async (session) => {
      const { predecessor } = provenance;
      // A seat that is handed on needs no room, even in an order that has since lost seats.
      const hasSeat = predecessor && (await requireRow(session.db, predecessor.id)).holds_seat;
      await settle?.(session.db);
      await requireSeats(session.db, product, hasSeat ? [] : [stored]);
      await insertLicenses(session, [stored]);
    });
    const entry = entryOf(stored);
    return { entry, text, fileName: licenseFileName(entry), notices };
  });
}

/** The old license, with what its order has changed since, and then with the given changes. */
export async function planSuccessor(
  parts: Parts,
  old: LicenseRow,
  given: Change,
  machine?: Machine,
): Promise<Successor> {
  const inherited = await inheritance(parts, old, given.product);
  const sale = old.order_key ? await parts.store.read(({ db }) => findOrder(db, nameOf(old))) : undefined;
  const pending = sale ? pendingChanges(sale, old) : {};
  const follows = given.edition === undefined;
  const isKept = (name: string): boolean =>
    Object.hasOwn(inherited.product.fields, name) && !given.unset?.includes(name);
  const fields = Object.entries(follows ? (pending.fields ?? {}) : {}).filter(([name]) => isKept(name));
  const change = {
    ...given,
    edition: given.edition ?? pending.edition,
    fields: { ...Object.fromEntries(fields), ...withoutUndefined(given.fields ?? {}) },
    unset: [...(pending.unset ?? []).filter(isKept), ...(given.unset ?? [])],
    terms: { ...pending.terms, ...withoutUndefined(given.terms ?? {}) },
  };
  return { order: amendedOrder(inherited, old, change, machine), inherited, change, sale };
}

export async function replaceLicense(
  parts: Parts,
  old: LicenseRow,
  given: Change,
  succession: Succession,
  signing: SigningOptions,
): Promise<Delivery> {
  return signSuccessor(parts, old, await planSuccessor(parts, old, given, succession.machine), succession, signing);
}

export async function signSuccessor(
  parts: Parts,
  old: LicenseRow,
  { order, inherited, change, sale }: Successor,
  { origin, settle, newestSecrets }: Succession,
  signing: SigningOptions,
): Promise<Delivery> {
  if (sale?.state === 'refunded') throw orderEnded(sale);
  const recording: Recording = {
    origin,
    order: old.order_ref,
    edition: change.edition ?? detailsOf(old).edition,
    predecessor: old,
    secretsBefore: newestSecrets ? undefined : detailsOf(old).secretFeatures,
    orderRevision: sale && orderDetails(sale).revision,
    async settle(db) {
      const current = await requireRow(db, old.id);
      // A refund revokes what holds a seat, but leaves a returned license as it is.
      const now = sale && !current.holds_seat ? await findOrder(db, nameOf(current)) : undefined;
      if (now?.state === 'refunded') throw orderEnded(now);
      await settle(db, current);
    },
  };
  const delivery = await signAndRecord(parts, order, recording, signing);
  const notices = [
    ...delivery.notices,
    ...removalNotices(inherited),
    ...lostSecretNotices(entryOf(old), delivery),
    ...(newestSecrets ? newerSecretNotices(parts, old, delivery) : []),
    ...switchNotices(inherited.product, entryOf(old), delivery.entry, change.fields),
  ];
  return { ...delivery, notices };
}

export async function supersede(db: Db, old: LicenseRow): Promise<void> {
  requireState(old);
  await setState(db, old.id, { state: 'replaced', holds_seat: 0 });
}

/** A recorded license, exactly as it was issued. Only one with an unsealed secret needs the keyring. */
export async function recordedDelivery(
  parts: Parts,
  row: LicenseRow,
  signing: SigningOptions,
  notices: IssueNotice[] = [],
): Promise<Delivery> {
  const stored = await parts.store.read(({ db }) => storedText(db, row));
  const text = await wholeText(parts, { ...row, text: stored }, signing);
  const entry = entryOf(row);
  return { entry, text, fileName: licenseFileName(entry), notices };
}
