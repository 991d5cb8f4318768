import { addDays, localDate } from '@keyseal/licensing';
import type { ProductDefinition, Terms } from '@keyseal/licensing';
import type { LedgerEntry } from '../ledger/types.js';
import type { ClockCure } from './types.js';

const LOCKED = 'If the app says that the date is in the past although it is right, its clock was once set ahead.';

/** Only a license that expires can be locked by the clock, and a copy of one that has run out would cure nothing. */
export function canBeLocked({ expires, graceDays = 0 }: Terms, now: Date): boolean {
  return expires !== undefined && addDays(expires, graceDays) >= localDate(now);
}

/** `entries` are the licenses of one machine. */
export function freshLicenseCure(entries: readonly LedgerEntry[], now: Date): ClockCure | undefined {
  const entry = entries.find(({ state, terms }) => state === 'active' && canBeLocked(terms, now));
  const message = `${LOCKED} A fresh license with the same terms unlocks it.`;
  return entry && { kind: 'fresh-license', licenseId: entry.id, message };
}

export function importFirstCure(): ClockCure {
  return { kind: 'import-first', message: `${LOCKED} Import the license into the ledger, and then issue a fresh one.` };
}

export function trialExtensionCure(product: ProductDefinition | undefined, now: Date): ClockCure | undefined {
  if (!product?.trial) return undefined;
  const expires = addDays(localDate(now), product.trial.days);
  const message = `${LOCKED} A trial extension unlocks its trial.`;
  return { kind: 'trial-extension', product: product.appName, expires, message };
}
