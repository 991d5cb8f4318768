// The form that many .NET programs use with RSACryptoServiceProvider: OAEP with SHA-1, and bytes in CryptoAPI's order.
import { privateDecrypt, publicEncrypt } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { keyBytes } from './keys.js';

const OAEP_OVERHEAD = 42;

export function encryptBlocks(text: string, key: KeyObject): string {
  const bytes = Buffer.from(text, 'utf-16le');
  const size = keyBytes(key) - OAEP_OVERHEAD;
  // A last block is written even if it is empty.
  return Array.from({ length: Math.floor(bytes.length / size) + 1 }, (_, index) =>
    publicEncrypt(key, bytes.subarray(index * size, (index + 1) * size))
      .reverse()
      .toString('base64'),
  ).join('');
}

/** Throws for a wrong key or a damaged block. */
export function decryptBlocks(encrypted: string, key: KeyObject): string {
  const length = Math.ceil(keyBytes(key) / 3) * 4;
  const blocks = Array.from({ length: Math.ceil(encrypted.length / length) }, (_, index) =>
    privateDecrypt(key, Buffer.from(encrypted.slice(index * length, (index + 1) * length), 'base64').reverse()),
  );
  // Only the last block is short, which shows a text that was cut between two blocks.
  if (blocks.at(-1)?.length === keyBytes(key) - OAEP_OVERHEAD) throw new Error('The last block is missing.');
  return Buffer.concat(blocks).toString('utf-16le');
}
