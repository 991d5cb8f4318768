import { DAY_MS } from '@keyseal/core';
import { factsOf } from '../facts.js';
import type { Paid, SaleFact } from '../facts.js';
import { takenBackAt } from './money.js';

const SLACK_MS = DAY_MS / 2;

export interface Period {
  billedAt: number;
  until: number;
  takenBackAt?: number;
}

/** The periods of a subscription that were paid for, and whether there is a payment whose period is unknown. */
export function paidPeriods(facts: readonly SaleFact[]): { periods: Period[]; unknown: boolean } {
  const payments = factsOf(facts, 'paid').map((paid) => ({ paid, until: paid.until ?? endByPlan(paid, facts) }));
  const regular = payments.flatMap(({ paid, until }) =>
    until ? [{ billedAt: paid.at, until, takenBackAt: takenBackAt(paid, facts) }] : [],
  );
  // A charge for more seats ends with the period that it falls in, and must not outweigh a refund of that period.
  const longer = factsOf(facts, 'extension')
    .filter(({ at, until }) => !regular.some((period) => period.billedAt <= at && period.until + SLACK_MS >= until))
    .map((paid) => ({ billedAt: paid.at, until: paid.until, takenBackAt: takenBackAt(paid, facts) }));
  const latest = Math.max(0, ...regular.map(({ billedAt }) => billedAt));
  return {
    periods: regular.length > 0 ? [...regular, ...longer] : [],
    unknown: payments.some(({ paid, until }) => !until && paid.at >= latest),
  };
}

/** Where the paid time ends. It is `refunded` if the last period went back, and no other had time left by then. */
export function paidTime(periods: readonly Period[]): { until: number; refunded: boolean } {
  const endOf = (some: readonly Period[]): number => Math.max(0, ...some.map(({ until }) => until));
  const kept = endOf(periods.filter((period) => period.takenBackAt === undefined));
  return {
    until: kept || endOf(periods),
    refunded: periods.some(
      ({ until, takenBackAt }) => until > kept && takenBackAt !== undefined && takenBackAt >= kept,
    ),
  };
}

// An invoice with many prorations is cut off before the line that has the period.
function endByPlan({ at }: Paid, facts: readonly SaleFact[]): number | undefined {
  const ends = factsOf(facts, 'plan').flatMap(({ period }) =>
    period && period.start <= at + SLACK_MS && period.end > at + SLACK_MS ? [period.end] : [],
  );
  return ends.length > 0 ? Math.min(...ends) : undefined;
}
