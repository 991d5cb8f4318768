import { createPrivateKey, sign } from 'node:crypto';
import type { DeviceKey } from '../machine/device-key.js';
import type { RefreshCall } from './wire.js';

type Statement = Omit<RefreshCall, 'signature'>;

export function createRefreshCall(statement: Statement, device: DeviceKey): RefreshCall {
  const key = createPrivateKey({ key: device.signing, format: 'jwk' });
  const signature = sign('sha256', refreshBytes(statement), { key, dsaEncoding: 'ieee-p1363' });
  return { ...statement, signature: signature.toString('base64') };
}

/** It holds no time, since a computer with a wrong clock must be able to ask. The label keeps it apart from a receipt. */
export function refreshBytes({ product, licenseId, nonce = '' }: Statement): Buffer {
  return Buffer.from(JSON.stringify(['keyseal-refresh', product, licenseId, nonce]));
}
