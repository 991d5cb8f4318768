import { KeysealError, messageOf } from '../errors.js';
import { lineInUnknownCodePage } from './code-page.js';
import { decodeText } from './decode.js';

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"?`;
const COMMENT = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?(?:\*/|$)`, 'g');
const TRAILING_COMMA = new RegExp(String.raw`(${STRING})|,(?=\s*[\]}])`, 'g');

/**
 * Parses a JSON file in any common encoding, forgiving comments, trailing commas and a Markdown fence.
 * `what` names it in the error, as in "product file".
 */
export function parseJsonFile(input: string | Uint8Array, what: string): unknown {
  const text = decodeText(input);
  if (text.trim() === '') throw new KeysealError('bad-json', `The ${what} is empty. Choose the right file.`);
  if (lineInUnknownCodePage(input, 'words')) {
    throw new KeysealError('bad-json', `The ${what} is not text, or is in a legacy code page. Save it as UTF-8.`);
  }
  const strict = [COMMENT, TRAILING_COMMA].reduce(blankOut, text.replace(/^```\w*[ \t]*$/gm, '')).trimEnd();
  try {
    return JSON.parse(strict);
  } catch (error) {
    // The parser may quote the file's content, which can be a secret.
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` near line ${strict.slice(0, Number(position)).split('\n').length}` : '';
    throw new KeysealError('bad-json', `The ${what} is not valid JSON${where}. Check its commas, quotes and brackets.`);
  }
}

/** Removes what the pattern finds outside strings, and keeps the line numbers. */
function blankOut(text: string, pattern: RegExp): string {
  return text.replace(pattern, (found, string?: string) => string ?? found.replace(/[^\n]/g, ' '));
}
