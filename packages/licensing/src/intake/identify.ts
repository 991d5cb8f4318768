import { isUid } from '../machine/uid-text.js';
import { findDocuments } from './documents.js';
import { limitedText } from './limit.js';
import { hasToken } from './token.js';

export const LICENSE_ROOT = 'LicenseEntity';
export const REVOCATION_ROOT = 'RevocationList';

export type TextKind = 'license' | 'revocation-list' | 'receipt' | 'request' | 'uid' | 'empty' | 'unknown';

/** What a pasted text appears to be, whole or damaged. It checks no signature. Throws only `too-large`. */
export function identifyText(input: string | Uint8Array): TextKind {
  const text = limitedText(input);
  return mentions(text, LICENSE_ROOT) ? 'license' : identifyOther(text);
}

export function identifyOther(text: string): Exclude<TextKind, 'license'> {
  if (text.trim() === '') return 'empty';
  if (hasToken('RECEIPT', text)) return 'receipt';
  if (hasToken('REQUEST', text)) return 'request';
  if (mentions(text, REVOCATION_ROOT)) return 'revocation-list';
  // Four short words are a possible UID too; a real one almost always has a digit.
  return isUid(text) && /\p{Nd}/u.test(text) ? 'uid' : 'unknown';
}

function mentions(text: string, root: string): boolean {
  const found = findDocuments(text, root);
  for (const xml of found.documents) if (xml.includes(`<${root}`)) return true;
  return found.damage() !== 'absent';
}
