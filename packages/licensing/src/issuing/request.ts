import { damagedToken, parseToken, parseTokens } from '../intake/token.js';
import { isDevicePublicKey } from '../machine/device-key.js';
import { FINGERPRINT_READINGS } from '../machine/fingerprint.js';
import type { ActivationRequest, Fingerprint } from '../machine/types.js';
import { isUid, parseUid } from '../machine/uid-text.js';

/** Finds an activation request in pasted text. Throws `not-a-request`, `bad-request` or `newer-format`. */
export function parseRequest(input: string | Uint8Array): ActivationRequest {
  return requestOf(parseToken('REQUEST', input));
}

/** All the requests in a text, such as a mail that quotes an earlier one. Throws as `parseRequest` does. */
export function parseRequests(input: string | Uint8Array): ActivationRequest[] {
  return parseTokens('REQUEST', input).map(requestOf);
}

function requestOf([appName, uid, hashes, signing, sealing]: unknown[]): ActivationRequest {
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
