import { KeysealError, quote } from '../errors.js';
import { cleanTyped } from '../text/typed.js';
import { sameKey } from './describe.js';
import type { PublicKeyInfo } from './types.js';

/** A thumbprint as 40 upper-case hex digits, however it was typed or copied from Windows' certificate dialog. */
export function normalizeThumbprint(typed: string): string {
  // The dialog's invisible mark turns into "?" when it passes through an ANSI file or console.
  const digits = cleanTyped(typed).replace(/^\?|[\s:\p{Pd}]/gu, '');
  if (/^[\da-f]{40}$/i.test(digits)) return digits.toUpperCase();
  throw new KeysealError(
    'invalid-thumbprint',
    `${quote(typed)} is not a thumbprint, which has 40 digits 0-9 and A-F. Copy it again.`,
  );
}

/** The only key, or the one with this thumbprint. `place` is where the keys are, as in "the file". */
export function chooseKey<Key extends PublicKeyInfo>(keys: Key[], thumbprint: string | undefined, place: string): Key {
  const wanted = thumbprint === undefined ? undefined : normalizeThumbprint(thumbprint);
  const [key, another] = keys.filter((each) => wanted === undefined || each.thumbprint === wanted);
  if (key && (wanted || !another || keys.every((each) => sameKey(each.publicKey, key.publicKey)))) return key;
  const list = keys.map((each) => (each.subject ? `${each.thumbprint} ${quote(each.subject)}` : each.thumbprint));
  throw wanted
    ? new KeysealError(
        'unknown-thumbprint',
        `No key in ${place} has the thumbprint ${wanted}. Choose from: ${list.join(', ')}.`,
      )
    : new KeysealError(
        'several-keys',
        `There are several keys in ${place}. Choose one by its thumbprint: ${list.join(', ')}.`,
      );
}
