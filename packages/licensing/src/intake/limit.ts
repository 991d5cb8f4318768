import { KeysealError } from '@keyseal/core';
import { decodeText } from '@keyseal/core/text';
import { MAX_TEXT_LENGTH } from './max-length.js';

export { MAX_TEXT_LENGTH };

/** Text from a paste or a file, decoded; throws `too-large` before any work that grows with its size. */
export function limitedText(input: string | Uint8Array): string {
  if (typeof input !== 'string' && !(input instanceof Uint8Array)) return '';
  if (input.length > MAX_TEXT_LENGTH) throw new KeysealError('too-large', 'The text is larger than 1 MB.');
  return decodeText(input);
}
