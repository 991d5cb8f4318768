// Finds the seat of a computer.
import { KeysealError, quote } from '@keyseal/core';
import type { ActivationRequest } from '@keyseal/licensing';
import { matchFingerprint } from '@keyseal/licensing/issuing';
import { sql } from 'kysely';
import type { SelectQueryBuilder } from 'kysely';
import { isDeepStrictEqual } from 'node:util';
import { detailsOf, entryOf } from '../ledger/rows.js';
import type { NewRow } from '../ledger/rows.js';
import type { Db, LicenseRow, OrderRow, Tables } from '../storage/schema.js';
import type { CountedOrder } from './rows.js';
import type { KnownComputer } from './types.js';

/** Up to this many seats are simply read and compared. */
const FEW_SEATS = 25;
const MOST_CANDIDATES = 50;

/** As a license or a draft of one has it. */
export interface Computer {
  uid: string;
  request?: ActivationRequest;
}

type Licenses = SelectQueryBuilder<Tables, 'licenses', LicenseRow>;
type OrderPlace = Pick<OrderRow, 'product' | 'order_key'>;

const IS_NEWEST = sql<boolean>`not exists (select 1 from licenses later
  where later.lineage = licenses.lineage and later.lineage <> later.id and later.seq > licenses.seq)`;

export function computerOf(row: Pick<NewRow, 'uid' | 'details'>): Computer {
  return { uid: row.uid, request: detailsOf(row).request };
}

/** By the rule that the app applies. Where either side has no fingerprint, the UID decides. */
export function compareComputers(licensed: Computer, current: Computer): KnownComputer['match'] | undefined {
  const sameUid = licensed.uid !== '' && licensed.uid === current.uid;
  const [known = {}, now = {}] = [licensed.request?.fingerprint, current.request?.fingerprint];
  if (Object.keys(known).length === 0 || Object.keys(now).length === 0) return sameUid ? 'same' : undefined;
  const { matches, groups } = matchFingerprint(known, now, { sameUid });
  if (matches) return 'same';
  return sameUid || Object.values(groups).includes('same') ? 'changed-part' : undefined;
}

/** Why the computer needs another license than this one. A bare UID never says anything new. */
export function repairReason(licensed: Computer, { uid, request }: Computer): KnownComputer['repair'] {
  if (!request) return uid === licensed.uid ? undefined : 'changed-part';
  if (!licensed.request) return 'uid-only';
  if (uid !== licensed.uid || !isDeepStrictEqual(request.fingerprint, licensed.request.fingerprint))
    return 'changed-part';
  return isDeepStrictEqual(request.deviceKey, licensed.request.deviceKey) ? undefined : 'new-device-key';
}

/** The last license of each of an order's chains, oldest first. */
export function newestLicenses(db: Db, order: OrderPlace): Licenses {
  return ofOrder(db, order)
    .where('state', '<>', 'replaced')
    .where(IS_NEWEST)
    .orderBy(sql`seq + 0`);
}

/** The license with which this computer holds a seat of the order. It may be a revoked one. */
export async function findSeat(db: Db, order: OrderPlace, computer: Computer): Promise<LicenseRow | undefined> {
  const few = await ofOrder(db, order)
    .where('holds_seat', '=', 1)
    .limit(FEW_SEATS + 1)
    .execute();
  return seatAmong(few.length <= FEW_SEATS ? few : await candidates(db, order, computer), computer);
}

/** The licenses that hold each order's seats, in one statement. An order with many seats gets `undefined`. */
export async function seatsIfFew(db: Db, orders: readonly CountedOrder[]): Promise<Array<LicenseRow[] | undefined>> {
  const wanted = orders.filter(({ used }) => used > 0 && used <= FEW_SEATS);
  const each = (column: keyof OrderPlace): string[] => [...new Set(wanted.map((order) => order[column]))];
  const held = db
    .selectFrom('licenses')
    .selectAll()
    .where('order_key', 'in', each('order_key'))
    .where('product', 'in', each('product'))
    .where('holds_seat', '=', 1);
  const rows = wanted.length > 0 ? await held.execute() : [];
  return orders.map(({ used, order_key, product }) =>
    used > FEW_SEATS ? undefined : rows.filter((row) => row.order_key === order_key && row.product === product),
  );
}

