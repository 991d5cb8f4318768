import { sql } from 'kysely';
import type { Db } from '../storage/schema.js';
import { trigramsOf } from './fold.js';

const SAMPLE = 100;
const MOST_SAMPLED = 60;
const MOST_USED = 6;
/** A trigram in more than one row of this many narrows too little to pay for reading its list. */
const COMMON = 20;

export function matchExpression(trigrams: readonly string[]): string {
  return trigrams.map((trigram) => `"${trigram.replaceAll('"', '""')}"`).join(' ');
}

/**
 * The trigrams to ask SQLite's index for: the rarest of each word, and a few more rare ones. SQLite reads each
 * one's whole list, so those of ".com" would cost a million steps apiece and rule nothing out.
 */
export async function tellingTrigrams(db: Db, words: readonly string[]): Promise<string[]> {
  const byWord = words.map(trigramsOf);
  const rarity = new Map<string, number>();
  for (const trigram of [...new Set(byWord.flat())].slice(0, MOST_SAMPLED)) {
    const rows = await rowsPerHit(db, trigram);
    if (rows === Infinity) return [trigram];
    rarity.set(trigram, rows);
  }
  const rarestFirst = (trigrams: Iterable<string>): string[] =>
    [...trigrams].sort((left, right) => (rarity.get(right) ?? 0) - (rarity.get(left) ?? 0));
  const rare = rarestFirst(rarity.keys()).filter((trigram) => (rarity.get(trigram) ?? 0) > COMMON);
  return [
    ...new Set([...byWord.flatMap((trigrams) => rarestFirst(trigrams).slice(0, 1)), ...rare.slice(0, MOST_USED)]),
  ];
}

/** Estimated from how far apart its latest hits are. Infinity for so few hits that all can be checked. */
async function rowsPerHit(db: Db, trigram: string): Promise<number> {
  const { rows } = await sql<{ hits: number; span: number }>`
    select count(*) as hits, max(rowid) - min(rowid) as span from (
      select rowid from license_search where license_search match ${matchExpression([trigram])}
      order by rowid desc limit ${sql.lit(SAMPLE)})`.execute(db);
  return rows[0]?.hits === SAMPLE ? rows[0].span / SAMPLE : Infinity;
}
