import { closeSync, openSync, readSync } from 'node:fs';
import { isKeysealError, KeysealError } from '../errors.js';
import { fileError, systemCode } from './errors.js';

const CHUNK_BYTES = 64 * 1024;
/** Shared, because a new one for each small file keeps a server's garbage collector busy. */
let scratch: Buffer | undefined;
export const DEFAULT_FILE_LIMIT = 4 * 1024 * 1024;

/** Reads a file or a descriptor, stopping soon after `limit` bytes, so that the caller can tell it is too large. */
export function readUpTo(source: string | number, limit: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = typeof source === 'number' ? source : openSync(source, 'r');
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limit;) {
      const chunk = readChunk(descriptor);
      if (chunk.length === 0) break;
      chunks.push(chunk);
      total += chunk.length;
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw fileError('read', nameOf(source), error);
  } finally {
    if (typeof source === 'string' && descriptor !== undefined) closeSync(descriptor);
  }
}

/** Reads a whole file, and refuses one past `limit` bytes with `too-large`. */
export function readLimited(source: string | number, limit: number = DEFAULT_FILE_LIMIT): Buffer {
  const bytes = readUpTo(source, limit);
  if (bytes.length <= limit) return bytes;
  const size = `${Math.round((limit / 1024 / 1024) * 10) / 10} MB`;
  throw new KeysealError(
    'too-large',
    `Cannot read ${nameOf(source)}: it is larger than ${size}. Is it the right file?`,
  );
}

export function readIfPresent(path: string, limit: number = DEFAULT_FILE_LIMIT): Buffer | undefined {
  try {
    return readUpTo(path, limit);
  } catch (error) {
    if (isKeysealError(error, 'file-missing')) return undefined;
    throw error;
  }
}

function nameOf(source: string | number): string {
  return typeof source === 'string' ? source : 'standard input';
}

function readChunk(descriptor: number): Buffer {
  scratch ??= Buffer.allocUnsafe(CHUNK_BYTES);
  for (;;) {
    try {
      const read = scratch.subarray(0, readSync(descriptor, scratch));
      const chunk = Buffer.from(read);
      read.fill(0);
      return chunk;
    } catch (error) {
      if (systemCode(error) === 'EOF') return Buffer.alloc(0);
      // A terminal or pipe may be non-blocking.
      if (systemCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}
