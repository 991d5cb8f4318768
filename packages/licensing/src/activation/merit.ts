import { addDays, endOfDayEverywhere, instantOf } from '@keyseal/core';
import type { FieldDefinitions, FieldValue } from '../fields/types.js';
import type { License } from '../license/types.js';
import type { Reason, VerifyResult } from '../verify/result.js';

/** Verdicts that come before the order of the licenses: what works, then what the customer can mend. */
const PREFERRED: readonly Reason[] = ['grace', 'hardware-unreadable', 'clock-rolled-back', 'not-yet-valid'];

/** The best of the verdicts on stored licenses, which are given in the order of their rank. */
export function bestVerdict<Fields extends FieldDefinitions>(
  verdicts: ReadonlyArray<VerifyResult<Fields>>,
): VerifyResult<Fields> | undefined {
  const merit = (verdict: VerifyResult<Fields>): number => {
    if (isInForce(verdict)) return -1;
    return PREFERRED.includes(verdict.reason) ? PREFERRED.indexOf(verdict.reason) : PREFERRED.length;
  };
  return [...verdicts].sort((left, right) => merit(left) - merit(right))[0];
}

export function isInForce({ valid, reason }: Pick<VerifyResult, 'valid' | 'reason'>): boolean {
  return valid && reason !== 'grace';
}

/** Whether `newer` is the vendor's later word on `older` and takes nothing away, so that nobody wants `older` back. */
export function supersedes(newer: License, older: License): boolean {
  return (
    instantOf(newer.createdAt) > instantOf(older.createdAt) &&
    newer.type === older.type &&
    isSameHolder(newer, older) &&
    (!newer.terms.trial || older.terms.trial === true) &&
    givesAsMuch(newer, older)
  );
}

/** Whether `trial` is a trial extension that offers nothing beyond a paid license, whichever was issued first. */
export function makesTrialNeedless(paid: License, trial: License): boolean {
  // Texts have no order, so another one may be what the customer wants to try.
  const hasOtherText = Object.entries(trial.fields).some(
    ([name, value]) => typeof value === 'string' && value !== '' && value !== paid.fields[name],
  );
  return trial.terms.trial === true && !paid.terms.trial && !hasOtherText && givesAsMuch(paid, trial);
}

/** False only where both licenses name their customer, and neither the name nor the address agrees. */
export function isSameHolder({ terms: left }: License, { terms: right }: License): boolean {
  const named = (['customer', 'email'] as const).filter((term) => left[term] && right[term]);
  return named.length === 0 || named.some((term) => left[term] === right[term]);
}

/** When a license stops working. */
export function endOf({ terms: { expires, graceDays = 0 } }: License): number {
  return expires ? endOfDayEverywhere(addDays(expires, graceDays)) : Infinity;
}

function givesAsMuch(license: License, other: License): boolean {
  return (
    endOf(license) >= endOf(other) &&
    !Object.entries(other.fields).some(([name, value]) => grantsMore(value, license.fields[name]))
  );
}

function grantsMore(value: FieldValue | undefined, other: FieldValue | undefined): boolean {
  if (typeof value === 'object') return value.some((item) => typeof other !== 'object' || !other.includes(item));
  return (typeof value === 'boolean' || typeof value === 'number') && Number(value) > Number(other ?? 0);
}
