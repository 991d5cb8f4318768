import { KeysealError, messageOf } from '../errors.js';
import { decodeText } from './decode.js';

/** Parses a JSON file in any common encoding. `what` names it in the error, as in "product file". */
export function parseJsonFile(input: string | Uint8Array, what: string): unknown {
  const text = decodeText(input).trim();
  if (text === '') throw new KeysealError('bad-json', `The ${what} is empty. Choose the right file.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser may quote the file's content, which can be a secret.
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` near line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new KeysealError('bad-json', `The ${what} is not valid JSON${where}. Check its commas, quotes and brackets.`);
  }
}
