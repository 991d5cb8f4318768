import { KeysealError, quote } from '@keyseal/core';
import { decodeText, detectEncoding, lineInUnknownCodePage } from '@keyseal/core/text';

/** A file's content, as text or as its bytes in any encoding. */
export type Content = string | Uint8Array;

/** Text for text, and bytes for bytes. */
export type SameKind<Input extends Content> = Input extends string ? string : Uint8Array;

export interface Codec {
  decode(bytes: Uint8Array): string;
  encode(text: string): Buffer;
  /** Replaces what the encoding cannot hold with character references. */
  fit(text: string): string;
}

const DECLARED = /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)["']/;

/** How a file is encoded: by its byte-order mark, else by the code page that it declares, else by its bytes. */
export function codecOf(bytes: Uint8Array): Codec {
  const { encoding, bomLength } = detectEncoding(bytes);
  if (bomLength === 0 && (encoding === 'utf-8' || encoding === 'windows-1252')) {
    const declared = DECLARED.exec(Buffer.from(bytes.subarray(0, 200)).toString('latin1'))?.[1];
    if (declared && !/^(utf-?(8|16|32)|ucs|unicode)/i.test(declared)) return codePage(declared, encoding);
    refuseUnclearEncoding(bytes);
    if (encoding === 'windows-1252') return codePage(encoding, encoding);
  }
  return {
    decode: decodeText,
    encode: (text) => Buffer.concat([bytes.subarray(0, bomLength), encodeUnicode(text, encoding)]),
    fit: (text) => text,
  };
}

/** A guess at the code page would silently change a password. */
export function refuseUnclearEncoding(content: Content): void {
  const line = lineInUnknownCodePage(content, 'secrets');
  if (!line) return;
  throw new KeysealError(
    'bad-encoding',
    `The file is not UTF-8, and the encoding of line ${line} is unclear. Save it as UTF-8.`,
  );
}

function encodeUnicode(text: string, encoding: string): Buffer {
  if (encoding === 'utf-8' || encoding === 'utf-16le') return Buffer.from(text, encoding);
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf-16le').swap16();
  const points = Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0);
  return encoding === 'utf-32le' ? Buffer.from(points.buffer) : Buffer.from(points.buffer).swap32();
}

function codePage(name: string, detected: string): Codec {
  const ascii = /^(us-)?ascii$/i.test(name);
  const decode = ascii ? decodeText : decoderFor(name);
  let table: Map<string, number[]> | undefined;
  const bytesOf = (character: string): number[] | undefined =>
    character < '\x80' ? [character.charCodeAt(0)] : ascii ? undefined : (table ??= reverse(decode)).get(character);
  return {
    decode: ascii && detected !== 'utf-8' ? decoderFor(detected) : decode,
    encode: (text) => Buffer.from([...text].flatMap((character) => bytesOf(character) ?? [])),
    fit: (text) => text.replace(/\P{ASCII}/gu, (one) => (bytesOf(one) ? one : `&#${one.codePointAt(0)};`)),
  };
}

function decoderFor(name: string): (bytes: Uint8Array) => string {
  if (/^(iso-8859-1|latin1)$/i.test(name)) return (bytes) => Buffer.from(bytes).toString('latin1');
  // The leading 0xFF is no UTF-8 and no mark, so the shared decoder takes the rest for Windows-1252.
  if (/^(windows-|cp)1252$/i.test(name))
    return (bytes) => decodeText(Buffer.concat([Buffer.of(255, 32), bytes])).slice(2);
  try {
    const decoder = new TextDecoder(name);
    // This one shifts between character sets, which a table cannot write back.
    if (decoder.encoding !== 'iso-2022-jp') return (bytes) => decoder.decode(bytes);
  } catch {
    // Reported below.
  }
  throw new KeysealError('bad-encoding', `The encoding ${quote(name)} is not supported. Save the file as UTF-8.`);
}

/** Node can decode code pages but not encode them, so the table is made by decoding every one- and two-byte code. */
function reverse(decode: (bytes: Uint8Array) => string): Map<string, number[]> {
  const table = new Map<string, number[]>();
  const learn = (...code: number[]): boolean => {
    const character = decode(Uint8Array.from(code));
    const whole = character.length === 1 && character !== '\uFFFD';
    if (whole && !table.has(character)) table.set(character, code);
    return whole;
  };
  for (let lead = 0x80; lead <= 0xff; lead += 1) {
    if (!learn(lead)) for (let trail = 0x40; trail <= 0xfe; trail += 1) learn(lead, trail);
  }
  return table;
}
