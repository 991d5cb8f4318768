import { KeysealError } from '@keyseal/core';
import { hkdfSync, randomBytes } from 'node:crypto';
import type { Content } from '../document/encoding.js';
import { AES_GCM } from '../providers/ciphers.js';
import { cannotDecrypt } from '../providers/types.js';

const MAGIC = Buffer.from('KSEALED');
const VERSION = 1;
const SALT_LENGTH = 32;
const HEADER_LENGTH = MAGIC.length + 1 + SALT_LENGTH;
const MIN_SECRET_LENGTH = 16;

/** The largest asset, in bytes. It is held in memory, so that nothing is handed out before all of it is checked. */
export const ASSET_LIMIT = 512 * 1024 * 1024;

/** A new secret for a feature: 256 random bits, as 43 characters of Base64url. */
export function generateSecret(): string {
  return randomBytes(32).toString('base64url');
}

/**
 * Encrypts an asset, so that only a license that carries `secret` opens it.
 *
 * @example
 * await writeFile('reports.sealed', sealAsset(await readFile('reports.json'), secret));
 */
export function sealAsset(asset: Content, secret: string): Buffer {
  requireStrong(secret);
  const plain = typeof asset === 'string' ? Buffer.from(asset) : asset;
  if (plain.length > ASSET_LIMIT) throw new KeysealError('too-large', 'An asset is at most 512 MB. Seal it in parts.');
  const salt = randomBytes(SALT_LENGTH);
  const header = Buffer.concat([MAGIC, Buffer.of(VERSION), salt]);
  return Buffer.concat([header, AES_GCM.encrypt(keyFromSecret(secret, salt, 'asset'), plain, header)]);
}

/**
 * Opens a sealed asset with a secret, or with whichever of several fits. Throws `cannot-decrypt`, `not-sealed` or `newer-format`.
 *
 * @example
 * show(openAsset(await readFile('reports.sealed'), await activation.secrets('Reports')));
 */
export function openAsset(sealed: Uint8Array, secret: string | readonly string[]): Buffer {
  if (!isSealedAsset(sealed))
    throw new KeysealError('not-sealed', 'This is not a sealed asset. Choose the right file.');
  if ((sealed[MAGIC.length] ?? 0) > VERSION) {
    throw new KeysealError('newer-format', 'A newer version sealed this asset. Update this program.');
  }
  const header = sealed.subarray(0, HEADER_LENGTH);
  for (const candidate of [secret].flat()) {
    const key = keyFromSecret(candidate, header.subarray(MAGIC.length + 1), 'asset');
    const plain = AES_GCM.decrypt(key, sealed.subarray(HEADER_LENGTH), header);
    if (plain) return plain;
  }
  throw cannotDecrypt('secret');
}

/** Whether bytes begin as a sealed asset does. */
export function isSealedAsset(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

export function keyFromSecret(secret: string, salt: Uint8Array, purpose: 'asset' | 'section'): Uint8Array {
  // A secret that was kept in a file usually ends with a line break.
  return new Uint8Array(hkdfSync('sha256', secret.trim(), salt, `keyseal ${purpose} ${VERSION}`, AES_GCM.keyLength));
}

/** A secret is not stretched as a passphrase is, so a short one could be guessed. */
export function requireStrong(secret: string): void {
  if (secret.trim().length >= MIN_SECRET_LENGTH) return;
  throw new KeysealError(
    'weak-secret',
    `A secret needs at least ${MIN_SECRET_LENGTH} random characters. Make one with "keyseal secret generate".`,
  );
}
