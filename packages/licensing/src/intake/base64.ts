const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const FULL_WIDTH_OFFSET = 0xfee0;

/** For each UTF-16 unit, its Base64 character, or 0. */
const CHARACTERS = new Uint8Array(0x10000);
for (const code of Buffer.from(ALPHABET)) CHARACTERS[code] = CHARACTERS[code + FULL_WIDTH_OFFSET] = code;

/** Two views of one small scratch area. */
const units = new Uint16Array(16 * 1024);
const bytes = Buffer.from(units.buffer);

/** Keeps the Base64 alphabet alone, which drops line breaks, quote marks, invisible characters and padding. */
export function base64Characters(text: string): string {
  // A table, because a pattern's cost would depend on how many gaps the text has.
  let characters = '';
  for (let at = 0; at < text.length; at += units.length) {
    const count = bytes.write(text.slice(at, at + units.length), 'utf16le') / 2;
    characters += bytes.toString('latin1', 0, packCharacters(count));
  }
  return characters;
}

function packCharacters(count: number): number {
  let length = 0;
  for (let index = 0; index < count; index += 1) {
    const character = CHARACTERS[units[index] as number] as number;
    bytes[length] = character;
    length += (character + 255) >> 8;
  }
  return length;
}

/** The Base64 characters that stand for a text whatever is around it, when `offset` bytes of a group of three precede it. */
export function base64Mark(text: string, offset = 0): string {
  const encoded = Buffer.from(' '.repeat(offset) + text).toString('base64');
  return encoded.slice(Math.ceil((offset * 8) / 6), Math.floor(((offset + text.length) * 8) / 6));
}
