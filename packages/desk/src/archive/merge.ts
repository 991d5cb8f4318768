import { restateChanged } from '../products/sharing.js';
import type { Session } from '../storage/schema.js';
import { meetLicenses, storeLicenses } from './merge-licenses.js';
import type { LicenseMeeting } from './merge-licenses.js';
import { OrderMerger } from './merge-orders.js';
import type { OrderMeeting } from './merge-orders.js';
import { meet, storeMeetings } from './merge-rows.js';
import type { Meeting } from './merge-rows.js';
import { RULED_TABLES, ruleOf, untyped } from './pieces.js';
import type { Piece } from './pieces.js';
import type { Journey } from './table-rule.js';
import type { RuledTable } from './tables.js';

export interface CopyResult {
  /** Licenses that the target lacked. */
  added: number;
  alreadyKnown: number;
}

/** Is told of each piece before it is stored. */
export interface Witness {
  licenses(meetings: readonly LicenseMeeting[]): void;
  orders(meetings: readonly OrderMeeting[]): void;
  rows(table: RuledTable, meetings: readonly Meeting[]): void;
}

export interface MergeOptions {
  journey: Journey;
  witness?: Witness;
  /** Only tells what would happen. */
  dryRun?: boolean;
}

/** Adds what the ledger lacks and undoes nothing, so it is safe to repeat, and to run on a ledger that is in use. */
export async function merge(
  session: Session,
  pieces: AsyncIterable<Piece>,
  { journey, witness, dryRun }: MergeOptions,
): Promise<CopyResult> {
  const result = { added: 0, alreadyKnown: 0 };
  const db = untyped(session.db);
  const products: Meeting[] = [];
  const orders = new OrderMerger(session);
  for await (const piece of pieces) {
    if (piece.table === 'licenses') {
      const meetings = await meetLicenses(
        session.db,
        piece.rows.map((row) => orders.placed(row)),
      );
      for (const { own } of meetings) result[own ? 'alreadyKnown' : 'added'] += 1;
      witness?.licenses(meetings);
      if (!dryRun) await storeLicenses(session, meetings);
    } else if (piece.table === 'orders') {
      const meetings = await orders.meet(piece.rows);
      witness?.orders(meetings);
      if (!dryRun) await orders.store(meetings);
    } else {
      const meetings = await meet(db, piece.table, piece.rows, journey);
      if (piece.table === 'products') products.push(...meetings.filter(({ own }) => own));
      witness?.rows(piece.table, meetings);
      if (!dryRun) await storeMeetings(db, piece.table, meetings);
    }
  }
  if (dryRun) return result;
  // Each side's licenses were read by its own version of the product.
  await restateChanged(session, products.map(otherSide));
  for (const table of RULED_TABLES) await ruleOf(table).settle?.(session.db, journey);
  return result;
}

function otherSide(meeting: Meeting): Meeting {
  return meeting.kept?.file === meeting.own?.file ? { ...meeting, own: meeting.incoming } : meeting;
}
