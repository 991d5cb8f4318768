import { KeysealError } from '@keyseal/core';
import { checkReceipt } from '@keyseal/licensing/issuing';
import type { Receipt, ReceiptVerdict } from '@keyseal/licensing/issuing';
import { addEvent, chainOf, setState } from '../ledger/records.js';
import { detailsOf, entryOf } from '../ledger/rows.js';
import type { LicenseState } from '../ledger/types.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import type { ReceiptCheck } from './types.js';

const VERDICTS: Record<ReceiptVerdict, string> = {
  proven: 'The licensed device signed this receipt.',
  unprovable: 'The license was issued without an activation request, so anyone could have written this receipt.',
  'other-device':
    'Another key than that of the licensed device signed this receipt. That also happens when the customer has deleted the data folder of the app.',
  'other-license': 'The receipt is for another license.',
};

const NEXT_STEP: Record<Exclude<LicenseState, 'active'>, string> = {
  replaced: 'has been replaced. Use the newest license in its history.',
  returned: 'has already been returned. Transfer it, or issue a new one.',
  revoked: 'is revoked. Issue a new one.',
};

export function requireState(row: LicenseRow, ...alsoAllowed: LicenseState[]): void {
  if (row.state === 'active' || alsoAllowed.includes(row.state)) return;
  throw new KeysealError(`license-${row.state}`, `The license ${row.id} ${NEXT_STEP[row.state]}`);
}

export function judgeReceipt(receipt: Receipt, row: LicenseRow): ReceiptCheck {
  const verdict = checkReceipt(receipt, { id: row.id, request: detailsOf(row).request });
  return { receipt, verdict, message: VERDICTS[verdict], entry: entryOf(row) };
}

/** A customer who never entered a renewal can still use it, so the receipt for the license before it frees nothing. */
export async function refuseOutdatedReceipt(db: Db, { licenseId }: Receipt): Promise<void> {
  const row = await db.selectFrom('licenses').selectAll().where('id', '=', licenseId).executeTakeFirst();
  const newest = row?.state === 'replaced' ? (await chainOf(db, row)).at(-1) : undefined;
  if (newest?.state !== 'active' || newest.uid !== row?.uid) return;
  throw new KeysealError(
    'license-replaced',
    `The receipt is for a license that ${newest.id} has replaced, and that one still works there. Ask the customer to activate and deactivate it, or force its transfer without a receipt.`,
  );
}

export function requireProof({ verdict, message }: ReceiptCheck, force?: boolean): void {
  if (verdict === 'other-license') throw new KeysealError('wrong-receipt', `${message} Ask for the right one.`);
  if (verdict === 'proven' || force) return;
  throw new KeysealError('receipt-unproven', `${message} If you trust the customer, force it.`);
}

/** Revokes a license with the ones that it replaced, or the customer could go back to one of those. */
export async function revokeChain(db: Db, row: LicenseRow, reason?: string, freeSeat?: boolean): Promise<void> {
  for (const link of await chainOf(db, row)) {
    if (link.seq > row.seq) break;
    await setState(db, link.id, { state: 'revoked', holds_seat: freeSeat ? 0 : link.holds_seat });
    if (link.state !== 'revoked') await addEvent(db, link.id, 'revoked', reason);
  }
}
