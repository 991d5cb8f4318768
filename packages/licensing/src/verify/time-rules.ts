import {
  addDays,
  daysBetween,
  endOfDayEverywhere,
  HOUR_MS,
  instantOf,
  localDate,
  startOfDayAnywhere,
} from '@keyseal/core';
import type { License } from '../license/types.js';
import type { Finding } from './result.js';

/** More than the 26 hours between the furthest time zones, with room for daylight saving and drift. */
export const CLOCK_TOLERANCE_MS = 48 * HOUR_MS;

export function isRolledBack(now: Date, ...knownTimes: number[]): boolean {
  return now.getTime() < Math.max(...knownTimes) - CLOCK_TOLERANCE_MS;
}

/** Applies the start, the expiry and the grace days. Only a license that expires cares about a clock set back. */
export function judgeTime(
  { terms, createdAt }: Pick<License, 'terms' | 'createdAt'>,
  now: Date,
  latestSeen = 0,
): Finding {
  const { starts, expires, graceDays = 0, trial } = terms;
  if (starts && now.getTime() < startOfDayAnywhere(starts)) return { id: 'not-yet-valid', values: { starts } };
  if (!expires) return { id: 'ok' };

  const graceEnds = addDays(expires, graceDays);
  if (now.getTime() >= endOfDayEverywhere(graceEnds))
    return { id: trial ? 'trial-ended' : 'expired', values: { expires } };
  if (isRolledBack(now, latestSeen, instantOf(createdAt))) return { id: 'clock-rolled-back' };

  const daysUntil = (date: string): number => Math.max(0, daysBetween(localDate(now), date));
  if (now.getTime() < endOfDayEverywhere(expires)) return { id: trial ? 'trial' : 'ok', daysLeft: daysUntil(expires) };
  return { id: 'grace', values: { expires, graceEnds }, daysLeft: daysUntil(graceEnds) };
}
