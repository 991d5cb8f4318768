import { isUtf8 } from 'node:buffer';

export type TextEncodingName = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252';

export interface DetectedEncoding {
  encoding: TextEncodingName;
  /** Length of the byte-order mark; 0 without one. */
  bomLength: number;
}

const MARKS: ReadonlyArray<[TextEncodingName, number[]]> = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** Windows-1252 from 0x80 to 0x9F. Some Node 20 releases decode that range as Latin-1. */
export const WINDOWS_1252_HIGH = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** The byte-order mark decides; then the zero bytes of UTF-16; then valid UTF-8; else Notepad's "ANSI". */
export function detectEncoding(bytes: Uint8Array): DetectedEncoding {
  for (const [encoding, mark] of MARKS) {
    if (mark.every((byte, index) => bytes[index] === byte)) return { encoding, bomLength: mark.length };
  }
  return { encoding: unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252'), bomLength: 0 };
}

/** The text of a file as any common editor saved it, without a byte-order mark. */
export function decodeText(input: string | Uint8Array): string {
  if (typeof input === 'string') return input.replace(/^\uFEFF+/, '');
  const { encoding, bomLength } = detectEncoding(input);
  const body = Buffer.from(input.buffer, input.byteOffset + bomLength, input.byteLength - bomLength);
  return decodeText(decodeAs(encoding, body));
}

function decodeAs(encoding: TextEncodingName, body: Buffer): string {
  switch (encoding) {
    case 'utf-8':
    case 'utf-16le':
      return body.toString(encoding);
    case 'utf-16be':
      return Buffer.from(body.subarray(0, body.length & ~1))
        .swap16()
        .toString('utf-16le');
    case 'windows-1252':
      return fromWindows1252(body);
    default:
      return fromUtf32(body, encoding === 'utf-32le');
  }
}

// These two fill a buffer, because a string for each character would hold the event loop too long on a large file.
function fromWindows1252(body: Buffer): string {
  const table = Uint16Array.from({ length: 256 }, (_, byte) => WINDOWS_1252_HIGH.charCodeAt(byte - 0x80) || byte);
  const units = new Uint16Array(body.length);
  for (let index = 0; index < units.length; index += 1) units[index] = table[body[index] as number] as number;
  return Buffer.from(units.buffer).toString('utf-16le');
}

function fromUtf32(body: Buffer, isLittleEndian: boolean): string {
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  const units = new Uint16Array(body.length >> 1);
  let length = 0;
  for (let at = 0; at + 4 <= body.length; at += 4) {
    const point = view.getUint32(at, isLittleEndian);
    if (point > 0xffff && point <= 0x10ffff) {
      units[length++] = 0xd7c0 + (point >> 10);
      units[length++] = 0xdc00 + (point & 0x3ff);
    } else units[length++] = point > 0xffff ? 0xfffd : point;
  }
  return Buffer.from(units.buffer, 0, length * 2).toString('utf-16le');
}

function unmarkedUtf16(bytes: Uint8Array): TextEncodingName | undefined {
  const pairs = Math.min(bytes.length, 512) >> 1;
  let even = 0;
  let odd = 0;
  for (let pair = 0; pair < pairs; pair += 1) {
    if (bytes[pair * 2] === 0) even += 1;
    if (bytes[pair * 2 + 1] === 0) odd += 1;
  }
  if (odd > pairs / 4 && odd > even * 4) return 'utf-16le';
  if (even > pairs / 4 && even > odd * 4) return 'utf-16be';
  return undefined;
}
