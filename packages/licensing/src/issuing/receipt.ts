import { isDateTime } from '@keyseal/core';
import { verify } from 'node:crypto';
import { damagedToken, parseToken } from '../intake/token.js';
import type { License } from '../license/types.js';
import { isPoint, keyOfPoint } from '../machine/device-key.js';
import { signedBytes } from '../machine/receipt.js';
import type { Receipt } from '../machine/receipt.js';

/**
 * - `proven`: the device that the license was issued to signed it.
 * - `unprovable`: the license names no device key, so anyone could have written the receipt.
 * - `other-device`: another key signed it; the device's key was lost, or this is not that device.
 * - `other-license`: it is about another license.
 */
export type ReceiptVerdict = 'proven' | 'unprovable' | 'other-device' | 'other-license';

/** Finds a receipt in pasted text and checks it against its own key. Throws `not-a-receipt`, `bad-receipt` or `newer-format`. */
export function parseReceipt(input: string | Uint8Array): Receipt {
  const content = parseToken('RECEIPT', input);
  if (content.length !== 6 || !content.every((part) => typeof part === 'string')) throw damagedToken('RECEIPT');
  const [appName = '', licenseId = '', uid = '', deactivatedAt = '', signedBy = '', encoded = ''] = content;
  const signature = Buffer.from(encoded, 'base64');
  if (!isPoint(signedBy) || !isDateTime(deactivatedAt) || signature.length !== 64) throw damagedToken('RECEIPT');
  const key = { key: keyOfPoint(signedBy), dsaEncoding: 'ieee-p1363' } as const;
  if (!verify('sha256', signedBytes(content.slice(0, 5)), key, signature)) {
    throw damagedToken('RECEIPT', 'has a signature that does not hold');
  }
  return { appName, licenseId, uid, deactivatedAt, signedBy };
}

export function checkReceipt(receipt: Receipt, license: Pick<License, 'id' | 'request'>): ReceiptVerdict {
  if (receipt.licenseId !== license.id) return 'other-license';
  if (!license.request) return 'unprovable';
  return receipt.signedBy === license.request.deviceKey.signing ? 'proven' : 'other-device';
}
