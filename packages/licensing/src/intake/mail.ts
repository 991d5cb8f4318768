import { decodeText } from '@keyseal/core/text';
import type { Budget, Pause } from './budget.js';
import { takeMailApart } from './mime.js';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', plus: '+', sol: '/' };
/** For each character: what the caller does with a reading, and decoding one from Base64. */
const READING_COST = 5;
const DECODING_COST = 10;
const PIECE_LENGTH = 24;

/**
 * The text as it stands, then with each kind of damage in transit undone. Later readings cost only when they are
 * asked for, and asking throws `too-large` when the budget does not cover the next.
 */
export function* readingsOf(text: string, budget: Budget): Generator<string | Pause> {
  budget.note(text.length * READING_COST);
  yield text;
  if (budget.isPauseDue()) yield;
  const seen = new Set([text]);
  for (const reading of repairs(text, budget)) {
    if (reading === undefined || budget.isPauseDue()) yield;
    if (reading === undefined || seen.has(reading)) continue;
    budget.spend(reading.length * READING_COST);
    seen.add(reading);
    yield reading;
    if (budget.isPauseDue()) yield;
  }
}

/** The likely repairs of a large text come first, since the budget may not reach the rest. */
function* repairs(whole: string, budget: Budget): Generator<string | Pause> {
  if (whole.startsWith('{\\rtf')) yield yield* budget.replace(whole, /\\[a-z]+-?\d* ?/g, '');
  // Base64 of the Base64, or of UTF-16, as PowerShell writes it.
  if (/^\s*(UEQ5|PAA|\/\/48)/.test(whole)) yield decodeText(decoded(whole, budget));
  const { text, parts } = takeMailApart(whole, budget);
  function* alsoWithoutHtml(body: string): Generator<string | Pause> {
    yield body;
    yield yield* withoutHtml(body, budget);
  }
  for (const part of parts) yield* alsoWithoutHtml(decoded(part, budget).toString());
  const unprinted = yield* quotedPrintable(text, budget);
  if (unprinted !== text) yield* alsoWithoutHtml(unprinted);
  yield yield* withoutHtml(text, budget);
  const unquoted = text.includes('>') ? yield* budget.replace(text, /^>[> ]{0,40}/gm, '') : text;
  if (unquoted !== text) {
    yield* alsoWithoutHtml(yield* quotedPrintable(unquoted, budget));
    yield unquoted;
  }
  yield yield* withoutEscapes(text, budget);
  // "[10:31] Sales: " before each line of a text that was sent in several messages, or initials before ">".
  yield yield* budget.replace(text, /^.{0,80}[:\]>][ \t]/gm, '');
  if (text.includes('<')) yield yield* budget.replace(text, /\r?\n/g, '');
  yield yield* withoutInterjections(text, budget);
  // A form or a URL turns "+" into a space, and some tools write the URL-safe alphabet.
  if (text.includes(' ')) yield yield* budget.replace(text.trim(), / /g, '+');
  yield yield* budget.replace(text, /[-_]/g, ([character]) => (character === '-' ? '+' : '/'));
}

function decoded(base64: string, budget: Budget): Buffer {
  budget.spend(base64.length * DECODING_COST);
  return Buffer.from(base64, 'base64');
}

function* quotedPrintable(text: string, budget: Budget): Generator<Pause, string> {
  if (!text.includes('=')) return text;
  const joined = yield* budget.replace(text, /=[ \t]{0,8}\r?\n/g, '');
  return yield* budget.replace(joined, /(?:=[0-9A-F]{2}){1,999}/g, ([run]) => {
    if (run === '=3D') return '=';
    budget.spend(500 + run.length * 20);
    return Buffer.from(run.replaceAll('=', ''), 'hex').toString();
  });
}

function* withoutHtml(text: string, budget: Budget): Generator<Pause, string> {
  const untagged = text.includes('<') ? yield* budget.replace(text, /(?:<[/!]?[A-Za-z][^<>]*>){1,99}/g, '') : text;
  if (!untagged.includes('&')) return untagged;
  return yield* budget.replace(untagged, /&(#x?[\dA-Fa-f]{1,6}|[A-Za-z]{2,16});/g, ([, name = '']) => {
    if (!name.startsWith('#')) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] as string) : '';
    return String.fromCharCode(Number(`0${name.slice(1)}`) || 0x20);
  });
}

/** As in a JSON string or a URL. */
function* withoutEscapes(text: string, budget: Budget): Generator<Pause, string> {
  if (!text.includes('\\') && !text.includes('%')) return text;
  const unescaped = yield* budget.replace(text, /\\u([\dA-Fa-f]{4})|%([\dA-Fa-f]{2})/g, ([, long, short]) =>
    String.fromCharCode(parseInt(long ?? short ?? '', 16)),
  );
  return yield* budget.replace(unescaped, /\\[rnt]/g, '\n');
}

/** Short words between the long pieces: a speaker's name and time, or the quotes and pluses of program text. */
function* withoutInterjections(text: string, budget: Budget): Generator<Pause, string> {
  const spoken = yield* budget.replace(text, /^[^"'\n\r\u2028\u2029]{3,47}$/gm, ([line]) =>
    /^.{1,23} .{1,23}$/.test(line) ? '' : line,
  );
  let pieces = '';
  let sinceLastPiece = '';
  yield* budget.replace(spoken, /[A-Za-z0-9+/]+/g, ([word]) => {
    if (word.length >= PIECE_LENGTH) [pieces, sinceLastPiece] = [pieces + word, ''];
    else if (word !== '+') sinceLastPiece += word;
    return '';
  });
  return pieces + sinceLastPiece;
}
