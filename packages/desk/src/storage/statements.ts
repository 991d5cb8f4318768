import { sql } from 'kysely';
import type { OperationNodeSource } from 'kysely';
import type { Db, Session } from './schema.js';

/** An insert or an update that is built and not yet run. */
export type Write = OperationNodeSource & { execute(): Promise<unknown> };

/** Runs fixed SQL whose statements are separated by semicolons. */
export async function runStatements(db: Db, statements: string): Promise<void> {
  for (const statement of statements.split(';')) await sql.raw(statement).execute(db);
}

/** On PostgreSQL they are one statement, to save round trips. So none may read or change a row of another. */
export async function runTogether({ db, kind }: Session, writes: readonly Write[]): Promise<void> {
  if (kind === 'sqlite') {
    for (const write of writes) await write.execute();
    return;
  }
  const named = writes.map((write, index) => sql`${sql.id(`write_${index}`)} as (${write})`);
  await sql`with ${sql.join(named)} select`.execute(db);
}
