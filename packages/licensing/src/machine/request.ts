import { damagedToken, formatToken, parseToken } from '../intake/token.js';
import { isDevicePublicKey } from './device-key.js';
import { FINGERPRINT_READINGS, fingerprintOf } from './fingerprint.js';
import type { ActivationRequest, DevicePublicKey, Fingerprint, Hardware } from './types.js';
import { isUid, parseUid } from './uid-text.js';
import { computeUid } from './uid.js';

export function createRequest(appName: string, hardware: Hardware, deviceKey: DevicePublicKey): ActivationRequest {
  return { appName, uid: computeUid(appName, hardware), fingerprint: fingerprintOf(appName, hardware), deviceKey };
}

/** The text that a customer sends to the vendor. It holds no raw serial number. */
export function formatRequest({ appName, uid, fingerprint, deviceKey }: ActivationRequest): string {
  const hashes = FINGERPRINT_READINGS.map((reading) => fingerprint[reading] ?? '');
  return formatToken('REQUEST', [appName, uid, hashes, deviceKey.signing, deviceKey.sealing]);
}

/** Finds an activation request in pasted text. Throws `not-a-request`, `bad-request` or `newer-format`. */
export function parseRequest(input: string | Uint8Array): ActivationRequest {
  const [appName, uid, hashes, signing, sealing] = parseToken('REQUEST', input);
  const deviceKey = { signing, sealing };
  const isHash = (hash: unknown): boolean => typeof hash === 'string' && /^([A-Za-z0-9+/]{16})?$/.test(hash);
  if (typeof appName !== 'string' || typeof uid !== 'string' || !isUid(uid) || !isDevicePublicKey(deviceKey)) {
    throw damagedToken('REQUEST');
  }
  if (!Array.isArray(hashes) || hashes.length !== FINGERPRINT_READINGS.length || !hashes.every(isHash)) {
    throw damagedToken('REQUEST');
  }
  const fingerprint: Fingerprint = {};
  FINGERPRINT_READINGS.forEach((reading, index) => {
    if (hashes[index]) fingerprint[reading] = hashes[index] as string;
  });
  return { appName, uid: parseUid(uid), fingerprint, deviceKey };
}
