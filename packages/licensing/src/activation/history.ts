import { instantOf } from '@keyseal/core';
import type { License } from '../license/types.js';
import { isRolledBack } from '../verify/time-rules.js';

export interface Deactivation {
  licenseId: string;
  uid: string;
  at: number;
  receipt: string;
}

/** What a machine remembers between starts. Times are milliseconds since 1970. */
export interface History {
  trialStartedAt?: number;
  latestSeen: number;
  /** The issue time of the newest license that was valid here. A newer one starts `latestSeen` afresh. */
  newestIssue: number;
  deactivations: Deactivation[];
}

export const EMPTY_HISTORY: History = { latestSeen: 0, newestIssue: 0, deactivations: [] };

/** Joins two copies so that restoring an old one undoes nothing. */
export function mergeHistories(left: History, right: History): History {
  const trialStarts = [left.trialStartedAt, right.trialStartedAt].filter((time) => time !== undefined);
  const newestIssue = Math.max(left.newestIssue, right.newestIssue);
  const current = [left, right].filter((history) => history.newestIssue === newestIssue);
  const byReceipt = new Map([...left.deactivations, ...right.deactivations].map((entry) => [entry.receipt, entry]));
  return {
    trialStartedAt: trialStarts.length > 0 ? Math.min(...trialStarts) : undefined,
    latestSeen: Math.max(...current.map(({ latestSeen }) => latestSeen)),
    newestIssue,
    deactivations: [...byReceipt.values()].sort((a, b) => a.at - b.at),
  };
}

export function afterSeeing(history: History, now: Date): History {
  return { ...history, latestSeen: Math.max(history.latestSeen, now.getTime()) };
}

/** A license newer than any seen here is the vendor's word on the date: it clears a clock once set far ahead. */
export function afterAccepting(history: History, { createdAt }: Pick<License, 'createdAt'>, now: Date): History {
  const issuedAt = instantOf(createdAt);
  const isFresh = issuedAt > history.newestIssue && !isRolledBack(now, issuedAt);
  return isFresh ? { ...history, newestIssue: issuedAt, latestSeen: now.getTime() } : history;
}
