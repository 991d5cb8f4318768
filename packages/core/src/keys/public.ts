import { createPublicKey, KeyObject } from 'node:crypto';
import { KeysealError } from '../errors.js';
import { issuersAmong } from './certificate.js';
import { describeCertificate, describeKey, sameKey } from './describe.js';
import { asKeyError } from './errors.js';
import { findKeyParts } from './parts.js';
import type { KeyPart } from './parts.js';
import { formatRsaXml } from './rsa-xml.js';
import type { PublicKeyInfo, PublicKeyInput } from './types.js';

export { keyAlgorithm } from './describe.js';
export { normalizeThumbprint } from './thumbprint.js';

/**
 * Reads a certificate (DER, PEM or Base64), a PEM public key or RSAKeyValue XML. Of a chain, it reads the end
 * certificate. Throws `not-a-key`, `unsupported-key`, `several-keys` or `private-key-given`.
 *
 * @example
 * const { thumbprint, subject } = readPublicKey(readFileSync('LicenseVerify.cer'));
 */
export function readPublicKey(input: PublicKeyInput): PublicKeyInfo {
  const keys = read(input, withoutIssuers);
  const [first, ...others] = keys;
  if (first && others.every(({ publicKey }) => sameKey(publicKey, first.publicKey))) return first;
  const list = keys.map(({ thumbprint }) => thumbprint);
  throw new KeysealError(
    'several-keys',
    `There are several keys here (${list.join(', ')}). Give a file with only one.`,
  );
}

/** Like {@link readPublicKey}, for every certificate and public key of a bundle. */
export function readPublicKeys(input: PublicKeyInput): PublicKeyInfo[] {
  return read(input, (parts) => parts);
}

/** The public half of a key, as PEM (SPKI) or as .NET's RSAKeyValue XML. */
export function formatPublicKey(key: KeyObject | { publicKey: KeyObject }, format: 'pem' | 'xml'): string {
  const given = 'publicKey' in key ? key.publicKey : key;
  const publicKey = given.type === 'private' ? createPublicKey(given) : given;
  return format === 'xml' ? formatRsaXml(publicKey) : publicKey.export({ type: 'spki', format: 'pem' }).toString();
}

function read(input: PublicKeyInput, select: (parts: KeyPart[]) => KeyPart[]): PublicKeyInfo[] {
  if (input instanceof KeyObject) {
    if (input.type === 'private') throw privateKeyGiven('a private key');
    return [describeKey(input)];
  }
  try {
    return select(findKeyParts(input)).map(describePart);
  } catch (error) {
    throw asKeyError(error);
  }
}

function withoutIssuers(parts: KeyPart[]): KeyPart[] {
  const issuers = issuersAmong(parts.flatMap((part) => (part.kind === 'certificate' ? [part.der] : [])));
  return parts.filter((part) => part.kind !== 'certificate' || !issuers.has(part.der));
}

function describePart(part: KeyPart): PublicKeyInfo {
  if (part.kind === 'certificate') return describeCertificate(part.der);
  if (part.kind === 'public') return describeKey(createPublicKey(part.source));
  throw privateKeyGiven(part.kind === 'pfx' ? 'a PFX file, made to hold a private key' : 'a private key');
}

function privateKeyGiven(what: string): KeysealError {
  return new KeysealError(
    'private-key-given',
    `This is ${what}, and must stay secret. Use its certificate (.cer) here; "keyseal key export" writes one.`,
  );
}
