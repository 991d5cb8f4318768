import { sql } from 'kysely';
import type { Session } from '../schema.js';

/**
 * PostgreSQL samples a table for its planner each time a tenth of it is new. For the licenses that takes a core for
 * over a second, and finds much the same mix. A smaller sample is no cure: searches then get plans five times slower.
 */
export async function sampleLessOften({ db, kind }: Session): Promise<void> {
  if (kind === 'postgresql') await sql`alter table licenses set (autovacuum_analyze_scale_factor = 0.5)`.execute(db);
}
