// A backup of version 1 becomes a ledger of version 1 again, so that the one migration brings both up to date.
import { fileError, namesIn } from '@keyseal/core/files';
import { defineProduct } from '@keyseal/licensing';
import { sql } from 'kysely';
import { mkdir, mkdtemp, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { indexedText } from '../ledger/fold.js';
import { revise, rowOf } from '../products/record.js';
import { createVersion1, migrate } from '../storage/migrations.js';
import type { Session } from '../storage/schema.js';
import { openSqlite } from '../storage/sqlite.js';
import { transact } from '../storage/transaction.js';
import { readPieces } from './backup-file.js';
import type { BackupHead } from './backup-file.js';
import { piecesOf, untyped } from './pieces.js';
import type { AnyRow, Piece } from './pieces.js';

const PREFIX = 'restoring-';
const ABANDONED_MS = 24 * 60 * 60 * 1000;

/** Gives `work` the backup's ledger as today's version has it. */
export async function withVersion1<Result>(
  { path, head, home }: { path: string; head: BackupHead; home: string },
  work: (pieces: AsyncIterable<Piece>) => Promise<Result>,
): Promise<Result> {
  const folder = await workFolder(home);
  try {
    const engine = await openSqlite(join(folder, 'ledger.db'));
    try {
      await transact(engine, 'beginWrite', (session) => fill(session, path));
      await migrate(engine);
      for (const row of productRows(head)) await engine.db.insertInto('products').values(row).execute();
      return await work(piecesOf(engine.db));
    } finally {
      await engine.db.destroy();
    }
  } finally {
    // Windows may hold the file a little longer.
    await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  }
}

async function fill(session: Session, path: string): Promise<void> {
  await createVersion1(session);
  const db = untyped(session.db);
  let seq = 0;
  for await (const { table, rows } of readPieces(path)) {
    if (table !== 'licenses') {
      await db
        .insertInto(table)
        .values(rows as AnyRow[])
        .execute();
      continue;
    }
    const numbered = rows.map((row) => ({ ...row, seq: (seq += 1) }));
    const texts = numbered.map(({ seq, text }) => ({ seq, text }));
    const indexed = JSON.stringify(numbered.map((row) => [row.seq, indexedText(row.search)]));
    await db
      .insertInto(table)
      .values(numbered.map(({ text, ...row }): AnyRow => row))
      .execute();
    await db.insertInto('license_texts').values(texts).execute();
    await sql`insert into license_search (rowid, search)
      select value ->> 0, value ->> 1 from json_each(${indexed})`.execute(db);
  }
}

function productRows({ products = [], removed = [], createdAt }: BackupHead): Array<ReturnType<typeof rowOf>> {
  return products.map((product) => {
    const { fields = [], classes = [] } = removed.find(({ appName }) => appName === product.appName) ?? {};
    const record = revise(undefined, defineProduct(product));
    return rowOf({ ...record, savedAt: createdAt, savedBy: '', takenOut: { fields, classes } });
  });
}

/** In the data folder, since it holds customers' names. It also clears what a crash has left. */
async function workFolder(home: string): Promise<string> {
  try {
    await mkdir(home, { recursive: true, mode: 0o700 });
    for (const name of namesIn(home).filter((other) => other.startsWith(PREFIX))) {
      const changed = (await stat(join(home, name)).catch(() => undefined))?.mtimeMs ?? Date.now();
      if (Date.now() - changed > ABANDONED_MS) await rm(join(home, name), { recursive: true, force: true });
    }
    return await mkdtemp(join(home, PREFIX));
  } catch (error) {
    throw fileError('write', home, error);
  }
}
