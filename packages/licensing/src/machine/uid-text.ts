import { cleanTyped, KeysealError, quote } from '@keyseal/core';

const UINT32_MAX = 0xffffffff;
const ORDINALS = ['first', 'second', 'third', 'fourth'];
const CHECK_ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
// A prime below 32^3: a change to any one character always changes the code.
const CHECK_MODULUS = 32749;

/**
 * The canonical UID from one typed in any case or width, with any dash or separator. Throws `bad-uid`.
 *
 * @example
 * parseUid(' c9x5bm 1vl5m49–9hsq6v_10yw8lz'); // 'C9X5BM-1VL5M49-9HSQ6V-10YW8LZ'
 */
export function parseUid(typed: string): string {
  const groups = cleanTyped(
    typed.slice(0, 500).replace(/^\s*(\w+)\u00AD(\w+)\u00AD(\w+)\u00AD(\w+)\s*$/, '$1-$2-$3-$4'),
  )
    .replace(/^(machine\s+)?uid(\s*[:=]|\s+(?=\w+(\W+\w+){3}))/i, '')
    // The Japanese long-vowel mark is what an input method makes of the dash key.
    .split(/[^\p{L}\p{N}\p{M}]+|\u30FC/u)
    .filter(Boolean);
  if (groups.length !== 4) {
    const cause = `it has ${groups.length} ${groups.length === 1 ? 'group' : 'groups'} instead of 4`;
    throw badUid(typed, cause);
  }
  return groups.map((group, index) => canonicalGroup(typed, group, index)).join('-');
}

export function isUid(typed: string): boolean {
  try {
    parseUid(typed);
    return true;
  } catch {
    return false;
  }
}

/** Three characters that customer and vendor compare, to catch a UID misheard on the phone. */
export function uidCheckCode(uid: string): string {
  let sum = 0;
  for (const character of `${parseUid(uid)}--`) sum = (sum * 211 + character.charCodeAt(0)) % CHECK_MODULUS;
  return [10, 5, 0].map((shift) => CHECK_ALPHABET.charAt((sum >> shift) & 31)).join('');
}

function canonicalGroup(typed: string, group: string, index: number): string {
  const name = `its ${ORDINALS[index]} group, ${quote(group)},`;
  if (!/^[0-9a-z]+$/i.test(group)) throw badUid(typed, `${name} may hold only A to Z and 0 to 9`);
  const value = parseInt(group, 36);
  if (value > UINT32_MAX) throw badUid(typed, `${name} is too large; a group is at most 1Z141Z3`);
  // Groups are never padded, so a leading zero is a misread letter O as often as not.
  if (group.length > 1 && group.startsWith('0')) throw badUid(typed, `${name} starts with a zero; is it the letter O?`);
  return group.toUpperCase();
}

function badUid(typed: string, cause: string): KeysealError {
  return new KeysealError(
    'bad-uid',
    `${quote(typed.trim())} is not a UID: ${cause}. Ask for the UID again.`.replace('?.', '?'),
  );
}
