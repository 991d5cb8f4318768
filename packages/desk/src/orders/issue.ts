// Issuing for an order: it fills in the license, and a computer that has a seat keeps that one.
import { isKeysealError, KeysealError, quote, withoutUndefined } from '@keyseal/core';
import { fieldsFilledByTerms } from '@keyseal/licensing';
import type { IssueNotice, ProductDefinition } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import type { LicenseOrder } from '@keyseal/licensing/issuing';
import { defaultTerm, editionsFields } from '../issuing/editions.js';
import { machineOf, newOrder } from '../issuing/orders.js';
import { recordedDelivery, replaceLicense, signAndRecord, supersede } from '../issuing/recording.js';
import { noticesFor } from '../issuing/signing.js';
import type { Delivery, IssueOrder, SigningOptions } from '../issuing/types.js';
import { chainOf, setState } from '../ledger/records.js';
import { detailsOf, orderKey, takesSeat } from '../ledger/rows.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { beginningLength, isOutdated, onceBegun, pendingChanges } from './content.js';
import { bringUpToDate, grantsTheSame } from './following.js';
import { noSeats, orderEnded } from './limits.js';
import { findOrder, orderDetails, recordOf } from './rows.js';
import type { CountedOrder } from './rows.js';
import { computerOf, findSeat, newestLicenses, repairReason } from './seats.js';
import type { Computer } from './seats.js';

const ATTEMPTS = 8;
const OVERTAKEN = ['order-changed', 'license-replaced', 'license-returned', 'license-revoked'];

type Wanted = Omit<IssueOrder, 'product'>;

/** How an order and one computer stand. */
interface Standing {
  order?: CountedOrder;
  seat?: LicenseRow;
}

/** Signing takes no lock, so it starts over when another process has changed the order or the seat meanwhile. */
export async function issueForOrder(
  parts: Parts,
  product: ProductDefinition,
  wanted: Wanted & { order: string },
  options: SigningOptions,
): Promise<Delivery> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await attemptSale(parts, product, wanted, options);
    } catch (error) {
      if (attempt === ATTEMPTS || !isKeysealError(error) || !OVERTAKEN.includes(error.code)) throw error;
    }
  }
}

/** What is wanted, on top of what the order says. A trial extension takes only the customer from it. */
export function filledFromOrder(product: ProductDefinition, order: OrderRow | undefined, wanted: Wanted): Wanted {
  if (!order) return wanted;
  const { edition, fields, terms, revision } = onceBegun(orderDetails(order));
  const given = withoutUndefined(wanted.terms ?? {});
  // An order that only licenses have named may be shared by several customers.
  const contact =
    revision === 0 ? {} : withoutUndefined({ customer: order.customer || undefined, email: order.email || undefined });
  if (given.trial) return { ...wanted, terms: { ...contact, ...given } };
  const replaced = wanted.edition === undefined || wanted.edition === edition ? [] : editionsFields(product);
  const kept = Object.entries(fields).filter(
    ([name]) => Object.hasOwn(product.fields, name) && !replaced.includes(name),
  );
  // An order with an edition has settled its term, also where that is none.
  const filled = { ...(edition !== undefined && { expires: '' }), ...terms, ...contact, ...given };
  if (!filled.expires && given.graceDays === undefined) delete filled.graceDays;
  return {
    ...wanted,
    edition: wanted.edition ?? edition,
    fields: { ...Object.fromEntries(kept), ...withoutUndefined(wanted.fields ?? {}) },
    terms: filled,
  };
}

async function attemptSale(
  parts: Parts,
  product: ProductDefinition,
  wanted: Wanted & { order: string },
  options: SigningOptions,
): Promise<Delivery> {
  const target = draftLicense({ product, ...machineOf(wanted) });
  const computer = takesSeat({ ...target, terms: wanted.terms ?? {} }) ? target : undefined;
  const standingIn = async (db: Db): Promise<Standing> => {
    const order = await findOrder(db, { product: product.appName, order: wanted.order });
    return { order, seat: order?.used && computer ? await findSeat(db, order, computer) : undefined };
  };
  const standing = await parts.store.read(({ db }) => standingIn(db));
  const { order, seat } = standing;
  if (order && order.state !== 'active' && seat?.state !== 'active') throw orderEnded(order);
  const recheck = async (db: Db): Promise<Standing> => {
    const now = await standingIn(db);
    const mark = ({ order, seat }: Standing): string =>
      JSON.stringify([order?.details ?? '{}', order?.state ?? 'active', seat?.id, seat?.state]);
    if (mark(now) !== mark(standing)) throw new KeysealError('order-changed', 'The order has just changed. Try again.');
    return now;
  };
  const active = seat?.state === 'active' ? seat : undefined;
  if (active && order && !statesContent(wanted))
    return sameSeat(parts, { order, seat: active, target, wanted, recheck }, options);

  const content = await contentFor(parts, product, standing, wanted);
  const keepsRequest = active && !target.request ? detailsOf(active).request : undefined;
  const license: LicenseOrder = {
    ...newOrder(product, content),
    ...(keepsRequest && { uid: undefined, request: keepsRequest }),
  };
  const draft = draftLicense(license);
  if (active && !repairReason(computerOf(active), target) && (await wasIssued(parts, active, license))) {
    return recordedDelivery(parts, active, options, [alreadyIssued(active)]);
  }
  if (order?.limited && computer && !seat && order.used >= order.seats) throw noSeats(recordOf(order));
  const settle = async (db: Db): Promise<void> => {
    const { order: current } = await recheck(db);
    if (seat) await setState(db, seat.id, { state: active ? 'replaced' : seat.state, holds_seat: 0 });
    if (current && !draft.terms.trial) for (const write of beginningLength(db, current)) await write.execute();
  };
  const origin = !active ? 'issued' : grantsTheSame(detailsOf(active), draft) ? 'repaired' : 'upgraded';
  const provenance = {
    order: order?.order_ref ?? wanted.order,
    edition: content.edition,
    predecessor: seat,
    orderRevision: order && orderDetails(order).revision,
  };
  const delivery = await signAndRecord(
    parts,
    license,
    { ...provenance, origin, settle, secretsBefore: seat && detailsOf(seat).secretFeatures },
    options,
  );
  return seat ? withNotice(delivery, seatKept(seat)) : delivery;
}

