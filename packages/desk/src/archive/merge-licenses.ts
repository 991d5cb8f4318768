import { insertLicenses, setState } from '../ledger/records.js';
import type { StoredLicense } from '../ledger/rows.js';
import type { LicenseState } from '../ledger/types.js';
import type { Db, LicenseRow, Session } from '../storage/schema.js';

/** A license only ever moves to the right. */
const PROGRESS: readonly LicenseState[] = ['active', 'returned', 'replaced', 'revoked'];

type Standing = Pick<LicenseRow, 'state' | 'holds_seat'>;

export interface LicenseMeeting {
  incoming: StoredLicense;
  own?: Standing & Pick<LicenseRow, 'customer_key'>;
  /** Which side knows more of the license's life. */
  ahead?: 'own' | 'incoming';
}

export async function meetLicenses(db: Db, licenses: readonly StoredLicense[]): Promise<LicenseMeeting[]> {
  const ids = licenses.map(({ id }) => id);
  const rows = db.selectFrom('licenses').select(['id', 'state', 'holds_seat', 'customer_key']).where('id', 'in', ids);
  const known = new Map((await rows.execute()).map((row) => [row.id, row]));
  return licenses.map((incoming) => {
    const own = known.get(incoming.id);
    const lead = own ? progressOf(incoming) - progressOf(own) : 0;
    return { incoming, own, ahead: lead === 0 ? undefined : lead > 0 ? 'incoming' : 'own' };
  });
}

export async function storeLicenses(session: Session, meetings: readonly LicenseMeeting[]): Promise<void> {
  const { db } = session;
  for (const { incoming, own, ahead } of meetings) {
    if (!own || ahead !== 'incoming') continue;
    await setState(db, incoming.id, { state: incoming.state, holds_seat: own.holds_seat && incoming.holds_seat });
  }
  const fresh = meetings.flatMap(({ incoming, own }) => (own ? [] : [incoming]));
  // Two ledgers may each have issued the same sheet row. Both licenses are out, so both are kept.
  const keys = ['', ...fresh.flatMap((license) => license.row_key ?? [])];
  const taken = await db.selectFrom('licenses').select('row_key').where('row_key', 'in', keys).execute();
  const takenKeys = new Set(taken.map((row) => row.row_key));
  await insertLicenses(
    session,
    fresh.map((license) => (takenKeys.has(license.row_key) ? { ...license, row_key: null } : license)),
  );
}

/** A seat may be freed later, and is never taken again by the same license. */
function progressOf({ state, holds_seat }: Standing): number {
  return PROGRESS.indexOf(state) * 2 + (holds_seat ? 0 : 1);
}
