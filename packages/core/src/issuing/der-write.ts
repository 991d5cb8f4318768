import { TAG } from '../keys/der.js';

export function element(tag: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  const size = digitsOf(content.length, 256);
  const header = content.length < 0x80 ? [tag, ...size] : [tag, 0x80 + size.length, ...size];
  return Buffer.concat([Buffer.from(header), content]);
}

export const NULL: Uint8Array = Uint8Array.of(TAG.null, 0);

export function sequence(...parts: Uint8Array[]): Buffer {
  return element(TAG.sequence, ...parts);
}

export function octets(bytes: Uint8Array): Buffer {
  return element(TAG.octets, bytes);
}

export function integer(value: number): Buffer {
  const digits = digitsOf(value, 256);
  return element(TAG.integer, Buffer.from((digits[0] ?? 0) < 0x80 ? digits : [0, ...digits]));
}

export function oid(dotted: string): Buffer {
  const [first = 0, second = 0, ...rest] = dotted.split('.').map(Number);
  const bytes = [first * 40 + second, ...rest].flatMap((arc) =>
    digitsOf(arc, 128).map((digit, index, all) => (index < all.length - 1 ? digit | 0x80 : digit)),
  );
  return element(TAG.oid, Buffer.from(bytes));
}

function digitsOf(value: number, base: number): number[] {
  return value < base ? [value] : [...digitsOf(Math.floor(value / base), base), value % base];
}
