import { KeysealError } from '@keyseal/core';
import { readPrivateKey } from '@keyseal/core/keys';
import { readProtectedFile, writeProtectedFile } from '@keyseal/core/protection';
import { readPublicKey, systemProtector } from '@keyseal/licensing';
import type { Protector, PublicKeyInput } from '@keyseal/licensing';
import { createPublicKey, generateKeyPair, KeyObject } from 'node:crypto';
import { promisify } from 'node:util';

/** A private key as PEM, DER or RSAKeyValue XML with no password; a key object; or anything that has one. */
export type PrivateKeyInput = string | Uint8Array | KeyObject | { privateKey: KeyObject };

export interface StoredKey {
  privateKey: KeyObject;
  /** `formatPublicKey` of `@keyseal/licensing` writes it as PEM or RSAKeyValue XML. */
  publicKey: KeyObject;
}

/**
 * Makes an RSA-3072 pair for encryption, and stores the private half under the operating system's protection.
 * It never replaces a file. `protector` in the result says what guards it: `owner-only` means file permissions alone.
 *
 * @example
 * const { publicKey } = await createStoredKey('config.key');
 */
export async function createStoredKey(path: string, protector?: Protector): Promise<StoredKey & { protector: string }> {
  const pair = await promisify(generateKeyPair)('rsa', { modulusLength: 3072 });
  const guard = protector ?? (await systemProtector());
  await writeProtectedFile(path, pair.privateKey.export({ type: 'pkcs8', format: 'der' }), guard, { exclusive: true });
  return { ...pair, protector: guard.name };
}

/** Opens the file that {@link createStoredKey} wrote. */
export async function openStoredKey(path: string, protector?: Protector): Promise<StoredKey> {
  const { privateKey, publicKey } = await readPrivateKey(
    await readProtectedFile(path, protector ?? (await systemProtector())),
  );
  return { privateKey, publicKey };
}

export async function rsaPrivateKey(input: PrivateKeyInput): Promise<KeyObject> {
  const opened = typeof input === 'string' || input instanceof Uint8Array ? await readPrivateKey(input) : input;
  const key = opened instanceof KeyObject ? opened : opened.privateKey;
  if (key.type === 'private') return requireRsa(key);
  throw new KeysealError(
    'no-private-key',
    'This is only the public half of the key. Decrypting needs the private key.',
  );
}

export function rsaPublicKey(input: PublicKeyInput): KeyObject {
  return requireRsa(readPublicKey(input).publicKey);
}

export async function publicHalfOf(input: PrivateKeyInput): Promise<KeyObject> {
  return createPublicKey(await rsaPrivateKey(input));
}

export function keyBytes(key: KeyObject): number {
  return Math.ceil((key.asymmetricKeyDetails?.modulusLength ?? 0) / 8);
}

function requireRsa(key: KeyObject): KeyObject {
  if (key.asymmetricKeyType === 'rsa') return key;
  throw new KeysealError('unsupported-key', 'Encryption needs an RSA key. Make one with "keyseal secret keygen".');
}
