import { createPrivateKey, sign } from 'node:crypto';
import { formatToken } from '../intake/token.js';
import { publicHalf } from './device-key.js';
import type { DeviceKey } from './device-key.js';

/** A device's statement that it has given a license up. */
export interface Receipt {
  appName: string;
  licenseId: string;
  uid: string;
  deactivatedAt: string;
  /** The public key that signed it. */
  signedBy: string;
}

export function createReceipt(facts: Omit<Receipt, 'signedBy'>, device: DeviceKey): string {
  const statement = [facts.appName, facts.licenseId, facts.uid, facts.deactivatedAt, publicHalf(device).signing];
  const key = createPrivateKey({ key: device.signing, format: 'jwk' });
  const signature = sign('sha256', signedBytes(statement), { key, dsaEncoding: 'ieee-p1363' });
  return formatToken('RECEIPT', [...statement, signature.toString('base64')]);
}

export function signedBytes(statement: readonly string[]): Buffer {
  return Buffer.from(JSON.stringify(['keyseal-receipt', ...statement]));
}
