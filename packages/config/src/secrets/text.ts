import { cleanTyped, isRecord, KeysealError, quote } from '@keyseal/core';
import { decodeText } from '@keyseal/core/text';
import type { PublicKeyInput } from '@keyseal/licensing';
import type { KeyObject } from 'node:crypto';
import type { Content } from '../document/encoding.js';
import { cannotDecrypt } from '../providers/types.js';
import { keyBytes, rsaPrivateKey, rsaPublicKey } from './keys.js';
import type { PrivateKeyInput } from './keys.js';
import { decryptBlocks, encryptBlocks } from './rsa-blocks.js';

/** `jwe`: hybrid and authenticated. `rsa-blocks`: for .NET programs that already use that form. */
export type SecretFormat = 'jwe' | 'rsa-blocks';

export interface SecretOptions {
  /** Default: `jwe` when encrypting; told from the text when decrypting. */
  format?: SecretFormat | undefined;
}

const HEADER = { alg: 'RSA-OAEP-256', enc: 'A256GCM', typ: 'keyseal-secret-1' } as const;
/** Each block costs a private-key operation. */
const MAX_BLOCKS_TEXT = 512 * 1024;

/**
 * Encrypts text of any length for the holder of an RSA key, as one line of ASCII.
 *
 * @example
 * const stored = await encryptSecret(apiToken, publicKeyPem);
 * const again = await decryptSecret(stored, await openStoredKey('config.key'));
 */
export async function encryptSecret(
  text: string,
  publicKey: PublicKeyInput,
  { format = 'jwe' }: SecretOptions = {},
): Promise<string> {
  const key = rsaPublicKey(publicKey);
  if (checked(format) === 'rsa-blocks') return encryptBlocks(limited(text, MAX_BLOCKS_TEXT), key);
  if (keyBytes(key) < 256) {
    throw new KeysealError(
      'unsupported-key',
      'The key has under 2048 bits. Make a new one with "keyseal secret keygen".',
    );
  }
  const { CompactEncrypt } = await import('jose/jwe/compact/encrypt');
  return new CompactEncrypt(Buffer.from(text)).setProtectedHeader(HEADER).encrypt(key);
}

/** The reverse of {@link encryptSecret}. Throws `cannot-decrypt`, `not-encrypted` or `newer-format`. */
export async function decryptSecret(
  encrypted: Content,
  privateKey: PrivateKeyInput,
  { format }: SecretOptions = {},
): Promise<string> {
  // Mail and editors wrap long lines.
  const text = cleanTyped(decodeText(encrypted)).replace(/\s+/g, '');
  const found = /^[A-Za-z0-9+/=]+$/.test(text) ? 'rsa-blocks' : isJwe(text) ? 'jwe' : undefined;
  if (!found || (format && checked(format) !== found)) {
    const advice = found ? `It looks like ${found}; use that format` : 'Check that it was copied whole';
    throw new KeysealError(
      'not-encrypted',
      `This is not a secret in the ${format ?? 'jwe or rsa-blocks'} format. ${advice}.`,
    );
  }
  if (found === 'rsa-blocks') limited(text, 8 * MAX_BLOCKS_TEXT);
  const key = await rsaPrivateKey(privateKey);
  try {
    return found === 'jwe' ? await decryptJwe(text, key) : decryptBlocks(text, key);
  } catch {
    throw cannotDecrypt('key');
  }
}

async function decryptJwe(text: string, key: KeyObject): Promise<string> {
  const { compactDecrypt } = await import('jose/jwe/compact/decrypt');
  const algorithms = { keyManagementAlgorithms: [HEADER.alg], contentEncryptionAlgorithms: [HEADER.enc] };
  return Buffer.from((await compactDecrypt(text, key, algorithms)).plaintext).toString();
}

function isJwe(text: string): boolean {
  const parts = text.split('.', 6);
  const header = parts.length === 5 ? parseHeader(parts[0] ?? '') : undefined;
  if (!isRecord(header)) return false;
  if (header.typ === HEADER.typ || !String(header.typ).startsWith('keyseal-secret-')) return true;
  throw new KeysealError('newer-format', 'A newer version encrypted this secret. Update this program.');
}

function parseHeader(base64: string): unknown {
  try {
    return JSON.parse(Buffer.from(base64, 'base64url').toString());
  } catch {
    return undefined;
  }
}

function checked(format: string): SecretFormat {
  if (format === 'jwe' || format === 'rsa-blocks') return format;
  throw new KeysealError('unknown-format', `There is no format ${quote(format)}. Use jwe or rsa-blocks.`);
}

function limited(text: string, limit: number): string {
  if (text.length <= limit) return text;
  throw new KeysealError('too-large', `The rsa-blocks format is for up to ${MAX_BLOCKS_TEXT} characters. Use jwe.`);
}
