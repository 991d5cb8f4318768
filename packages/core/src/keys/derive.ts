import { hash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { KeysealError } from '../errors.js';
import { integerOf } from './der.js';
import type { Der } from './der.js';

const MAX_ITERATIONS = 10_000_000;
const ROUNDS_PER_TURN = 2048;

/** What RFC 7292 derives bytes for. */
export const PURPOSE = { key: 1, iv: 2, mac: 3 } as const;

export interface Derivation {
  digest: string;
  salt: Buffer;
  iterations: number;
}

export function iterationsOf(element: Der): number {
  const count = integerOf(element);
  if (count < 1) throw new RangeError('The iteration count is zero');
  if (count > MAX_ITERATIONS) throw tooCostly();
  return count;
}

export function tooCostly(): KeysealError {
  return new KeysealError(
    'unsupported-key',
    'The key file would take too long to open (the limit is 10,000,000 iterations). Export it again with fewer.',
  );
}

/** Hashes a hash over and over, and lets the event loop run in between. */
export async function iteratedHash(digest: string, input: Buffer, iterations: number): Promise<Buffer> {
  const value = hash(digest, input, 'buffer');
  for (let round = 1; round < iterations; round += 1) {
    // A string result costs far less than a new Buffer each round.
    value.write(hash(digest, value, 'binary'), 'binary');
    if (round % ROUNDS_PER_TURN === 0) await nextTurn();
  }
  return value;
}

/** The key derivation of RFC 7292, appendix B.2. Node has none, and node-forge's blocks for seconds. */
export async function derivePkcs12(
  password: Buffer,
  { digest, salt, iterations }: Derivation,
  purpose: number,
  length: number,
): Promise<Buffer> {
  const block = /^sha(384|512)/.test(digest) ? 128 : 64;
  const stretch = (bytes: Buffer): Buffer =>
    bytes.length === 0 ? bytes : Buffer.alloc(Math.ceil(bytes.length / block) * block, bytes);
  const state = Buffer.concat([Buffer.alloc(block, purpose), stretch(salt), stretch(password)]);
  let output = Buffer.alloc(0);
  while (output.length < length) {
    const piece = await iteratedHash(digest, state, iterations);
    output = Buffer.concat([output, piece]);
    const addend = stretch(piece);
    for (let start = block; start < state.length; start += block) {
      for (let index = block - 1, carry = 1; index >= 0; index -= 1, carry >>= 8) {
        carry += state.readUInt8(start + index) + addend.readUInt8(index);
        state[start + index] = carry & 0xff;
      }
    }
  }
  return output.subarray(0, length);
}
