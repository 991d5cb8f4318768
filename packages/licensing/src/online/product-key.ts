// Product keys. Free of Node, because a page tells a key from a license too.
import { MAX_TEXT_LENGTH } from '../intake/max-length.js';

const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const GROUP = 5;
const LENGTH = 25;
/** 100 bits. The last group is the check. */
export const RANDOM_CHARACTERS = LENGTH - GROUP;
// The largest prime below 32^5: one wrong character, or two that changed places, always changes the check.
const CHECK_MODULUS = 33_554_393;
const CHECK_BASE = 1_000_003;

/** Crockford's own, U for V, and the Cyrillic and Greek capitals that are drawn like Latin ones. */
const LOOK_ALIKES = ['OILUАВСЕНКМОРТХУІЈЅЗΑΒΕΖΗΙΚΜΝΟΡΤΥΧØ', '011VABCEHKM0PTXY1JS3ABEZH1KMN0PTYX0'] as const;
const WORD = new RegExp(`[0-9A-Z${LOOK_ALIKES[0]}]+`, 'g');
const VALUES = new Map<string, number>([
  ...[...ALPHABET].map((character, value) => [character, value] as const),
  ...[...LOOK_ALIKES[0]].map((alike, index) => [alike, ALPHABET.indexOf(LOOK_ALIKES[1].charAt(index))] as const),
]);
const BASE64_RUN = /[A-Za-z0-9+/]{48,}/g;
const DASHED_GROUPS = /(?<![\w-])[0-9A-Z]{4,6}(?: ?- ?[0-9A-Z]{4,6}){4}(?![\w-])/g;
const MAX_MAIL_PARTS = 8;

/**
 * The first product key in a text, in its canonical form. It reads any case, spacing or look-alike, and a whole mail.
 * Undefined where there is none, where its check fails, and for more than 1 MB.
 *
 * @example
 * findProductKey(`Your key: ${key.toLowerCase().replaceAll('-', ' ')}.`) === key;
 */
export function findProductKey(text: string): string | undefined {
  if (typeof text !== 'string' || text.length > MAX_TEXT_LENGTH) return undefined;
  for (const reading of readingsOf(text)) {
    const key = keyIn(reading);
    if (key) return key;
  }
  return undefined;
}

/** Whether a text holds no product key, but something that was meant as one: a character is wrong, missing or extra. */
export function isMistypedProductKey(text: string): boolean {
  if (typeof text !== 'string' || text.length > MAX_TEXT_LENGTH || findProductKey(text)) return false;
  const plain = folded(withoutHtml(text)).replace(/[\p{Pd}\u2212\u30FC]/gu, '-');
  if (plain.match(DASHED_GROUPS)?.some((groups) => /\d/.test(groups))) return true;
  const words = plain.match(WORD) ?? [];
  const { length } = words.join('');
  if (length < 2 * GROUP || length > LENGTH + GROUP) return false;
  const isGrouped = words.length > 1 && words.slice(0, -1).every((word) => word.length === GROUP);
  // Four groups of other lengths are a UID.
  const isAboutAsLong = words.length !== 4 && Math.abs(length - LENGTH) <= 2;
  const hasDigits = words.filter((word) => /\d/.test(word)).length >= Math.min(2, words.length);
  return hasDigits && (isGrouped || isAboutAsLong);
}

/** The key that begins with these values, each from 0 to 31. */
export function productKeyOf(values: readonly number[]): string {
  const check = checkOf(values, 0);
  const all = [...values.slice(0, RANDOM_CHARACTERS), ...[20, 15, 10, 5, 0].map((shift) => (check >> shift) & 31)];
  return all.map((value, index) => (index > 0 && index % GROUP === 0 ? '-' : '') + ALPHABET.charAt(value)).join('');
}

function keyIn(text: string): string | undefined {
  const values: number[] = [];
  const breaks: boolean[] = [true];
  for (const [word] of folded(text).matchAll(WORD)) {
    for (const character of word) {
      values.push(VALUES.get(character) ?? 0);
      breaks.push(false);
    }
    breaks[values.length] = true;
  }
  for (let start = 0; start + LENGTH <= values.length; start += 1) {
    const standsAlone = breaks[start] && breaks[start + LENGTH];
    if (!standsAlone && ![1, 2, 3, 4].every((group) => breaks[start + group * GROUP])) continue;
    const written = values.slice(start + RANDOM_CHARACTERS, start + LENGTH).reduce((sum, value) => sum * 32 + value);
    if (written === checkOf(values, start)) return productKeyOf(values.slice(start, start + LENGTH));
  }
  return undefined;
}

function checkOf(values: readonly number[], start: number): number {
  let sum = 1;
  for (let index = start; index < start + RANDOM_CHARACTERS; index += 1) {
    sum = ((sum + (values[index] ?? 0)) * CHECK_BASE) % CHECK_MODULUS;
  }
  return sum;
}

/** In capitals of the usual width, and without licenses and requests, so that nothing is found in them by chance. */
function folded(text: string): string {
  return text
    .replace(BASE64_RUN, ' ')
    .replace(/[\uFF01-\uFF5E]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .toUpperCase();
}

/** The text as it stands, then as the source of a mail. */
function* readingsOf(text: string): Generator<string> {
  const unprinted = text.replace(/=\r?\n/g, '').replace(/(?:=[0-9A-F]{2})+/g, (run) => (run === '=2D' ? '-' : ' '));
  for (const body of new Set([text, unprinted, ...base64Parts(text)])) yield* new Set([body, withoutHtml(body)]);
}

function base64Parts(mail: string): string[] {
  return mail
    .split(/^Content-Transfer-Encoding: ?base64/im, MAX_MAIL_PARTS + 1)
    .slice(1)
    .map((part) => {
      const body = /\n\r?\n([A-Za-z0-9+/\r\n]*)/.exec(part)?.[1]?.replace(/\s/g, '') ?? '';
      const bytes = atob(body.length % 4 === 1 ? body.slice(0, -1) : body);
      return bytes.replace(/[\x80-\xFF]/g, ' ');
    });
}

function withoutHtml(text: string): string {
  return text
    .replace(/<[/!]?[A-Za-z][^<>]*>/g, ' ')
    .replace(/&(#x?[\dA-Fa-f]{1,6}|[A-Za-z]{2,16});/g, (_, name: string) =>
      String.fromCharCode((name.startsWith('#') && Number(`0${name.slice(1)}`)) || 0x20),
    );
}
