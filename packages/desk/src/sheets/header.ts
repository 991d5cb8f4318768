import { KeysealError } from '@keyseal/core';
import type { Cell, HeaderScore, SheetRow } from './types.js';

export const HEADER_WITHIN_ROWS = 50;
export const MAX_ROWS = 250_000;

/** The least score of a row with a shop's titles, and of one with a title for the UID. Below both it is a guess. */
export const SCORE = { shop: 1, uid: 2 };

export function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === 'string' && /^[\s\p{Cf}]*$/u.test(cell));
}

/** The row of titles is the one near the top that names the most columns; what is above it is a heading. */
export function findHeader(rows: readonly SheetRow[], score: HeaderScore): { index: number; score: number } {
  const scores = rows.slice(0, HEADER_WITHIN_ROWS).map(({ cells }) => score(cells));
  const best = Math.max(0, ...scores);
  // Under a shop's titles, "uid" is a value: Stripe writes a custom field's name into every row.
  const ofShop = scores.indexOf(SCORE.shop);
  if (ofShop >= 0 && ofShop < scores.indexOf(best)) return { index: ofShop, score: SCORE.shop };
  return { index: best > 0 ? scores.indexOf(best) : -1, score: best };
}

export function checkRowCount(count: number): void {
  if (count > MAX_ROWS) throw new KeysealError('too-large', 'The sheet has more than 250,000 rows. Split it.');
}
