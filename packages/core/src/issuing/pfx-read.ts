import { createHmac, hash } from 'node:crypto';
import { child, children, integerOf, octetsOf, oidOf, readDer } from '../keys/der.js';
import type { Der } from '../keys/der.js';
import { derivePkcs12, iterationsOf, PURPOSE } from '../keys/derive.js';
import type { Derivation } from '../keys/derive.js';
import { decryptPkcs8, decryptSequence, digestOf, readKeyDerivation, readScheme } from '../keys/encryption.js';
import type { Ciphers } from '../keys/encryption.js';
import { notAKey, unsupportedEncryption } from '../keys/errors.js';
import { OID } from '../keys/oids.js';
import type { KeyPart } from '../keys/parts.js';
import type { Secret, Unlock } from '../keys/password.js';
import { loadRc2Ciphers } from './rc2.js';

/** The keys and certificates of a PKCS#12 file (RFC 7292). */
export async function readPfx(pfx: Der, unlock: Unlock): Promise<KeyPart[]> {
  const [, , macData] = children(pfx);
  if (integerOf(child(pfx, 0)) !== 3) throw notAKey();
  const content = octetsOf(child(pfx, 1, 1, 0));
  if (macData) {
    const expected = octetsOf(child(macData, 0, 1));
    await unlock(async (secret) => (await macOf(content, macData, secret)).equals(expected) || undefined);
  }
  const parts: KeyPart[] = [];
  for (const safe of children(readDer(content))) {
    for (const bag of children(await openSafe(safe, unlock))) parts.push(...(await openBag(bag, unlock)));
  }
  return parts;
}

export async function pkcs12Mac(content: Buffer, password: Buffer, derivation: Derivation): Promise<Buffer> {
  const key = await derivePkcs12(password, derivation, PURPOSE.mac, hash(derivation.digest, '', 'buffer').length);
  return createHmac(derivation.digest, key).update(content).digest();
}

async function macOf(content: Buffer, macData: Der, { utf8, bmp }: Secret): Promise<Buffer> {
  const algorithm = child(macData, 0, 0);
  if (oidOf(child(algorithm, 0)) === OID.pbmac1) {
    // RFC 9579, which OpenSSL writes from 3.4 on when asked to.
    const derivation = child(algorithm, 1, 0);
    const length = integerOf(child(derivation, 1, 2));
    if (length > 128) throw notAKey();
    const key = await readKeyDerivation(derivation)(utf8, length);
    return createHmac(digestOf(child(algorithm, 1, 1)), key)
      .update(content)
      .digest();
  }
  const [, , count] = children(macData);
  const iterations = count ? iterationsOf(count) : 1;
  return pkcs12Mac(content, bmp, { digest: digestOf(algorithm), salt: octetsOf(child(macData, 1)), iterations });
}

async function openSafe(safe: Der, unlock: Unlock): Promise<Der> {
  const type = oidOf(child(safe, 0));
  if (type === OID.data) return readDer(octetsOf(child(safe, 1, 0)));
  if (type !== OID.encryptedData) throw unsupportedEncryption(type);
  const encrypted = child(safe, 1, 0, 1);
  const algorithm = child(encrypted, 1);
  return decryptSequence(readScheme(algorithm, await oldCiphers(algorithm)), octetsOf(child(encrypted, 2)), unlock);
}

async function openBag(bag: Der, unlock: Unlock): Promise<KeyPart[]> {
  const value = child(bag, 1, 0);
  const key = ({ bytes }: Der): KeyPart => ({ kind: 'private', source: { key: bytes, format: 'der', type: 'pkcs8' } });
  switch (oidOf(child(bag, 0))) {
    case OID.keyBag:
      return [key(value)];
    case OID.shroudedKeyBag:
      return [key(await decryptPkcs8(value, unlock, await oldCiphers(child(value, 0))))];
    case OID.certificateBag:
      return [{ kind: 'certificate', der: octetsOf(child(value, 1, 0)) }];
    default:
      return [];
  }
}

async function oldCiphers(algorithm: Der): Promise<Ciphers> {
  const id = oidOf(child(algorithm, 0));
  return id === OID.pbes2 || id === OID.sha1And3Des ? {} : loadRc2Ciphers();
}
