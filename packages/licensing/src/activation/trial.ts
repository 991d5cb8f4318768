import { DAY_MS, localDate } from '@keyseal/core';
import { X509Certificate } from 'node:crypto';
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { FieldDefinitions } from '../fields/types.js';
import { completeFields } from '../fields/values.js';
import type { License } from '../license/types.js';
import type { ProductDefinition } from '../product/types.js';
import type { Trust } from '../signature/check.js';
import { resultOf } from '../verify/result.js';
import type { VerifyResult } from '../verify/result.js';
import { CLOCK_TOLERANCE_MS, isRolledBack } from '../verify/time-rules.js';
import type { Build } from '../verify/version-rules.js';
import { FAR_LEAP_MS } from './clock.js';

export const TRIAL_ID = 'trial';
/** No app with this library was built earlier, and a clock with a dead battery usually starts earlier. */
const EARLIEST_BUILD = Date.UTC(2020, 0, 1);
/** Two years, less the weeks that may pass before someone corrects the clock. */
const YEARS_AHEAD_MS = 700 * DAY_MS;

export interface TrialStart {
  at: number;
  /** How often it was moved to follow a corrected clock. Of two copies, the one moved more often counts. */
  moves: number;
  /** Set when `at` may be wrong: a clock that reaches this time has been corrected. */
  rightFrom?: number;
}

export function mergeTrials(left?: TrialStart, right?: TrialStart): TrialStart | undefined {
  if (!left || !right) return left ?? right;
  return (left.moves - right.moves || right.at - left.at) >= 0 ? left : right;
}

/** A clock that shows less than this is wrong: it is before the build, or before every trusted certificate. */
export function earliestTime({ keys }: Trust, { buildDate }: Build): number {
  const certified = Math.min(...keys.map(({ certificate }) => validFrom(certificate)));
  return Math.max(EARLIEST_BUILD, certified, buildDate ? Date.parse(buildDate) : 0) - CLOCK_TOLERANCE_MS;
}

/** The clock is judged now and never again, or each update of the app would make an old start look wrong. */
export function startTrial(now: Date, earliest: number): TrialStart {
  return { at: now.getTime(), moves: 0, ...(now.getTime() < earliest && { rightFrom: earliest }) };
}

/** Where a trial that began on a wrong clock starts now that the clock has changed, so that it keeps its unused days. */
export function movedTrial(
  trial: TrialStart,
  latestSeen: number,
  now: Date,
  earliest: () => number,
): TrialStart | undefined {
  const time = now.getTime();
  const { at, moves, rightFrom = at < EARLIEST_BUILD ? EARLIEST_BUILD : undefined } = trial;
  // Once the right time has been seen, as by an app of format 1, the latest time tells nothing of the days used.
  const used = rightFrom !== undefined && latestSeen >= rightFrom ? 0 : Math.max(0, latestSeen - at);
  const moved = { at: time - used, moves: moves + 1 };
  if (rightFrom !== undefined && time >= rightFrom) return moved;
  if (rightFrom !== undefined && time - latestSeen > FAR_LEAP_MS) return { ...moved, rightFrom };
  if (at - time < YEARS_AHEAD_MS || time < earliest()) return undefined;
  // It may be today's clock that is wrong, so the way back stays open.
  return { ...moved, rightFrom: rightFrom ?? at - CLOCK_TOLERANCE_MS };
}

/** The trial lasts its days times 24 hours from the first start. It needs no hardware and no vendor. */
export function judgeTrial<Fields extends FieldDefinitions>(
  product: ProductDefinition<Fields>,
  { startedAt, latestSeen, now }: { startedAt: number; latestSeen: number; now: Date },
): VerifyResult<Fields> {
  const endsAt = new Date(startedAt + (product.trial?.days ?? 0) * DAY_MS);
  if (now >= endsAt) return resultOf({ id: 'trial-ended' });
  if (isRolledBack(now, latestSeen, startedAt)) return resultOf({ id: 'clock-rolled-back' });
  const license: License<Fields> = {
    id: TRIAL_ID,
    type: 'Single',
    uid: '',
    createdAt: new Date(startedAt).toISOString(),
    licenseClass: product.licenseClass,
    appName: product.appName,
    fields: completeFields(product.fields, product.trial?.fields),
    terms: { trial: true, expires: localDate(endsAt) },
  };
  const daysLeft = Math.round((endsAt.getTime() - Math.max(now.getTime(), startedAt)) / DAY_MS);
  return resultOf({ id: 'trial', daysLeft }, license);
}

/** A start that cannot be saved would be new each time, so such a trial counts from the making of its folder. */
export function judgeUnsavedTrial<Fields extends FieldDefinitions>(
  product: ProductDefinition<Fields>,
  dataDir: string,
  now: Date,
): VerifyResult<Fields> {
  const result = judgeTrial(product, { startedAt: folderMadeAt(dataDir), latestSeen: 0, now });
  return result.valid ? result : resultOf({ id: 'trial-unsaved' });
}

/** When the folder, or the nearest one above it, was made. */
function folderMadeAt(folder: string): number {
  try {
    return Math.floor(statSync(folder).birthtimeMs);
  } catch {
    const parent = dirname(resolve(folder));
    return parent === resolve(folder) ? 0 : folderMadeAt(parent);
  }
}

function validFrom(certificate: Uint8Array | undefined): number {
  try {
    return (certificate && Date.parse(new X509Certificate(certificate).validFrom)) || 0;
  } catch {
    return 0;
  }
}
