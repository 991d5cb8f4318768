import type { LedgerEntry } from './ledger/types.js';

const PART_LENGTH = 36;

/** Keeps letters and digits of any script. With two or more parts, no name is a path or one that Windows reserves. */
export function safeFileName(parts: readonly string[], extension: string): string {
  const safe = parts.map((part) =>
    [...part.normalize('NFC').replace(/[^\p{L}\p{M}\p{N}]+/gu, '-')]
      .slice(0, PART_LENGTH)
      .join('')
      .replace(/^-|-$/g, ''),
  );
  return safe.filter(Boolean).join('_') + extension;
}

export function licenseFileName({ customer, uid, id }: Pick<LedgerEntry, 'customer' | 'uid' | 'id'>): string {
  return safeFileName([customer, uid || 'volume', id.slice(0, 13)], '.lic');
}
