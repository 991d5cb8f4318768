import { cleanTyped } from '@keyseal/core';

// Letters that Unicode does not take apart into a base and an accent.
const PLAIN: Record<string, string> = {
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ð: 'd', þ: 'th', ħ: 'h', ŧ: 't', ı: 'i', ς: 'σ' },
  ...{ '’': "'", '‘': "'" },
};
const SPECIAL = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');
const PRINTABLE_ASCII = /^[ -~]*$/;
const PAD = '\u0001';

/** Text without case, accents and width. The ledger stores it, so a change here needs a migration. */
export function fold(text: string): string {
  if (PRINTABLE_ASCII.test(text)) return text.trim().toLowerCase();
  return cleanTyped(text.toLowerCase().replace(/[\p{Cc}\p{Cs}]/gu, ' '))
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]/g, '')
    .normalize('NFC')
    .replace(/\p{Pd}/gu, '-')
    .replace(SPECIAL, (letter) => PLAIN[letter] ?? letter);
}

export function searchWords(typed: string): string[] {
  const words = fold(typed.slice(0, 500)).split(/\s+/).filter(Boolean);
  const bare = words.map((word) => word.replace(/^\p{P}+|\p{P}+$/gu, '')).filter(Boolean);
  return [...new Set(bare.length > 0 ? bare : words)].slice(0, 12);
}

/**
 * What SQLite's trigram index is given. A Chinese or Korean name is often shorter than a trigram, so each
 * one or two letters outside ASCII are added, padded to three.
 */
export function indexedText(search: string): string {
  if (PRINTABLE_ASCII.test(search)) return search;
  const pieces = [...search].flatMap((letter, index, letters) => [letter, letter + (letters[index + 1] ?? '')]);
  return [search, ...new Set(pieces.flatMap(paddedTrigram))].join(' ');
}

/** Trigrams that every text with this word has. None for one or two ASCII letters, which most rows match anyway. */
export function trigramsOf(word: string): string[] {
  const letters = [...word];
  if (letters.length < 3) return paddedTrigram(word);
  return letters.slice(2).map((_, index) => letters.slice(index, index + 3).join(''));
}

function paddedTrigram(piece: string): string[] {
  return PRINTABLE_ASCII.test(piece) ? [] : [PAD.repeat(3 - [...piece].length) + piece];
}
