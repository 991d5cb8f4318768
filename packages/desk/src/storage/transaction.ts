import { sql } from 'kysely';
import type { Engine, Session } from './schema.js';

export type Work<Result> = (session: Session) => Promise<Result>;

export function transact<Result>(
  engine: Engine,
  begin: 'beginWrite' | 'beginSnapshot',
  work: Work<Result>,
): Promise<Result> {
  return engine.db.connection().execute(async (db) => {
    try {
      await engine[begin](db);
      const result = await work({ db, kind: engine.kind });
      await sql`commit`.execute(db);
      return result;
    } catch (error) {
      // A lost connection has rolled back already.
      await sql`rollback`.execute(db).catch(() => undefined);
      throw error;
    }
  });
}
