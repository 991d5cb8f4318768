import { revokeChain } from '../issuing/lifecycle.js';
import { addEvent, chainOf, noteInDetails, setState } from '../ledger/records.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { newestLicenses } from './seats.js';

/** Revokes all of an order's licenses and frees its seats. Those that worked can come back if it is reopened. */
export async function withdrawLicenses(db: Db, order: OrderRow, reason: string): Promise<void> {
  for (const row of await newestLicenses(db, order).execute()) {
    if (row.state === 'returned') continue;
    await revokeChain(db, row, reason, true);
    if (row.state === 'active') await noteInDetails(db, row, { withdrawnWithOrder: true });
  }
}

/** Frees the seat that a license belongs to, without a receipt. It revokes what still works there, and can be repeated. */
export async function freeSeat(db: Db, license: LicenseRow, reason?: string): Promise<LicenseRow> {
  const newest = (await chainOf(db, license)).at(-1) ?? license;
  if (!newest.holds_seat) return newest;
  await revokeChain(db, newest, reason);
  const freed = { state: 'revoked', holds_seat: 0 } as const;
  await setState(db, newest.id, freed);
  await addEvent(db, newest.id, 'freed', newest.state === 'revoked' ? reason : '');
  return { ...newest, ...freed };
}
