import { decodeText } from '@keyseal/core/text';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', plus: '+', sol: '/' };
const MAX_MIME_PARTS = 8;

/** The text as it stands, then with each kind of damage in transit undone. Later readings cost only when earlier ones fail. */
export function* readingsOf(text: string): Generator<string> {
  yield text;
  const seen = new Set([text]);
  for (const reading of repairs(text)) {
    if (!seen.has(reading)) yield reading;
    seen.add(reading);
  }
}

/** Keeps the Base64 alphabet alone, which drops line breaks, quote marks, invisible characters and padding. */
export function base64Characters(text: string): string {
  return text
    .replace(/[\uFF0B\uFF0F-\uFF5A]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[^A-Za-z0-9+/]+/g, '');
}

function* repairs(text: string): Generator<string> {
  const unquoted = withoutQuoteMarks(text);
  for (const body of new Set([text, quotedPrintable(text), quotedPrintable(unquoted), ...base64Parts(text)])) {
    yield body;
    yield withoutHtml(body);
  }
  yield unquoted;
  yield text.replace(/\r?\n/g, '');
  yield withoutEscapes(text);
  yield withoutChatPrefixes(text);
  yield withoutInterjections(text);
  yield withoutRtf(text);
  yield encodedOnceMore(text);
  // A form or a URL turns "+" into a space, and some tools write the URL-safe alphabet.
  yield text.trim().replaceAll(' ', '+');
  yield text.replaceAll('-', '+').replaceAll('_', '/');
}

function withoutQuoteMarks(text: string): string {
  return text.replace(/^>[> ]{0,40}/gm, '');
}

function quotedPrintable(text: string): string {
  return text
    .replace(/=[ \t]{0,8}\r?\n/g, '')
    .replace(/(?:=[0-9A-F]{2}){1,999}/g, (run) => Buffer.from(run.replaceAll('=', ''), 'hex').toString());
}

function withoutHtml(text: string): string {
  return text
    .replace(/<[/!]?[A-Za-z][^<>]*>/g, '')
    .replace(/&(#x?[\dA-Fa-f]{1,6}|[A-Za-z]{2,16});/g, (_, name: string) => {
      if (!name.startsWith('#')) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] as string) : '';
      return String.fromCharCode(Number(`0${name.slice(1)}`) || 0x20);
    });
}

/** As in a JSON string or a URL. */
function withoutEscapes(text: string): string {
  return text
    .replace(/\\u([\dA-Fa-f]{4})|%([\dA-Fa-f]{2})/g, (_, long?: string, short?: string) =>
      String.fromCharCode(parseInt(long ?? short ?? '', 16)),
    )
    .replace(/\\[rnt]/g, '\n');
}

/** "[10:31] Sales: " before each line of a text that was sent in several messages, or initials before ">". */
function withoutChatPrefixes(text: string): string {
  return text.replace(/^.{0,80}[:\]>][ \t]/gm, '');
}

/** Short words between the long pieces: a speaker's name and time, or the quotes and pluses of program text. */
function withoutInterjections(text: string): string {
  const words = text.replace(/^[^"'\n]{1,23} [^"'\n]{1,23}$/gm, '').split(/[^A-Za-z0-9+/]+/);
  const isPiece = (word: string): boolean => word.length >= 24;
  const lastPiece = words.findLastIndex(isPiece);
  return words.filter((word, index) => isPiece(word) || (index > lastPiece && word !== '+')).join('');
}

/** Base64 of the Base64, or of UTF-16, as PowerShell writes it. */
function encodedOnceMore(text: string): string {
  return /^\s*(UEQ5|PAA|\/\/48)/.test(text) ? decodeText(Buffer.from(text, 'base64')) : text;
}

function withoutRtf(text: string): string {
  return text.startsWith('{\\rtf') ? text.replace(/\\[a-z]+-?\d* ?/g, '') : text;
}

/** The Base64 bodies and attachments of a saved mail. */
function base64Parts(text: string): string[] {
  return text
    .split(/^Content-Transfer-Encoding:[ \t]*base64/im, MAX_MIME_PARTS + 1)
    .slice(1)
    .map((part) => /\n\r?\n([A-Za-z0-9+/=\r\n]*)/.exec(part)?.[1] ?? '')
    .map((body) => Buffer.from(body, 'base64').toString());
}
