// A mail is sent between two short transactions: one takes a lease on it, and the other records the outcome.
import { randomUUID } from 'node:crypto';
import type { Db } from '../storage/schema.js';
import { readdress } from './queue.js';
import { attemptsOf } from './rows.js';
import type { MailRow } from './rows.js';
import { delayAfter, fromNow, HORIZON_MS, LEASE_MS } from './schedule.js';
import type { MailAttempt } from './types.js';

const KEPT_ATTEMPTS = 50;
const BROKEN_OFF = 'The program that was sending it stopped, so it may have arrived.';
const HELD_MS = 10_000;

export interface Outcome {
  /** `held` waits for the keyring, and is no try. `void` has lost its point. */
  result: MailAttempt['outcome'] | 'held' | 'void';
  detail: string;
}

export async function nextDue(db: Db, id?: string): Promise<MailRow | undefined> {
  const mails = db.selectFrom('mails').selectAll();
  const chosen = (id === undefined ? mails : mails.where('id', '=', id)).orderBy('due_at').orderBy('created_at');
  for (const state of ['sending', 'waiting'] as const) {
    const first = chosen.where('state', '=', state).limit(1);
    const row =
      (await first.where('due_at', '<=', fromNow()).executeTakeFirst()) ??
      (await first.where('due_at', '>', fromNow(HORIZON_MS)).executeTakeFirst());
    if (row) return row;
  }
  return undefined;
}

/** Call it in a write transaction. */
export async function takeLease(db: Db, id?: string): Promise<MailRow | undefined> {
  const due = await nextDue(db, id);
  if (!due) return undefined;
  return change(db, due, {
    ...(await readdress(db, due)),
    ...(due.state === 'sending' && { attempts: withAttempt(due, 'delayed', BROKEN_OFF) }),
    ...{ state: 'sending' as const, lease: randomUUID(), due_at: fromNow(LEASE_MS) },
  });
}

export async function renewLease(db: Db, { id, lease }: MailRow): Promise<void> {
  const renewal = db.updateTable('mails').set({ due_at: fromNow(LEASE_MS) });
  await renewal.where('id', '=', id).where('lease', '=', lease).execute();
}

/** Call it in a write transaction. */
export async function settle(db: Db, leased: MailRow, { result, detail }: Outcome): Promise<MailRow> {
  const row = await db.selectFrom('mails').selectAll().where('id', '=', leased.id).executeTakeFirstOrThrow();
  // Another process has taken over, or the customer was erased. That it has left is still true.
  if (row.lease !== leased.lease) {
    return result === 'sent' && row.state !== 'sending' ? change(db, row, { state: 'sent', problem: '' }) : row;
  }
  const ended = { lease: '', problem: detail };
  if (result === 'held') return change(db, row, { ...ended, state: 'waiting', due_at: fromNow(HELD_MS) });
  if (result === 'void') {
    // An order may come back to life, and its key is then still owed.
    await db.deleteFrom('mail_topics').where('mail_id', '=', row.id).where('topic', 'like', 'once:%').execute();
    return change(db, row, { ...ended, state: 'cancelled' });
  }
  const tries = row.tries + 1;
  const tried = { ...ended, tries, attempts: withAttempt(row, result, detail) };
  if (result === 'sent') return change(db, row, { ...tried, state: 'sent', problem: '' });
  if (result === 'failed') return change(db, row, { ...tried, state: 'failed' });
  const delay = delayAfter(tries);
  if (delay !== undefined) return change(db, row, { ...tried, state: 'waiting', due_at: fromNow(delay) });
  return change(db, row, { ...tried, state: 'failed', problem: `Gave up after ${tries} tries. ${detail}` });
}

async function change(db: Db, row: MailRow, values: Partial<MailRow>): Promise<MailRow> {
  const changed = { ...values, updated_at: fromNow() };
  await db.updateTable('mails').set(changed).where('id', '=', row.id).execute();
  return { ...row, ...changed };
}

function withAttempt(row: MailRow, outcome: MailAttempt['outcome'], detail: string): string {
  const attempts = [...attemptsOf(row), { at: fromNow(), to: row.recipient, outcome, detail }];
  return JSON.stringify(attempts.slice(-KEPT_ATTEMPTS));
}
