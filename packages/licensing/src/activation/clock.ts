import { DAY_MS, localDate } from '@keyseal/core';
import type { CalendarDate } from '@keyseal/core';
import { CLOCK_TOLERANCE_MS, isRolledBack } from '../verify/time-rules.js';

/** Five years, with their leap days. */
export const FAR_LEAP_MS = 1827 * DAY_MS;
const WRONG_YEAR_MS = 360 * DAY_MS;
const DAYS_TO_CONFIRM = 3;
const PARDONS_PER_LICENSE = 2;

/** A step forward of the clock that may yet turn out to be a slip. */
export interface Leap {
  from: number;
  to: number;
  /** The days on which the app has run since. */
  days: CalendarDate[];
  /** Nobody saw the clock at `from`: a license was issued then. */
  presumed?: boolean;
}

/** What a machine knows of the time. Times are milliseconds since 1970. */
export interface ClockMemory {
  /**
   * The issue time of the newest license that was accepted here, plus one for each time that `latestSeen` was put back
   * since. Of two copies, the one where it is higher counts, so that an old copy cannot bring a slip back.
   */
  epoch: number;
  latestSeen: number;
  /** Oldest first. */
  leaps: Leap[];
  /** How many leaps each license has forgotten, by its id. */
  pardons: Record<string, number>;
}

export const NO_CLOCK: ClockMemory = { epoch: 0, latestSeen: 0, leaps: [], pardons: {} };

export function mergeClocks(left: ClockMemory, right: ClockMemory): ClockMemory {
  const lead = left.epoch - right.epoch || left.latestSeen - right.latestSeen || left.leaps.length - right.leaps.length;
  const counts = [...Object.entries(left.pardons), ...Object.entries(right.pardons)];
  return { ...(lead >= 0 ? left : right), pardons: Object.fromEntries(counts.sort(([, a], [, b]) => a - b)) };
}

/** Notes the time of a check. */
export function afterSeeing(before: ClockMemory, now: Date): ClockMemory {
  const clock = forget(before, now, (leap) => isFar(leap) && isNearerStart(leap, now)) ?? before;
  if (isRolledBack(now, clock.latestSeen)) return clock;
  const today = localDate(now);
  const leaps = [...clock.leaps, ...leapBetween(clock.latestSeen, now.getTime())]
    .map((leap) => (isProvisional(leap) ? { ...leap, days: [...new Set([...leap.days, today])] } : leap))
    .filter((leap) => isProvisional(leap) || isFar(leap));
  return { ...clock, latestSeen: Math.max(clock.latestSeen, now.getTime()), leaps };
}

/** The memory without the leap that the clock has come back from, if this paid license may still ask for that. */
export function afterPardon(clock: ClockMemory, licenseId: string, now: Date): ClockMemory | undefined {
  const used = Object.hasOwn(clock.pardons, licenseId) ? (clock.pardons[licenseId] ?? 0) : 0;
  if (used >= PARDONS_PER_LICENSE) return undefined;
  const pardoned = forget(clock, now, (leap) => isProvisional(leap) && (!leap.presumed || isNearerStart(leap, now)));
  return pardoned && afterSeeing({ ...pardoned, pardons: { ...clock.pardons, [licenseId]: used + 1 } }, now);
}

/** A license newer than any seen here is the vendor's word on the date: it clears a clock once set far ahead. */
export function afterAccepting(clock: ClockMemory, issuedAt: number, now: Date): ClockMemory {
  if (issuedAt <= clock.epoch || isRolledBack(now, issuedAt)) return clock;
  // The clock may be ahead at this very moment, and be corrected later.
  const seen = clock.leaps.filter(({ to }) => to > issuedAt && to <= now.getTime());
  const presumed = leapBetween(issuedAt, now.getTime()).map((leap) => ({ ...leap, presumed: true }));
  return afterSeeing({ ...clock, epoch: issuedAt, latestSeen: now.getTime(), leaps: [...presumed, ...seen] }, now);
}

/** Whether the clock got past `time` by a leap of about a year or more, which may yet turn out to be a wrong year. */
export function leaptOver({ leaps }: ClockMemory, time: number): boolean {
  return leaps.some(({ from, to, presumed }) => !presumed && from < time && time <= to && to - from > WRONG_YEAR_MS);
}

export function restartedAt(clock: ClockMemory, now: Date): ClockMemory {
  return { ...clock, epoch: clock.epoch + 1, latestSeen: now.getTime(), leaps: [] };
}

/**
 * Takes in what an app of format 1 knows, which is only the latest time. Daily use cannot be told from a slip then,
 * unless it lies far beyond all else that is known.
 */
export function withVersion1(
  clock: ClockMemory,
  { epoch, latestSeen, trialStartedAt = 0 }: { epoch: number; latestSeen: number; trialStartedAt?: number },
): ClockMemory {
  if (epoch < clock.epoch || (epoch === clock.epoch && latestSeen <= clock.latestSeen)) return clock;
  const known = epoch === clock.epoch ? clock : { ...NO_CLOCK, pardons: clock.pardons };
  const far = leapBetween(known.latestSeen || epoch || trialStartedAt, latestSeen).filter(isFar);
  return { ...known, epoch, latestSeen, leaps: [...known.leaps, ...far.map((leap) => ({ ...leap, presumed: true }))] };
}

function forget(clock: ClockMemory, now: Date, mayForget: (leap: Leap) => boolean): ClockMemory | undefined {
  if (!isRolledBack(now, clock.latestSeen)) return undefined;
  const index = clock.leaps.findLastIndex(
    (leap) => now.getTime() < leap.to && !isRolledBack(now, leap.from) && mayForget(leap),
  );
  const leap = clock.leaps[index];
  if (!leap) return undefined;
  return { ...clock, epoch: clock.epoch + 1, latestSeen: leap.from, leaps: clock.leaps.slice(0, index) };
}

function leapBetween(from: number, to: number): Leap[] {
  return from > 0 && to - from > CLOCK_TOLERANCE_MS ? [{ from, to, days: [] }] : [];
}

function isProvisional({ days }: Leap): boolean {
  return days.length < DAYS_TO_CONFIRM;
}

function isFar({ from, to }: Leap): boolean {
  return to - from > FAR_LEAP_MS;
}

/** Tells a corrected clock from one that was set back a little after a true absence. */
function isNearerStart({ from, to }: Leap, now: Date): boolean {
  return now.getTime() < (from + to) / 2;
}
