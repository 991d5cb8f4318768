import { KeysealError } from '@keyseal/core';
import type { IssueNotice } from '@keyseal/licensing';
import { draftLicense, parseReceipt } from '@keyseal/licensing/issuing';
import { addEvent, chainOf, findRow, requireRow, setState } from '../ledger/records.js';
import { detailsOf, entryOf } from '../ledger/rows.js';
import { filledFromOrder, issueForOrder } from '../orders/issue.js';
import { checkOrder, findOrder } from '../orders/rows.js';
import { compareComputers, computerOf, knownComputers, refuseSecondSeat } from '../orders/seats.js';
import type { KnownComputer } from '../orders/types.js';
import type { Parts } from '../parts.js';
import type { ProductRef } from '../products/products.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import { laterStartNotices, leftBehindNotices, startAfterTransfer } from './handover.js';
import { inheritance } from './inheritance.js';
import { judgeReceipt, refuseOutdatedReceipt, requireProof, requireState, revokeChain } from './lifecycle.js';
import { readMoveMail, withMoveMail } from './move-mail.js';
import { machineOf, newOrder, renewedExpiry } from './orders.js';
import { recordedDelivery, replaceLicense, signAndRecord, supersede } from './recording.js';
import { noticesFor } from './signing.js';
import type {
  Delivery,
  IssueOrder,
  IssuePreview,
  ReceiptCheck,
  Renewal,
  Repair,
  ReturnOrder,
  RevokedEntry,
  SigningOptions,
  Target,
  TransferOrder,
  Upgrade,
} from './types.js';

/**
 * A license's life. Every license is in the ledger before it is returned, and a call that throws has changed nothing.
 * Input is checked before a key is needed. Signing throws `no-active-key`, `keyring-locked` or `token-locked`.
 */
export class Issuing {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  /** Checks an order and tells what it would give. It needs no key, and the database only for a named order. */
  async preview(order: IssueOrder): Promise<IssuePreview> {
    const product = await this.parts.products.get(order.product);
    const name = { product: product.appName, order: checkOrder(order.order) };
    // A preview has always worked with the ledger out of reach.
    const sale = name.order
      ? await this.parts.store.read(({ db }) => findOrder(db, name)).catch(() => undefined)
      : undefined;
    const license = draftLicense(newOrder(product, filledFromOrder(product, sale, order)));
    return { license, notices: noticesFor(this.parts, product, { unsealed: order.unsealedSecrets })(license) };
  }

  /**
   * Signs and records a license. A computer that has a seat of the order keeps it: it gets its license again, or
   * one that replaces it if anything differs. Throws `no-seats` or `order-ended`.
   *
   * @example
   * const { text } = await desk.issuing.issue({ product: 'Studio', machine: pasted, terms: { customer: 'Acme' } });
   */
  async issue(order: IssueOrder, signing: SigningOptions = {}): Promise<Delivery> {
    const product = await this.parts.products.get(order.product);
    const name = checkOrder(order.order);
    if (name) return issueForOrder(this.parts, product, { ...order, order: name }, signing);
    return signAndRecord(this.parts, newOrder(product, order), { origin: 'issued', edition: order.edition }, signing);
  }

  /** The licenses that this computer has or had, on any order, the best match first. */
  async recognise(given: { product: ProductRef } & Omit<Target, 'volume'>): Promise<KnownComputer[]> {
    const product = await this.parts.products.get(given.product);
    const computer = draftLicense({ product, ...machineOf(given) });
    return this.parts.store.read(({ db }) => knownComputers(db, product.appName, computer));
  }

  /**
   * Gives the same computer a license for its new request or UID, on the same seat and with no receipt. Unlike a
   * forced transfer, it revokes nothing. Throws `other-computer` without `force`.
   */
  async repair({ id, force, ...target }: Repair, signing: SigningOptions = {}): Promise<Delivery> {
    const old = await this.row(id);
    requireState(old);
    if (old.uid === '')
      throw new KeysealError('bad-order', 'A volume license works on any machine. Resend it instead.');
    const machine = machineOf(target);
    const computer = draftLicense({ product: await this.parts.products.get(old.product), ...machine });
    if (!force && !compareComputers(computerOf(old), computer)) {
      throw new KeysealError(
        'other-computer',
        `This computer has nothing in common with that of ${old.id}. Transfer the license, or if you know that it is the same one, force the repair.`,
      );
    }
    const settle = async (db: Db, current: LicenseRow): Promise<void> => {
      await supersede(db, current);
      await refuseSecondSeat(db, current, computer);
    };
    return replaceLicense(this.parts, old, {}, { origin: 'repaired', machine, settle }, signing);
  }

