import { fileError } from '@keyseal/core/files';
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import type { Content } from '../document/encoding.js';

export const MANIFEST_FORMAT = { namespace: 'urn:keyseal:manifest', version: '1' } as const;

export function digestOf(content: Content): string {
  return createHash('sha256').update(content).digest('base64');
}

/** Reads in pieces, because a shipped file may be larger than memory. */
export function digestOfFile(path: string): string {
  const hash = createHash('sha256');
  const piece = Buffer.allocUnsafe(256 * 1024);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let size; (size = readSync(descriptor, piece)) > 0;) hash.update(piece.subarray(0, size));
    return hash.digest('base64');
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
