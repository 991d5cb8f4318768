import { createHash, createPublicKey } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { KeysealError } from '../errors.js';
import { certificateFields, commonName } from './certificate.js';
import type { KeyAlgorithm, PublicKeyInfo } from './types.js';

/** What makecert made by default, so old QLicense products have it. */
const MIN_RSA_BITS = 1024;

/** The algorithm that a key signs with. Throws `unsupported-key` for anything but RSA and ECDSA P-256. */
export function keyAlgorithm(key: KeyObject): KeyAlgorithm {
  if (key.asymmetricKeyType === 'rsa') return 'rsa';
  const curve = key.asymmetricKeyDetails?.namedCurve;
  if (curve === 'prime256v1') return 'ecdsa-p256';
  throw new KeysealError(
    'unsupported-key',
    `A key of the kind ${curve ?? key.asymmetricKeyType ?? key.type} is not supported. Use an RSA or ECDSA P-256 key.`,
  );
}

export function describeKey(publicKey: KeyObject): PublicKeyInfo {
  const algorithm = keyAlgorithm(publicKey);
  const bits = publicKey.asymmetricKeyDetails?.modulusLength ?? 256;
  if (algorithm === 'rsa' && bits < MIN_RSA_BITS) {
    throw new KeysealError('unsupported-key', `An RSA key of ${bits} bits is too short to be safe. Create a new key.`);
  }
  const thumbprint = thumbprintOf(publicKey.export({ type: 'spki', format: 'der' }));
  return { publicKey, algorithm, bits, thumbprint };
}

export function describeCertificate(certificate: Buffer): PublicKeyInfo {
  const subject = commonName(certificateFields(certificate).subject);
  const info = { ...describeKey(keyOfCertificate(certificate)), thumbprint: thumbprintOf(certificate), certificate };
  return subject === undefined ? info : { ...info, subject };
}

export function keyOfCertificate(certificate: Buffer): KeyObject {
  return createPublicKey({ key: certificateFields(certificate).spki, format: 'der', type: 'spki' });
}

/** Not `KeyObject.equals`: given keys of two kinds, it leaves an OpenSSL error behind that fails the next call. */
export function sameKey(one: KeyObject, other: KeyObject): boolean {
  return one.asymmetricKeyType === other.asymmetricKeyType && one.equals(other);
}

function thumbprintOf(der: Buffer): string {
  return createHash('sha1').update(der).digest('hex').toUpperCase();
}
