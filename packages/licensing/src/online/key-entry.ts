import { setImmediate } from 'node:timers/promises';
import { limitedText } from '../intake/limit.js';
import { findProductKey, isMistypedProductKey } from './product-key.js';

const PIECE_LENGTH = 48 * 1024;
const OVERLAP = 4 * 1024;

/** Looks for a key in what a customer entered. A long text goes piece by piece, so that it holds no event loop. */
export async function keyEntered(input: string | Uint8Array): Promise<{ key?: string; isMistyped?: boolean }> {
  const text = limitedText(input);
  for (let start = 0; start < text.length; start += PIECE_LENGTH) {
    const key = findProductKey(text.slice(start, start + PIECE_LENGTH + OVERLAP));
    if (key) return { key };
    await setImmediate();
  }
  return { isMistyped: text.length <= PIECE_LENGTH && isMistypedProductKey(text) };
}
