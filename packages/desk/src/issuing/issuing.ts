import { KeysealError } from '@keyseal/core';
import type { IssueNotice, License } from '@keyseal/licensing';
import { draftLicense, issueLicense, parseReceipt } from '@keyseal/licensing/issuing';
import type { LicenseOrder } from '@keyseal/licensing/issuing';
import { licenseFileName } from '../file-names.js';
import { checkOrder, requireSeats } from '../ledger/orders.js';
import { addEvent, chainOf, insertLicenses, requireRow, setState, storedText } from '../ledger/records.js';
import { detailsOf, entryOf, storedLicense } from '../ledger/rows.js';
import type { Provenance } from '../ledger/rows.js';
import type { LicenseOrigin } from '../ledger/types.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import { laterStartNotices, leftBehindNotices, startAfterTransfer } from './handover.js';
import { inheritance, removalNotices, withKnownApps } from './inheritance.js';
import { judgeReceipt, refuseOutdatedReceipt, requireProof, requireState, revokeChain } from './lifecycle.js';
import { amendedOrder, machineOf, newOrder, renewedExpiry } from './orders.js';
import type { Machine } from './orders.js';
import { carriedFeatures, lostSecretNotices, noticesFor, secretsFor, signingKey, wholeText } from './signing.js';
import { switchNotices } from './switches.js';
import type {
  Amendment,
  Delivery,
  IssueOrder,
  IssuePreview,
  ReceiptCheck,
  Renewal,
  ReturnOrder,
  RevokedEntry,
  SigningOptions,
  TransferOrder,
} from './types.js';

interface Succession {
  origin: LicenseOrigin;
  machine?: Machine;
  /** Settles the old license, as it is at that moment, in the transaction that records the new one. */
  settle(db: Db, old: LicenseRow): Promise<void>;
}

/**
 * A license's life. Every license is in the ledger before it is returned, and a call that throws has changed nothing.
 * Input is checked before a key is needed. Signing throws `no-active-key`, `keyring-locked` or `token-locked`.
 */
export class Issuing {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  /** Checks an order and tells what it would give. It needs neither a key nor the database. */
  async preview(order: IssueOrder): Promise<IssuePreview> {
    const product = await this.parts.products.get(order.product);
    const license = draftLicense(newOrder(product, order));
    return { license, notices: noticesFor(this.parts, product, { unsealed: order.unsealedSecrets })(license) };
  }

  /**
   * Signs and records a license. Throws `no-seats` when its order is full.
   *
   * @example
   * const { text } = await desk.issuing.issue({ product: 'Studio', machine: pasted, terms: { customer: 'Acme' } });
   */
  async issue(order: IssueOrder, signing: SigningOptions = {}): Promise<Delivery> {
    const product = await this.parts.products.get(order.product);
    const provenance = { origin: 'issued', order: checkOrder(order.order), edition: order.edition } as const;
    return this.sign(newOrder(product, order), provenance, signing);
  }

  /** Replaces a license with one that lasts longer. The new one takes over its seat. */
  async renew(renewal: Renewal, signing: SigningOptions = {}): Promise<Delivery> {
    const old = await this.row(renewal.id);
    const expires = renewedExpiry(await inheritance(this.parts, old, renewal.product), renewal);
    const terms = { ...renewal.terms, expires };
    requireState(old);
    return this.replace(old, { ...renewal, terms }, { origin: 'renewed', settle: supersede }, signing);
  }

  /** Replaces a license with one of another edition, fields or terms; with no change, it signs it with today's key. */
  async upgrade(upgrade: Amendment, signing: SigningOptions = {}): Promise<Delivery> {
    const old = await this.row(upgrade.id);
    requireState(old);
    const upgraded = await this.replace(old, upgrade, { origin: 'upgraded', settle: supersede }, signing);
    return { ...upgraded, notices: [...upgraded.notices, ...laterStartNotices(entryOf(old), upgraded.entry)] };
  }

  /** Moves a license and its seat to another machine. Throws `receipt-needed` or `receipt-unproven` without `force`. */
  async transfer(order: TransferOrder, signing: SigningOptions = {}): Promise<Delivery> {
    const receipt = order.receipt === undefined ? undefined : parseReceipt(order.receipt);
    const id = order.id ?? receipt?.licenseId;
    if (id === undefined) throw new KeysealError('bad-order', "A transfer needs a receipt or the license's id.");
    if (receipt) await this.parts.store.read(({ db }) => refuseOutdatedReceipt(db, receipt));
    const old = await this.row(id);
    requireState(old, 'returned');
    if (old.uid === '')
      throw new KeysealError('bad-order', 'A volume license works on any machine. Resend it instead.');
    const check = receipt && judgeReceipt(receipt, old);
    if (check) requireProof(check, order.force || old.state === 'returned');
    else if (old.state === 'active' && !order.force) {
      throw new KeysealError(
        'receipt-needed',
        "A transfer needs the old machine's receipt. If that machine is gone, force it.",
      );
    }
    const settle = async (db: Db, current: LicenseRow): Promise<void> => {
      requireState(current, 'returned');
      if (current.state === 'active' && check?.verdict !== 'proven') {
        return revokeChain(db, current, 'Transferred without a proven receipt.', true);
      }
      if (current.state === 'active') await addEvent(db, old.id, 'returned', check?.message);
      await setState(db, old.id, { state: 'replaced', holds_seat: 0 });
    };
    const { store } = this.parts;
    const start =
      order.terms?.starts === undefined ? await store.read(({ db }) => startAfterTransfer(db, old)) : undefined;
    const leftBehind = await store.read((session) => leftBehindNotices(session, old, 'transfer'));
    const change = { ...order, terms: { ...order.terms, ...start?.terms } };
    const moved = await this.replace(
      old,
      change,
      { origin: 'transferred', machine: machineOf(order), settle },
      signing,
    );
    return { ...moved, notices: [...moved.notices, ...(start?.notices ?? []), ...leftBehind] };
  }

