import { isKeysealError, KeysealError } from '@keyseal/core';
import type { ActivationRequest } from '@keyseal/licensing';
import { checkRefreshCall, issueTime, issueWithdrawal } from '@keyseal/licensing/issuing';
import type { RefreshAnswer, RefreshCall } from '@keyseal/licensing/issuing';
import { signingKey } from '../issuing/signing.js';
import { chainOf, requireRow } from '../ledger/records.js';
import { detailsOf, isFromTheFuture } from '../ledger/rows.js';
import { isOutdated } from '../orders/content.js';
import { canComeBack, reinstate } from '../orders/following.js';
import { findOrder, nameOf, orderDetails } from '../orders/rows.js';
import type { CountedOrder } from '../orders/rows.js';
import { compareComputers, computerOf, findSeat, newestLicenses } from '../orders/seats.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import { currentChain, ownLicense, signForDevice, storedDelivery, tenureOf } from './devices.js';
import type { LicenseGlance, Lookups } from './lookups.js';
import { overtaken, untilSettled } from './races.js';
import { hasRunOut, unknownLicense } from './refusals.js';

/** The newest ones, so that the answer stays small for a seat with a very long history. */
const MOST_IDS = 400;

type Reason = 'refunded' | 'released' | 'revoked';
type News = { ids: string[] } & (
  | { reason: Reason; successor?: undefined; license?: undefined }
  | { reason: 'replaced'; successor: string; license: string }
);

interface Standing {
  asked: LicenseRow;
  chain: LicenseRow[];
  order?: CountedOrder;
  /** The active license with which the asking computer has its seat. */
  seat?: LicenseRow;
}

/** Tells a device what has become of its license. With nothing new, it neither signs nor writes. */
export async function refresh(parts: Parts, lookups: Lookups, call: RefreshCall): Promise<RefreshAnswer> {
  const glance = await lookups.license(call.licenseId);
  if (glance.product !== call.product) throw unknownLicense();
  const { request } = detailsOf(glance);
  if (!request || !checkRefreshCall(call, request.deviceKey)) {
    throw new KeysealError('bad-proof', 'The device that this license names did not sign the call. Activate it again.');
  }
  const news = isPlainlyCurrent(glance) ? undefined : await untilSettled(() => newsOf(parts, glance.id, request));
  if (!news && call.nonce === undefined) return {};
  const { signer } = await signingKey(parts, glance.product, {});
  const signing = { product: { appName: glance.product }, signer };
  return {
    license: news?.license,
    withdrawal: news && (await issueWithdrawal({ ...signing, ...news })),
    time: call.nonce === undefined ? undefined : await issueTime({ ...signing, nonce: call.nonce }),
  };
}

function isPlainlyCurrent(glance: LicenseGlance): boolean {
  const { state, order_state, order_details: details } = glance;
  if (state !== 'active' || order_state === 'refunded' || isFromTheFuture(glance)) return false;
  return !(details && isOutdated({ details }, glance));
}

async function newsOf(parts: Parts, id: string, request: ActivationRequest): Promise<News | undefined> {
  const standing = await parts.store.snapshot(({ db }) => standingOf(db, id));
  const { chain, order, seat } = standing;
  if (order?.state === 'refunded') return { reason: 'refunded', ids: idsOf(chain) };
  if (seat) return successorOf(parts, standing, await currentChain(parts, order, seat), request);
  const newest = chain.at(-1) as LicenseRow;
  if (order && mayComeBack(order, standing) && (await cameBack(parts, order, newest))) throw overtaken();
  const reason = await parts.store.read(({ db }) => reasonOf(db, newest));
  // Whatever still works on the computer that has the seat now stays out of it.
  const inForce = newest.state === 'active' ? tenureOf(chain).filter((link) => isSameComputer(link, newest)) : [];
  return { reason, ids: idsOf(chain.filter((link) => !inForce.includes(link))) };
}

async function standingOf(db: Db, id: string): Promise<Standing> {
  const asked = await requireRow(db, id);
  const chain = await chainOf(db, asked);
  const newest = chain.at(-1) as LicenseRow;
  const order = newest.order_key ? await findOrder(db, nameOf(newest)) : undefined;
  if (newest.state === 'active' && isSameComputer(asked, newest)) return { asked, chain, order, seat: newest };
  // Another account may have activated this computer anew after a release.
  const seat = order?.used ? await findSeat(db, order, computerOf(asked)) : undefined;
  return { asked, chain, order, seat: seat?.state === 'active' ? seat : undefined };
}

async function successorOf(
  parts: Parts,
  { asked, chain: old }: Standing,
  chain: LicenseRow[],
  request: ActivationRequest,
): Promise<News | undefined> {
  const newest = chain.at(-1) as LicenseRow;
  const seatsRequest = detailsOf(newest).request;
  // A license for a bare UID serves every account.
  const own = seatsRequest ? ownLicense(chain, request) : newest;
  if (own?.id === asked.id) return undefined;
  const { entry, text } =
    (await storedDelivery(parts, own)) ??
    (await signForDevice(parts, newest, { ...(seatsRequest ?? request), deviceKey: request.deviceKey }));
  const earlier = [...old, ...chain].filter(({ seq }) => entry.id !== own?.id || seq < own.seq);
  return { reason: 'replaced', successor: entry.id, license: text, ids: [...idsOf(earlier), asked.id] };
}

function mayComeBack(order: CountedOrder, { asked, chain }: Standing): boolean {
  const newest = chain.at(-1) as LicenseRow;
  const hasRoom = !order.limited || order.used < order.seats;
  return (
    canComeBack(order, newest) && isSameComputer(asked, newest) && hasRoom && !hasRunOut(orderDetails(order).terms)
  );
}

async function cameBack(parts: Parts, order: CountedOrder, newest: LicenseRow): Promise<boolean> {
  // A computer that has come back by its key, and given that seat up since, must not take another.
  const givenUp = await parts.store.read(({ db }) => newestLicenses(db, order).where('holds_seat', '=', 0).execute());
  if (givenUp.some((other) => other.seq > newest.seq && isSameComputer(other, newest))) return false;
  try {
    await reinstate(parts, newest, {});
    return true;
  } catch (error) {
    if (isKeysealError(error, 'no-seats') || isKeysealError(error, 'order-ended')) return false;
    throw error;
  }
}

async function reasonOf(db: Db, newest: LicenseRow): Promise<Reason> {
  if (newest.state !== 'revoked') return 'released';
  const events = await db.selectFrom('events').select('kind').where('license_id', '=', newest.id).execute();
  return events.some(({ kind }) => kind === 'freed') ? 'released' : 'revoked';
}

function isSameComputer(left: LicenseRow, right: LicenseRow): boolean {
  return compareComputers(computerOf(left), computerOf(right)) === 'same';
}

function idsOf(licenses: readonly LicenseRow[]): string[] {
  return licenses.slice(-MOST_IDS).map(({ id }) => id);
}
