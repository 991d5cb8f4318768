import { instantOf } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import type { License } from '../license/types.js';
import { isRolledBack } from '../verify/time-rules.js';
import type { VerifyResult } from '../verify/result.js';
import { bestVerdict, isSameHolder } from './merit.js';

export interface Deactivation {
  licenseId: string;
  uid: string;
  at: number;
  receipt: string;
  /** What was given up with the license. Absent where an app of format 1 wrote the entry. */
  seat?: Seat;
}

export interface Seat {
  /** The earlier licenses that the machine held. */
  ids: string[];
  /** A license names no predecessor, so every single license for this UID from before this time counts as one. */
  uid?: string;
  before?: number;
}

/** What goes with `license` when it is given up. `held` are the licenses of this machine. */
export function seatOf(license: License, held: readonly License[], now: Date): Seat {
  const issuedAt = instantOf(license.createdAt);
  const ids = held
    .filter((other) => other.id !== license.id && instantOf(other.createdAt) <= issuedAt && sharesSeat(license, other))
    .map(({ id }) => id);
  if (license.type === 'Volume' || license.terms.trial) return { ids };
  // A license dated ahead by the vendor's clock must not bar those that the vendor issues next.
  return { ids, uid: license.uid, before: isRolledBack(now, issuedAt) ? now.getTime() : issuedAt };
}

/** The license in use, or the paid one behind a trial extension, whose own receipt would free no seat. */
export async function seatHolder<Fields extends FieldDefinitions>(
  own: ReadonlyArray<License<Fields>>,
  judgeInOrder: (licenses: ReadonlyArray<License<Fields>>) => Promise<Array<VerifyResult<Fields>>>,
): Promise<License<Fields> | undefined> {
  const paid = bestVerdict(await judgeInOrder(own.filter(({ terms }) => !terms.trial)));
  const counts = paid?.valid || paid?.reason === 'not-yet-valid';
  return (counts ? paid : bestVerdict(await judgeInOrder(own)))?.license;
}

/** The vendor takes a seat back only on the receipt for its newest license, which may not have started yet. */
export function newestOfSeat<Held extends License>(inUse: Held, held: readonly Held[]): Held {
  const isNewer = (license: Held, than: Held): boolean => instantOf(license.createdAt) > instantOf(than.createdAt);
  return held.reduce((newest, other) => (sharesSeat(other, newest) && isNewer(other, newest) ? other : newest), inUse);
}

export function givesUp({ licenseId, uid, seat }: Deactivation, license: License): boolean {
  if (licenseId === license.id || seat?.ids.includes(license.id)) return true;
  const isForMachine = license.type === 'Single' && [uid, seat?.uid].includes(license.uid);
  return isForMachine && seat?.before !== undefined && instantOf(license.createdAt) < seat.before;
}

/** Works out the seat of a deactivation by an app of format 1, which named one license and then deleted it. */
export function withSeat(
  entry: Deactivation,
  held: readonly License[],
  version1: { newestIssue: number; hasLicense: boolean },
  now: Date,
): Deactivation {
  const license = held.find(({ id }) => id === entry.licenseId);
  if (license) {
    const ofMachine = held.filter(({ uid }) => uid === license.uid);
    return { ...entry, seat: seatOf(license, ofMachine, now) };
  }
  // If that app has taken no license since, the newest that it saw is the one given up.
  const { newestIssue: before, hasLicense } = version1;
  if (hasLicense || before > entry.at) return { ...entry, seat: { ids: [] } };
  const volumes = held.filter(({ type, createdAt }) => type === 'Volume' && instantOf(createdAt) < before);
  return { ...entry, seat: { ids: volumes.map(({ id }) => id), before } };
}

function sharesSeat(given: License, other: License): boolean {
  if (given.type !== other.type || (given.terms.trial && !other.terms.trial)) return false;
  return given.type === 'Single' || isSameHolder(given, other);
}
