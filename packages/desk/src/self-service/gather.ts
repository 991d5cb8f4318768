import { KeysealError } from '@keyseal/core';
import { setTimeout as sleep } from 'node:timers/promises';

const MOST_AT_ONCE = 32;
const MOST_WAITING = 2000;
/** A round on a dead connection takes minutes to fail, and the next one may get a live one. */
const PATIENCE_MS = 5000;

const LINGER = { steps: 10, stepMs: 3 };

export interface Gathering<Item> {
  /** Two items with the same key never share a round. */
  keyOf?(item: Item): string;
  /** Whether more calls are about to come. A round that is not full then waits a moment for them. */
  expectsMore?(): boolean;
}

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * Serves the calls that arrive together with one round of `run`, so that they share a statement or a commit. Unlike a
 * cache it is never stale: a round begins after each of its calls.
 */
export function gathered<Item, Result>(
  run: (items: Item[]) => Promise<Result[]>,
  { keyOf, expectsMore }: Gathering<Item> = {},
): (item: Item) => Promise<Result> {
  let waiting: Array<Waiting<Item, Result>> = [];
  let running = false;

  function takeRound(): Array<Waiting<Item, Result>> {
    const round = new Map<unknown, Waiting<Item, Result>>();
    waiting = waiting.filter((call) => {
      const key = keyOf ? keyOf(call.item) : call;
      return round.size === MOST_AT_ONCE || round.has(key) || !round.set(key, call);
    });
    return [...round.values()];
  }

  async function serve(round: Array<Waiting<Item, Result>>): Promise<void> {
    try {
      const results = await run(round.map(({ item }) => item));
      round.forEach(({ resolve }, index) => resolve(results[index] as Result));
    } catch (error) {
      for (const { reject } of round) reject(error);
    }
  }

  async function rounds(): Promise<void> {
    running = true;
    while (waiting.length > 0) {
      await new Promise(setImmediate);
      for (let step = 0; step < LINGER.steps && waiting.length < MOST_AT_ONCE && expectsMore?.(); step += 1) {
        await sleep(LINGER.stepMs);
      }
      let timer: NodeJS.Timeout | undefined;
      await Promise.race([serve(takeRound()), new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)))]);
      clearTimeout(timer);
    }
    running = false;
  }

  return (item) =>
    new Promise((resolve, reject) => {
      if (waiting.length >= MOST_WAITING) throw new KeysealError('ledger-busy', 'Too many calls wait for the ledger.');
      waiting.push({ item, resolve, reject });
      if (!running) void rounds();
    });
}