  /** Replaces a license with one that lasts longer. The new one takes over its seat. */
  async renew(renewal: Renewal, signing: SigningOptions = {}): Promise<Delivery> {
    const old = await this.row(renewal.id);
    const expires = renewedExpiry(await inheritance(this.parts, old, renewal.product), renewal, detailsOf(old).edition);
    const terms = { ...renewal.terms, expires };
    requireState(old);
    return replaceLicense(this.parts, old, { ...renewal, terms }, { origin: 'renewed', settle: supersede }, signing);
  }

  /** Replaces a license with one of another edition, fields or terms; with no change, it signs it with today's key. */
  async upgrade(upgrade: Upgrade, signing: SigningOptions = {}): Promise<Delivery> {
    const old = await this.row(upgrade.id);
    requireState(old);
    const upgraded = await replaceLicense(
      this.parts,
      old,
      upgrade,
      { origin: 'upgraded', settle: supersede, newestSecrets: upgrade.secrets !== 'same' },
      signing,
    );
    return { ...upgraded, notices: [...upgraded.notices, ...laterStartNotices(entryOf(old), upgraded.entry)] };
  }

  /**
   * Moves a license and its seat to another machine. One mail may hold both the receipt and the request. Throws
   * `receipt-needed` or `receipt-unproven` without `force`.
   */
  async transfer(given: TransferOrder, signing: SigningOptions = {}): Promise<Delivery> {
    const order = withMoveMail(given);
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
    const machine = machineOf(order);
    const computer = draftLicense({ product: await this.parts.products.get(order.product ?? old.product), ...machine });
    const settle = async (db: Db, current: LicenseRow): Promise<void> => {
      requireState(current, 'returned');
      if (current.state === 'active' && check?.verdict !== 'proven') {
        await revokeChain(db, current, 'Transferred without a proven receipt.', true);
      } else {
        if (current.state === 'active') await addEvent(db, old.id, 'returned', check?.message);
        await setState(db, old.id, { state: 'replaced', holds_seat: 0 });
      }
      await refuseSecondSeat(db, current, computer);
    };
    const { store } = this.parts;
    const start =
      order.terms?.starts === undefined ? await store.read(({ db }) => startAfterTransfer(db, old)) : undefined;
    const leftBehind = await store.read((session) => leftBehindNotices(session, old, 'transfer'));
    const change = { ...order, terms: { ...order.terms, ...start?.terms } };
    const moved = await replaceLicense(this.parts, old, change, { origin: 'transferred', machine, settle }, signing);
    return { ...moved, notices: [...moved.notices, ...(start?.notices ?? []), ...leftBehind] };
  }

  /** What a receipt proves, and what accepting it would leave behind. It changes nothing. */
  async checkReceipt(text: string | Uint8Array): Promise<ReceiptCheck & { notices: IssueNotice[] }> {
    const receipt = parseReceipt(text);
    const row = await this.row(receipt.licenseId);
    const notices = await this.parts.store.read((session) => leftBehindNotices(session, row, 'return'));
    return { ...judgeReceipt(receipt, row), notices };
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
    const delivery = await recordedDelivery(this.parts, row, signing);
    await this.parts.store.write(({ db }) => addEvent(db, row.id, 'resent'));
    return delivery;
  }

  /** For a mail with a receipt and a request: what the receipt proves, and the new computer's UID. */
  async readMove(mail: string | Uint8Array): Promise<(ReceiptCheck & { to: string }) | undefined> {
    const move = readMoveMail(mail);
    const row = move && (await this.parts.store.read(({ db }) => findRow(db, move.receipt.licenseId)));
    return row && { ...judgeReceipt(move.receipt, row), to: move.request.uid };
  }

  private row(id: string): Promise<LicenseRow> {
    return this.parts.store.read(({ db }) => requireRow(db, id));
  }
}