export function seatAmong(held: readonly LicenseRow[], computer: Computer): LicenseRow | undefined {
  const same = held.filter((row) => row.holds_seat && compareComputers(computerOf(row), computer) === 'same');
  const rank = (row: LicenseRow): number => {
    const repair = repairReason(computerOf(row), computer);
    return Number(row.state === 'active') * 4 + Number(repair !== 'changed-part') * 2 + Number(!repair);
  };
  return same.sort((left, right) => rank(right) - rank(left) || right.seq - left.seq)[0];
}

/** Call it once `moved` has let go of its seat. */
export async function refuseSecondSeat(db: Db, moved: LicenseRow, computer: Computer): Promise<void> {
  const seat = moved.order_key && !detailsOf(moved).terms.trial ? await findSeat(db, moved, computer) : undefined;
  if (!seat) return;
  throw new KeysealError(
    'seat-held',
    `That computer already has a seat of order ${quote(moved.order_ref)}, with ${seat.id}. Resend that license, and take this one back or free its seat.`,
  );
}

/** The product's licenses for this computer, the best match and the newest first. */
export async function knownComputers(db: Db, product: string, computer: Computer): Promise<KnownComputer[]> {
  const known = (await candidates(db, { product }, computer)).flatMap((row): KnownComputer[] => {
    const match = compareComputers(computerOf(row), computer);
    const repair = repairReason(computerOf(row), computer);
    return match ? [{ license: entryOf(row), match, ...(repair && { repair }) }] : [];
  });
  const rank = ({ license, match }: KnownComputer): number =>
    Number(match === 'same') + Number(license.state === 'active') * 2;
  return known.sort(
    (left, right) => rank(right) - rank(left) || right.license.createdAt.localeCompare(left.license.createdAt),
  );
}

function ofOrder(db: Db, { product, order_key }: OrderPlace): Licenses {
  return db.selectFrom('licenses').selectAll().where('order_key', '=', order_key).where('product', '=', product);
}

/** The newest licenses of the chains that have this UID or share a reading. */
async function candidates(
  db: Db,
  { product, order_key }: Pick<OrderPlace, 'product'> & Partial<OrderPlace>,
  { uid, request }: Computer,
): Promise<LicenseRow[]> {
  // The expressions keep both databases off the indexes of the product and the order, which may be huge.
  let licenses = db
    .selectFrom('licenses')
    .selectAll()
    .where(sql<string>`product || ''`, '=', product)
    .where(IS_NEWEST);
  if (order_key !== undefined) licenses = licenses.where(sql<string>`order_key || ''`, '=', order_key);
  const rows = await licenses.where('uid', '=', uid).execute();
  const seats = await seatsSharing(db, Object.values(request?.fingerprint ?? {}));
  if (seats.length === 0) return rows;
  const firsts = await licenses.where('id', 'in', seats).execute();
  const later = await licenses.where('lineage', 'in', seats).whereRef('lineage', '<>', 'id').execute();
  return [...new Map([...rows, ...firsts, ...later].map((row) => [row.id, row])).values()];
}

/** Clones of one image share a reading by the thousand, so those that share the most come first. */
async function seatsSharing(db: Db, marks: readonly string[]): Promise<string[]> {
  if (marks.length === 0) return [];
  const sharing = db.selectFrom('machine_marks').select('seat').where('mark', 'in', marks).groupBy('seat');
  return (
    await sharing
      .orderBy(sql`count(*) desc`)
      .limit(MOST_CANDIDATES)
      .execute()
  ).map(({ seat }) => seat);
}
