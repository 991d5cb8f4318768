import { localDate } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import type { License } from '../license/types.js';
import { resultOf } from '../verify/result.js';
import type { Finding, UpcomingLicense, VerifyResult } from '../verify/result.js';
import type { Assessment } from './assessment.js';
import { leaptOver } from './clock.js';
import { bestVerdict, endOf, supersedes } from './merit.js';

export interface Standing<Fields extends FieldDefinitions> {
  result: VerifyResult<Fields>;
  /** Nothing stored speaks against the trial, so a running one takes the place of `result`. */
  trialApplies?: boolean;
}

/** The one answer that follows from the verdicts on the stored licenses, and from the files that hold none. */
export async function standingOf<Fields extends FieldDefinitions>(
  verdicts: ReadonlyArray<VerifyResult<Fields>>,
  faults: readonly Finding[],
  assessment: Assessment<Fields>,
): Promise<Standing<Fields>> {
  const { deactivations } = assessment.history;
  const ours = verdicts.filter(({ reason }) => reason !== 'wrong-machine' && reason !== 'deactivated');
  const best = bestVerdict(ours);
  if (best && (best.valid || best.status === 'undefined')) return { result: best };

  const newer = faults.find(({ id }) => id === 'newer-format');
  if (newer) return { result: resultOf(newer) };
  if (best?.reason === 'not-yet-valid' && best.license) {
    const onlyWaiting = ours.every(({ reason }) => reason === best.reason);
    const trialApplies = onlyWaiting && !(await assessment.happenedHere(deactivations));
    return { result: keptForLater(best.license), trialApplies };
  }
  if (best) return { result: best };
  if (faults[0] && verdicts.length === 0) return { result: resultOf(faults[0]) };

  // A roaming profile may have brought another machine's license, which says less than a deactivation here.
  const foreign = verdicts.find(({ reason }) => reason === 'wrong-machine');
  const entries = deactivations.filter(({ uid }) => uid !== foreign?.license?.uid);
  if ((!foreign && verdicts.length > 0) || (await assessment.happenedHere(entries))) {
    return { result: resultOf({ id: 'deactivated' }) };
  }
  return foreign ? { result: foreign } : { result: resultOf({ id: 'not-activated' }), trialApplies: true };
}

/** Someone whose clock shows the wrong year must not be told only to pay again. */
export function withDoubtOfDate<Fields extends FieldDefinitions>(
  verdict: VerifyResult<Fields>,
  { clock, now }: Assessment<Fields>,
): VerifyResult<Fields> {
  const { messageId, messageValues, license } = verdict;
  if (messageId !== 'expired' || !license || !leaptOver(clock, endOf(license))) return verdict;
  return resultOf({ id: 'expired-after-leap', values: { ...messageValues, today: localDate(now) } }, license);
}

export function keptForLater<Fields extends FieldDefinitions>(license: License<Fields>): VerifyResult<Fields> {
  return resultOf({ id: 'kept-for-later', values: { starts: license.terms.starts ?? '' } }, license);
}

/** The stored license that starts next, unless the one in use has made it needless. */
export function upcomingOf<Fields extends FieldDefinitions>(
  verdicts: ReadonlyArray<VerifyResult<Fields>>,
  inUse: License<Fields> | undefined,
): UpcomingLicense | undefined {
  const waiting = verdicts.flatMap(({ reason, license }) => {
    if (reason !== 'not-yet-valid' || !license || (inUse && supersedes(inUse, license))) return [];
    const { starts = '', expires } = license.terms;
    return [{ id: license.id, starts, ...(expires && { expires }) }];
  });
  return waiting.sort((left, right) => Date.parse(left.starts) - Date.parse(right.starts))[0];
}
