import { KeysealError } from '@keyseal/core';
import { createHash } from 'node:crypto';
import { base64Characters } from './base64.js';
import { ALLOWANCES, Budget } from './budget.js';
import { limitedText } from './limit.js';
import { readingsOf } from './mail.js';

/** The checksummed texts that a customer sends to the vendor. */
export type TokenKind = 'REQUEST' | 'RECEIPT';

const VERSION = '1';
const CHECKSUM_BYTES = 6;
const NOUNS: Record<TokenKind, string> = { REQUEST: 'activation request', RECEIPT: 'deactivation receipt' };

/** `KEYSEAL-<kind>-1:` and the Base64 of a two-byte length, JSON and a checksum. The length finds its end in a mail. */
export function formatToken(kind: TokenKind, content: readonly unknown[]): string {
  const json = Buffer.from(JSON.stringify(content));
  const length = Buffer.alloc(2);
  length.writeUInt16BE(json.length);
  return `KEYSEAL-${kind}-${VERSION}:${Buffer.concat([length, json, checksum(json)]).toString('base64')}`;
}

/** The kind of token that a text holds. A receipt goes first, since its mail may quote the request. */
export function tokenIn(text: string): TokenKind | undefined {
  const characters = base64Characters(text);
  return (['RECEIPT', 'REQUEST'] as const).find((kind) => characters.includes(`KEYSEAL${kind}`));
}

export function parseToken(kind: TokenKind, input: string | Uint8Array): unknown[] {
  return parseTokens(kind, input)[0];
}

/** The sound tokens of a text, in their order. */
export function parseTokens(kind: TokenKind, input: string | Uint8Array): [unknown[], ...unknown[][]] {
  const text = limitedText(input);
  let failure: KeysealError | undefined;
  for (const reading of readingsOf(text, new Budget(ALLOWANCES.inTurns))) {
    if (reading === undefined) continue;
    const decoded = base64Characters(reading)
      .split(`KEYSEAL${kind}`, 9)
      .slice(1)
      .map((piece) => decodePiece(kind, piece));
    const [first, ...others] = decoded.filter((content) => Array.isArray(content));
    if (first) return [first, ...others];
    failure ??= decoded[0] as KeysealError | undefined;
  }
  const article = kind === 'REQUEST' ? 'an' : 'a';
  const cause = `This is not ${article} ${NOUNS[kind]}, which starts with KEYSEAL-${kind}. Ask the customer to copy it again.`;
  throw failure ?? new KeysealError(`not-a-${kind.toLowerCase()}`, cause);
}

export function damagedToken(kind: TokenKind, cause = 'was changed on its way'): KeysealError {
  return new KeysealError(
    `bad-${kind.toLowerCase()}`,
    `The ${NOUNS[kind]} ${cause}. Ask the customer to send it again, as a file.`,
  );
}

function decodePiece(kind: TokenKind, piece: string): unknown[] | KeysealError {
  if (/^[2-9]/.test(piece)) {
    return new KeysealError('newer-format', `A newer Keyseal wrote this ${NOUNS[kind]}. Update Keyseal to read it.`);
  }
  const bytes = Buffer.from(piece.slice(VERSION.length), 'base64');
  const end = bytes.length < 2 ? Infinity : 2 + bytes.readUInt16BE();
  if (bytes.length < end + CHECKSUM_BYTES) return damagedToken(kind, 'is cut off: its end is missing');
  const json = bytes.subarray(2, end);
  if (!checksum(json).equals(bytes.subarray(end, end + CHECKSUM_BYTES))) return damagedToken(kind);
  try {
    const content: unknown = JSON.parse(json.toString());
    return Array.isArray(content) ? content : damagedToken(kind);
  } catch {
    return damagedToken(kind);
  }
}

function checksum(json: Buffer): Buffer {
  return createHash('sha256').update(json).digest().subarray(0, CHECKSUM_BYTES);
}
