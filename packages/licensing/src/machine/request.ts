import { formatToken } from '../intake/token.js';
import { FINGERPRINT_READINGS, fingerprintOf } from './fingerprint.js';
import type { ActivationRequest, DevicePublicKey, Hardware } from './types.js';
import { computeUid } from './uid.js';

export function createRequest(appName: string, hardware: Hardware, deviceKey: DevicePublicKey): ActivationRequest {
  return { appName, uid: computeUid(appName, hardware), fingerprint: fingerprintOf(appName, hardware), deviceKey };
}

/** The text that a customer sends to the vendor. It holds no raw serial number. */
export function formatRequest({ appName, uid, fingerprint, deviceKey }: ActivationRequest): string {
  const hashes = FINGERPRINT_READINGS.map((reading) => fingerprint[reading] ?? '');
  return formatToken('REQUEST', [appName, uid, hashes, deviceKey.signing, deviceKey.sealing]);
}
