import { isKeysealError, KeysealError } from '@keyseal/core';

// Each cost is roughly in nanoseconds. Work is counted, not timed, so that a slow computer gives the same answer.
const ALLOWANCE = 30_000_000;
const SCAN_COST = 2;
const MATCH_COST = 120;

/** The work that the search of one text may cost, since it runs on the event loop and anyone can write the text. */
export class Budget {
  private left = ALLOWANCE;

  /** Pays in advance. Throws `too-large` once the allowance is used up. */
  spend(cost: number): void {
    this.left -= cost;
    if (this.left < 0) throw new KeysealError('too-large', 'The text holds too much else to search through.');
  }

  /** Pays for work that is done whatever is left. */
  note(cost: number): void {
    this.left -= cost;
  }

  /** Like `text.replace` with a global pattern that never matches nothing, but it pays for each match as it comes. */
  replace(text: string, pattern: RegExp, replacement: string | ((match: RegExpExecArray) => string)): string {
    this.spend(text.length * SCAN_COST);
    let result = '';
    let from = 0;
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      const isFixed = typeof replacement === 'string';
      this.spend(isFixed ? MATCH_COST : 3 * MATCH_COST);
      result += text.slice(from, match.index) + (isFixed ? replacement : replacement(match));
      from = pattern.lastIndex;
    }
    return result + text.slice(from);
  }
}

/** Runs a search, and says whether it came to its end before its budget did. */
export function withinBudget(search: () => void): boolean {
  try {
    search();
    return true;
  } catch (error) {
    if (isKeysealError(error, 'too-large')) return false;
    throw error;
  }
}
