import { chunksOf, insertLicenses, setState } from '../ledger/records.js';
import type { StoredLicense } from '../ledger/rows.js';
import type { LicenseState } from '../ledger/types.js';
import type { Db, EventRow, OrderRow, RevocationListRow, Session } from '../storage/schema.js';

const PAGE = 250;
/** A license only ever moves to the right. */
const PROGRESS: readonly LicenseState[] = ['active', 'returned', 'replaced', 'revoked'];

/** A piece of a ledger, as it travels to a backup or another database. */
export type Piece =
  | { table: 'licenses'; rows: StoredLicense[] }
  | { table: 'events'; rows: EventRow[] }
  | { table: 'orders'; rows: OrderRow[] }
  | { table: 'revocation_lists'; rows: RevocationListRow[] };

export interface CopyResult {
  /** Licenses that the target lacked. */
  added: number;
  alreadyKnown: number;
}

export async function* piecesOf(db: Db): AsyncGenerator<Piece> {
  const licenses = db.selectFrom('licenses').innerJoin('license_texts', 'license_texts.seq', 'licenses.seq');
  for (let last: number | undefined = 0; last !== undefined;) {
    const page = licenses
      .selectAll('licenses')
      .select('text')
      .where('licenses.seq', '>', last)
      .where('license_texts.seq', '>', last);
    const rows: Array<StoredLicense & { seq: number }> = await page.orderBy('licenses.seq').limit(PAGE).execute();
    if (rows.length > 0) yield { table: 'licenses', rows: rows.map(({ seq, ...row }) => row) };
    last = rows.at(-1)?.seq;
  }
  for (const rows of chunksOf(await db.selectFrom('events').selectAll().execute())) yield { table: 'events', rows };
  for (const rows of chunksOf(await db.selectFrom('orders').selectAll().execute())) yield { table: 'orders', rows };
  for (const row of await db.selectFrom('revocation_lists').selectAll().execute()) {
    yield { table: 'revocation_lists', rows: [row] };
  }
}

/** Adds what the ledger lacks and undoes nothing, so it is safe to repeat, and to run on a ledger that is in use. */
export async function merge(session: Session, pieces: AsyncIterable<Piece>): Promise<CopyResult> {
  const result = { added: 0, alreadyKnown: 0 };
  for await (const piece of pieces) {
    if (piece.table === 'licenses') {
      const added = await mergeLicenses(session, piece.rows);
      result.added += added;
      result.alreadyKnown += piece.rows.length - added;
    } else {
      await session.db
        .insertInto(piece.table)
        .values(piece.rows)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
  }
  return result;
}

export async function withoutKnown(
  db: Db,
  licenses: readonly StoredLicense[],
): Promise<{ fresh: StoredLicense[]; states: Map<string, LicenseState> }> {
  const ids = licenses.map(({ id }) => id);
  const known = await db.selectFrom('licenses').select(['id', 'state']).where('id', 'in', ids).execute();
  const states = new Map(known.map(({ id, state }) => [id, state]));
  return { fresh: licenses.filter(({ id }) => !states.has(id)), states };
}

async function mergeLicenses(session: Session, licenses: readonly StoredLicense[]): Promise<number> {
  const { db } = session;
  const { fresh, states } = await withoutKnown(db, licenses);
  for (const { id, state, holds_seat } of licenses) {
    const known = states.get(id);
    if (known && PROGRESS.indexOf(state) > PROGRESS.indexOf(known)) await setState(db, id, { state, holds_seat });
  }
  // Two ledgers may each have issued the same sheet row. Both licenses are out, so both are kept.
  const keys = ['', ...fresh.flatMap((license) => license.row_key ?? [])];
  const taken = await db.selectFrom('licenses').select('row_key').where('row_key', 'in', keys).execute();
  const takenKeys = new Set(taken.map((row) => row.row_key));
  await insertLicenses(
    session,
    fresh.map((license) => (takenKeys.has(license.row_key) ? { ...license, row_key: null } : license)),
  );
  return fresh.length;
}