  /** What a receipt proves. It changes nothing. */
  async checkReceipt(text: string | Uint8Array): Promise<ReceiptCheck> {
    const receipt = parseReceipt(text);
    return judgeReceipt(receipt, await this.row(receipt.licenseId));
  }

  /** Takes a license back on its receipt, which frees its seat. Throws `receipt-unproven` without `force`. */
  async acceptReceipt(order: ReturnOrder): Promise<ReceiptCheck & { notices: IssueNotice[] }> {
    const receipt = parseReceipt(order.receipt);
    return this.parts.store.write(async (session) => {
      const { db } = session;
      await refuseOutdatedReceipt(db, receipt);
      const row = await requireRow(db, receipt.licenseId);
      const returned = { state: 'returned', holds_seat: 0 } as const;
      const check = judgeReceipt(receipt, { ...row, ...returned });
      requireState(row);
      requireProof(check, order.force);
      await setState(db, row.id, returned);
      await addEvent(db, row.id, 'returned', check.message);
      return { ...check, notices: await leftBehindNotices(session, row, 'return') };
    });
  }

  /**
   * Puts a license, and those that it replaced, on the next revocation list. It keeps its seat unless `freeSeat`,
   * since it works until that list reaches its machine.
   */
  revoke({ id, reason, freeSeat }: { id: string; reason?: string; freeSeat?: boolean }): Promise<RevokedEntry> {
    return this.parts.store.write(async ({ db }) => {
      const row = await requireRow(db, id);
      await revokeChain(db, row, reason, freeSeat);
      const successor = (await chainOf(db, row)).find(({ state }) => state === 'active');
      return { ...entryOf(await requireRow(db, row.id)), ...(successor && { activeSuccessor: successor.id }) };
    });
  }

  /** The text exactly as it was issued; the history notes it. Only one with an unsealed secret needs the keyring. */
  async resend(id: string, signing: SigningOptions = {}): Promise<Delivery> {
    const row = await this.row(id);
    requireState(row, 'replaced');
    const stored = await this.parts.store.read(({ db }) => storedText(db, row));
    const text = await wholeText(this.parts, { ...row, text: stored }, signing);
    await this.parts.store.write(({ db }) => addEvent(db, row.id, 'resent'));
    const entry = entryOf(row);
    return { entry, text, fileName: licenseFileName(entry), notices: [] };
  }

  private row(id: string): Promise<LicenseRow> {
    return this.parts.store.read(({ db }) => requireRow(db, id));
  }

  private async replace(
    old: LicenseRow,
    change: Omit<Amendment, 'id'>,
    { origin, machine, settle }: Succession,
    signing: SigningOptions,
  ): Promise<Delivery> {
    const inherited = await inheritance(this.parts, old, change.product);
    const order = amendedOrder(inherited, old, change, machine);
    const edition = change.edition ?? detailsOf(old).edition;
    const provenance = { origin, order: old.order_ref, edition, predecessor: old };
    const delivery = await this.sign(order, provenance, signing, async (db) =>
      settle(db, await requireRow(db, old.id)),
    );
    const notices = [
      ...delivery.notices,
      ...removalNotices(inherited),
      ...lostSecretNotices(entryOf(old), delivery),
      ...switchNotices(inherited.product, entryOf(old), delivery.entry, change.fields),
    ];
    return { ...delivery, notices };
  }

  private async sign(
    order: LicenseOrder,
    provenance: Omit<Provenance, 'product'>,
    signing: SigningOptions,
    settle?: (db: Db) => Promise<void>,
  ): Promise<Delivery> {
    const { parts } = this;
    const product = order.product.appName;
    const unsealed = order.allowUnsealedSecrets;
    const draft: License = draftLicense(order);
    // Early, so that nobody types a password for a full order or a ledger that is down.
    const planned = storedLicense(draft, '', { ...provenance, product });
    await parts.store.read(({ db }) => requireSeats(db, product, settle ? [] : [planned]));
    return parts.vault.hold(async () => {
      const { signer, thumbprint, algorithm } = await signingKey(parts, product, signing);
      const secrets = await secretsFor(parts, product, carriedFeatures(draft, unsealed), signing);
      const { text, license } = await issueLicense({ ...order, signer, secrets });
      const known = await withKnownApps(parts, order.product);
      const notices = noticesFor(parts, known, { ...signing, algorithm, unsealed })(license);
      const stored = storedLicense(license, text, { ...provenance, product, thumbprint });
      await parts.products.remember(order.product);
      await parts.store.write(async (session) => {
        await settle?.(session.db);
        await requireSeats(session.db, product, [stored]);
        await insertLicenses(session, [stored]);
      });
      const entry = entryOf(stored);
      return { entry, text, fileName: licenseFileName(entry), notices };
    });
  }
}

async function supersede(db: Db, old: LicenseRow): Promise<void> {
  requireState(old);
  await setState(db, old.id, { state: 'replaced', holds_seat: 0 });
}
