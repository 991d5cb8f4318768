import { insertLicenses, setState } from '../ledger/records.js';
import type { StoredLicense } from '../ledger/rows.js';
import type { LicenseState } from '../ledger/types.js';
import type { Db, Session } from '../storage/schema.js';
import { meet, storeMeetings } from './merge-rows.js';
import { RULED_TABLES, ruleOf, untyped } from './pieces.js';
import type { Piece } from './pieces.js';
import type { Journey } from './table-rule.js';

/** A license only ever moves to the right. */
const PROGRESS: readonly LicenseState[] = ['active', 'returned', 'replaced', 'revoked'];

export interface CopyResult {
  /** Licenses that the target lacked. */
  added: number;
  alreadyKnown: number;
}

/** Adds what the ledger lacks and undoes nothing, so it is safe to repeat, and to run on a ledger that is in use. */
export async function merge(session: Session, pieces: AsyncIterable<Piece>, journey: Journey): Promise<CopyResult> {
  const result = { added: 0, alreadyKnown: 0 };
  for await (const piece of pieces) {
    if (piece.table === 'licenses') {
      const added = await mergeLicenses(session, piece.rows);
      result.added += added;
      result.alreadyKnown += piece.rows.length - added;
    } else {
      const db = untyped(session.db);
      await storeMeetings(db, piece.table, await meet(db, piece.table, piece.rows, journey));
    }
  }
  for (const table of RULED_TABLES) await ruleOf(table).settle?.(session.db, journey);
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
