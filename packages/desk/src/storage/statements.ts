import { sql } from 'kysely';
import type { Db } from './schema.js';

/** Runs fixed SQL whose statements are separated by semicolons. */
export async function runStatements(db: Db, statements: string): Promise<void> {
  for (const statement of statements.split(';')) await sql.raw(statement).execute(db);
}
