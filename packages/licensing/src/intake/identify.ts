import { isUid } from '../machine/uid-text.js';
import { ALLOWANCES, Budget } from './budget.js';
import { findDocuments } from './documents.js';
import { limitedText } from './limit.js';
import { tokenIn } from './token.js';

export const LICENSE_ROOT = 'LicenseEntity';
export const REVOCATION_ROOT = 'RevocationList';

const OTHER_KINDS_COST = 12;

export type TextKind = 'license' | 'revocation-list' | 'receipt' | 'request' | 'uid' | 'empty' | 'unknown';

/** What a pasted text appears to be, whole or damaged. It checks no signature. Throws only `too-large`. */
export function identifyText(input: string | Uint8Array): TextKind {
  const text = limitedText(input);
  const budget = new Budget(ALLOWANCES.atOnce);
  // The search for the other kinds comes on top of this one, whatever is left.
  budget.note(text.length * OTHER_KINDS_COST);
  return mentions(text, LICENSE_ROOT, budget) ? 'license' : identifyOther(text, budget);
}

export function identifyOther(text: string, budget: Budget): Exclude<TextKind, 'license'> {
  if (text.trim() === '') return 'empty';
  const token = tokenIn(text);
  if (token) return token === 'RECEIPT' ? 'receipt' : 'request';
  if (mentions(text, REVOCATION_ROOT, budget)) return 'revocation-list';
  // Four short words are a possible UID too; a real one almost always has a digit.
  return isUid(text) && /\p{Nd}/u.test(text) ? 'uid' : 'unknown';
}

function mentions(text: string, root: string, budget: Budget): boolean {
  const search = findDocuments(text, root, budget);
  for (const xml of search.documents) if (xml.includes(`<${root}`)) return true;
  return search.damage !== 'absent';
}
