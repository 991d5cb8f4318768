import { KeysealError } from '@keyseal/core';

// Each cost is roughly in nanoseconds. Work is counted, not timed, so that a slow computer gives the same answer.
export const ALLOWANCES = {
  /** For a caller that holds the event loop until the search ends. */
  atOnce: 22_000_000,
  /** For one that takes the pauses, or that no window waits for. */
  inTurns: 300_000_000,
  /** For a search that only improves a refusal's wording. */
  aside: 4_000_000,
} as const;
const BETWEEN_PAUSES = 3_000_000;
const SCAN_COST = 2;
const COPY_COST = 4;
const MATCH_COST = 300;
const PIECES_PER_STRETCH = 1024;

/** Yielded where the event loop should get a turn. */
export type Pause = undefined;

/** The work that the search of one text may cost, since anyone can write the text. */
export class Budget {
  private spent = 0;
  private pausedAt = 0;

  constructor(private readonly allowance: number) {}

  /** Pays in advance. Throws `too-large` once the allowance is used up. */
  spend(cost: number): void {
    this.spent += cost;
    if (this.spent > this.allowance)
      throw new KeysealError('too-large', 'The text holds too much else to search through.');
  }

  /** Pays for work that is done whatever is left. */
  note(cost: number): void {
    this.spent += cost;
  }

  /** True once after each stretch of work. An ordinary mail never gets that far. */
  isPauseDue(): boolean {
    if (this.spent - this.pausedAt < BETWEEN_PAUSES) return false;
    this.pausedAt = this.spent;
    return true;
  }

  /** Like `text.replace` with a global pattern that never matches nothing, but it pays for each match as it comes. */
  *replace(
    text: string,
    pattern: RegExp,
    replacement: string | ((match: RegExpExecArray) => string),
  ): Generator<Pause, string> {
    this.spend(text.length * SCAN_COST);
    const cost = typeof replacement === 'string' ? MATCH_COST : 3 * MATCH_COST;
    // A copy, because another search may use the pattern during a pause.
    const own = new RegExp(pattern);
    const stretches: string[] = [];
    let from = 0;
    const replaceSome = (): boolean => {
      const pieces: string[] = [];
      let match: RegExpExecArray | null = null;
      while (pieces.length < PIECES_PER_STRETCH && (match = own.exec(text))) {
        this.spend(cost);
        pieces.push(text.slice(from, match.index), typeof replacement === 'string' ? replacement : replacement(match));
        from = own.lastIndex;
      }
      stretches.push(pieces.join(''));
      return match !== null;
    };
    for (let hasMore = true; hasMore;) {
      hasMore = replaceSome();
      if (this.isPauseDue()) yield;
    }
    if (from === 0) return text;
    this.spend(text.length * COPY_COST);
    return stretches.join('') + text.slice(from);
  }
}
