import { expect, test } from 'vitest';
import { decodeText } from '../src/text/decode.js';

test('reads Windows-1252 with its own characters from 0x80 to 0x9F', () => {
  expect(decodeText(Buffer.from([0x41, 0x7f, 0x80, 0x93, 0x9f, 0xa0, 0xfc]))).toBe('A\x7f€“Ÿ\u00a0ü');
});

test('reads UTF-32 in both byte orders, beyond the first plane too', () => {
  const little = Buffer.from(Uint32Array.from([0xfeff, 0x41, 0x540d, 0x1f3a8, 0x10ffff, 0x110000]).buffer);
  for (const bytes of [little, Buffer.from(little).swap32()]) expect(decodeText(bytes)).toBe('A名🎨\u{10ffff}\ufffd');
});
