// Signs the licenses by which seats follow their order.
import { isKeysealError, KeysealError } from '@keyseal/core';
import type { License } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { isDeepStrictEqual } from 'node:util';
import { planSuccessor, recordedDelivery, replaceLicense, signSuccessor, supersede } from '../issuing/recording.js';
import type { Delivery, SigningOptions } from '../issuing/types.js';
import { chainOf, noteInDetails, requireRow } from '../ledger/records.js';
import { detailsOf, entryOf } from '../ledger/rows.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { isOutdated } from './content.js';
import { nameOf, orderDetails, recordOf, requireOrder } from './rows.js';
import { computerOf, findSeat, newestLicenses } from './seats.js';
import type { OrderOutcome } from './types.js';

type Content = Pick<License, 'fields' | 'terms'>;

/** Faults that the next seat would meet too. */
const GENERAL_FAULT = /^(ledger|keyring|token|desk)-|^no-active-key$|password/;

/** A field that the older license lacks was added to the product since, and says nothing by being off. */
export function grantsTheSame(old: Content, next: Content): boolean {
  const isSame = ([name, value]: [string, unknown]): boolean =>
    Object.hasOwn(old.fields, name) ? isDeepStrictEqual(old.fields[name], value) : value !== true && !value;
  const lost = Object.keys(old.fields).some((name) => !Object.hasOwn(next.fields, name));
  return !lost && Object.entries(next.fields).every(isSame) && isDeepStrictEqual(old.terms, next.terms);
}

/**
 * A new license for an active one whose order has changed, or nothing if it would grant the same. Throws
 * `license-replaced` when another process was quicker.
 */
export async function bringUpToDate(
  parts: Parts,
  old: LicenseRow,
  signing: SigningOptions,
): Promise<Delivery | undefined> {
  const successor = await planSuccessor(parts, old, {});
  const { sale } = successor;
  if (!sale || !isOutdated(sale, old)) return undefined;
  const [before, after] = [detailsOf(old), draftLicense(successor.order)];
  if (grantsTheSame(before, after)) {
    const orderRevision = orderDetails(sale).revision;
    await parts.store.write(async ({ db }) => noteInDetails(db, await requireRow(db, old.id), { orderRevision }));
    return undefined;
  }
  const isRenewal =
    grantsTheSame({ ...before, terms: after.terms }, after) && before.terms.expires !== after.terms.expires;
  return signSuccessor(
    parts,
    old,
    successor,
    { origin: isRenewal ? 'renewed' : 'upgraded', settle: supersede },
    signing,
  );
}

/** Whether this newest license of a chain was revoked with its order, and the order is in force again. */
export function canComeBack(order: OrderRow, license: LicenseRow): boolean {
  return order.state === 'active' && license.state === 'revoked' && detailsOf(license).withdrawnWithOrder === true;
}

/** A working license for one that `canComeBack`. Throws `no-seats`, or `license-replaced` as above. */
export async function reinstate(parts: Parts, old: LicenseRow, signing: SigningOptions): Promise<Delivery> {
  const seat = (db: Db): Promise<LicenseRow | undefined> => findSeat(db, old, computerOf(old));
  const held = await parts.store.read(({ db }) => seat(db));
  if (held?.state === 'active')
    return (await bringUpToDate(parts, held, signing)) ?? recordedDelivery(parts, held, signing);
  const settle = async (db: Db): Promise<void> => {
    if ((await chainOf(db, old)).at(-1)?.id === old.id && !(await seat(db))) return;
    throw new KeysealError('license-replaced', `The computer of ${old.id} has another license by now. Use that one.`);
  };
  return replaceLicense(parts, old, {}, { origin: 'issued', settle }, signing);
}

/** One seat that fails does not stop the others. */
export async function reissueSeats(parts: Parts, order: OrderRow, signing: SigningOptions): Promise<OrderOutcome> {
  const deliveries: Delivery[] = [];
  const failures: OrderOutcome['failures'] = [];
  for (const row of await parts.store.read(({ db }) => newestLicenses(db, order).execute())) {
    try {
      const follow = canComeBack(order, row)
        ? reinstate
        : row.state === 'active' && isOutdated(order, row) && bringUpToDate;
      const delivery = follow && (await follow(parts, row, signing));
      if (delivery && follow === reinstate) await forgetWithdrawal(parts, row);
      if (delivery) deliveries.push(delivery);
    } catch (error) {
      if (!isKeysealError(error) || GENERAL_FAULT.test(error.code)) throw error;
      if (error.code !== 'license-replaced')
        failures.push({ license: entryOf(row), code: error.code, message: error.message });
    }
  }
  return { order: recordOf(await parts.store.read(({ db }) => requireOrder(db, nameOf(order)))), deliveries, failures };
}

function forgetWithdrawal({ store }: Parts, { id }: LicenseRow): Promise<void> {
  return store.write(async ({ db }) => noteInDetails(db, await requireRow(db, id), { withdrawnWithOrder: undefined }));
}
