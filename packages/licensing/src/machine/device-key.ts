import { createPrivateKey, createPublicKey, ECDH, generateKeyPairSync } from 'node:crypto';
import type { JsonWebKey, KeyObject } from 'node:crypto';
import type { DevicePublicKey } from './types.js';

const UNCOMPRESSED = 4;

/** One P-256 key signs receipts and another opens sealed secrets, so that no key serves two purposes. */
export interface DeviceKey {
  signing: JsonWebKey;
  sealing: JsonWebKey;
}

export function generateDeviceKey(): DeviceKey {
  return { signing: generateJwk(), sealing: generateJwk() };
}

// By way of DER, because Node deadlocks if it collects the generator while that generator's key is exported as a JWK.
function generateJwk(): JsonWebKey {
  const { privateKey } = generateKeyPairSync('ec', {
    namedCurve: 'prime256v1',
    publicKeyEncoding: { type: 'spki', format: 'der' },
    privateKeyEncoding: { type: 'sec1', format: 'der' },
  });
  return createPrivateKey({ key: privateKey, type: 'sec1', format: 'der' }).export({ format: 'jwk' });
}

export function publicHalf({ signing, sealing }: DeviceKey): DevicePublicKey {
  return { signing: pointOf(signing), sealing: pointOf(sealing) };
}

export function jwkOfPoint(point: string): JsonWebKey {
  const bytes = Buffer.from(point, 'base64');
  const [x, y] = [bytes.subarray(1, 33), bytes.subarray(33)].map((half) => half.toString('base64url'));
  return { kty: 'EC', crv: 'P-256', x, y };
}

export function keyOfPoint(point: string): KeyObject {
  return createPublicKey({ key: jwkOfPoint(point), format: 'jwk' });
}

export function isDevicePublicKey(candidate: Record<keyof DevicePublicKey, unknown>): candidate is DevicePublicKey {
  return isPoint(candidate.signing) && isPoint(candidate.sealing);
}

export function isPoint(candidate: unknown): candidate is string {
  if (typeof candidate !== 'string' || !/^B[A-Za-z0-9+/]{86}=$/.test(candidate)) return false;
  try {
    // Throws for a point off the curve, at a fraction of the cost of importing the key.
    ECDH.convertKey(Buffer.from(candidate, 'base64').fill(UNCOMPRESSED, 0, 1), 'prime256v1');
    return true;
  } catch {
    return false;
  }
}

function pointOf({ x = '', y = '' }: JsonWebKey): string {
  const halves = [x, y].map((half) => Buffer.from(half, 'base64url'));
  return Buffer.concat([Buffer.of(UNCOMPRESSED), ...halves]).toString('base64');
}