interface KnownSeat {
  order: OrderRow;
  seat: LicenseRow;
  target: Computer;
  wanted: Wanted;
  recheck(db: Db): Promise<Standing>;
}

async function sameSeat(
  parts: Parts,
  { order, seat, target, wanted, recheck }: KnownSeat,
  signing: SigningOptions,
): Promise<Delivery> {
  if (!repairReason(computerOf(seat), target)) {
    const updated = isOutdated(order, seat) ? await bringUpToDate(parts, seat, signing) : undefined;
    return updated
      ? withNotice(updated, seatKept(seat))
      : recordedDelivery(parts, seat, signing, [alreadyIssued(seat)]);
  }
  const settle = async (db: Db, old: LicenseRow): Promise<void> => {
    await recheck(db);
    await supersede(db, old);
  };
  const succession = { origin: 'repaired', machine: machineOf(wanted), settle } as const;
  return withNotice(await replaceLicense(parts, seat, {}, succession, signing), seatKept(seat));
}

function statesContent({ edition, fields = {}, terms = {}, unsealedSecrets }: Wanted): boolean {
  return Object.keys(withoutUndefined({ edition, ...fields, ...terms })).length > 0 || unsealedSecrets === true;
}

export async function contentFor(
  parts: Parts,
  product: ProductDefinition,
  { order, seat }: Standing,
  wanted: Wanted,
): Promise<Wanted> {
  const filled = filledFromOrder(product, order, wanted);
  if (seat?.state === 'active' && filled.terms?.expires === undefined && defaultTerm(product, filled.edition)) {
    // Asking again must not start the edition's term anew.
    return { ...filled, terms: { ...filled.terms, expires: seat.expires ?? '' } };
  }
  const saysNothing =
    !statesContent(wanted) && filled.edition === undefined && Object.keys(filled.fields ?? {}).length === 0;
  if (!order || !saysNothing) return filled;
  // An order from before orders had an edition is like its latest license.
  const licenses = await parts.store.read(({ db }) => newestLicenses(db, order).where('uid', '<>', '').execute());
  const latest =
    licenses.findLast(({ state, holds_seat }) => state === 'active' && holds_seat) ??
    licenses.findLast((license) => !detailsOf(license).terms.trial);
  if (!latest) return filled;
  const { edition, fields, terms } = detailsOf(latest);
  const ofTerms = fieldsFilledByTerms(product.fields);
  const known = Object.entries(fields).filter(([name]) => Object.hasOwn(product.fields, name) && !ofTerms.has(name));
  const named = edition !== undefined && Object.hasOwn(product.editions ?? {}, edition) ? edition : undefined;
  const today = { expires: '', ...terms, ...pendingChanges(order, latest).terms, ...filled.terms };
  return {
    ...filled,
    edition: named,
    fields: Object.fromEntries(known),
    terms: today.expires ? today : { ...today, graceDays: undefined },
  };
}

/** Also when it has been renewed since: a late retry must not take the renewal away. */
async function wasIssued(parts: Parts, seat: LicenseRow, license: LicenseOrder): Promise<boolean> {
  const draft = draftLicense(license);
  const unsealed = license.allowUnsealedSecrets;
  const unseals = noticesFor(parts, license.product, { unsealed })(draft).some(
    ({ code }) => code === 'secret-unsealed',
  );
  if (unseals && !detailsOf(seat).wholeHash) return false;
  const chain = await parts.store.read(({ db }) => chainOf(db, seat));
  const sinceChange = chain.slice(
    Math.max(
      0,
      chain.findLastIndex(({ origin }) => origin !== 'renewed'),
    ),
  );
  return sinceChange.some(
    (link) => orderKey(link.order_ref) === seat.order_key && grantsTheSame(detailsOf(link), draft),
  );
}

function withNotice(delivery: Delivery, notice: IssueNotice): Delivery {
  return { ...delivery, notices: [...delivery.notices, notice] };
}

function alreadyIssued({ order_ref }: LicenseRow): IssueNotice {
  return {
    code: 'already-issued',
    message: `This computer already has this license of order ${quote(order_ref)}. Nothing new was signed.`,
  };
}

function seatKept({ id, order_ref }: LicenseRow): IssueNotice {
  return {
    code: 'seat-kept',
    message: `This computer keeps its seat of order ${quote(order_ref)}. The new license replaces ${id}.`,
  };
}
