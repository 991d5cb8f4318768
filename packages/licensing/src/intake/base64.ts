const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const FULL_WIDTH_OFFSET = 0xfee0;

/** For each UTF-16 unit, its Base64 character, or 0. */
const CHARACTERS = new Uint8Array(0x10000);
for (const code of Buffer.from(ALPHABET)) CHARACTERS[code] = CHARACTERS[code + FULL_WIDTH_OFFSET] = code;

/** Keeps the Base64 alphabet alone, which drops line breaks, quote marks, invisible characters and padding. */
export function base64Characters(text: string): string {
  // A table, because a pattern's cost would depend on how many gaps the text has.
  const bytes = Buffer.from(text, 'utf16le');
  const units = new Uint16Array(bytes.buffer, bytes.byteOffset, text.length);
  return bytes.toString('latin1', 0, packCharacters(units, bytes));
}

function packCharacters(units: Uint16Array, target: Uint8Array): number {
  let length = 0;
  for (let index = 0; index < units.length; index += 1) {
    const character = CHARACTERS[units[index] as number] as number;
    target[length] = character;
    length += (character + 255) >> 8;
  }
  return length;
}

/** The Base64 characters that stand for a text whatever is around it, when `offset` bytes of a group of three precede it. */
export function base64Mark(text: string, offset = 0): string {
  const encoded = Buffer.from(' '.repeat(offset) + text).toString('base64');
  return encoded.slice(Math.ceil((offset * 8) / 6), Math.floor(((offset + text.length) * 8) / 6));
}
