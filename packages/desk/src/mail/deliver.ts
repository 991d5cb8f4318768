import { isKeysealError, messageOf } from '@keyseal/core';
import { chunksOf } from '../ledger/records.js';
import type { Parts } from '../parts.js';
import type { Db } from '../storage/schema.js';
import type { MailAccount } from './account.js';
import { faultOfAddress } from './address.js';
import { compose } from './compose.js';
import { nextDue, renewLease, settle, takeLease } from './lease.js';
import type { Outcome } from './lease.js';
import { entriesOf } from './listing.js';
import { IN_TURN } from './rows.js';
import type { MailRow } from './rows.js';
import { LEASE_MS } from './schedule.js';
import { Courier } from './smtp.js';
import type { DeliverOptions, DeliveryReport } from './types.js';

/** How long a mail that is on its way may hold up the end of a program. */
const GRACE_MS = 3000;

type Try = Outcome & Pick<DeliveryReport, 'stopped'>;

/** One pass over the mails that are due. */
export async function deliver(parts: Parts, account: MailAccount, options: DeliverOptions): Promise<DeliveryReport> {
  const { store } = parts;
  const { ids, signal, onMail } = options;
  const report: DeliveryReport = { sent: 0, delayed: 0, failed: 0 };
  if (options.now) await store.write(({ db }) => makeDue(db, ids));
  // Nobody is asked for a password while there is nothing to send.
  if (ids ? ids.length === 0 : !(await store.read(({ db }) => nextDue(db)))) return report;
  let courier: Courier;
  try {
    courier = new Courier(await account.open());
  } catch (error) {
    if (isKeysealError(error)) return { ...report, stopped: { code: error.code, message: error.message } };
    throw error;
  }
  const breakOff = (): void => void setTimeout(() => courier.close(), GRACE_MS).unref();
  signal?.addEventListener('abort', breakOff);
  try {
    for (let index = 0; index < (ids?.length ?? Infinity) && !report.stopped && !signal?.aborted; index += 1) {
      const leased = await store.write(({ db }) => takeLease(db, ids?.[index]));
      if (!leased && ids) continue;
      if (!leased) break;
      const { stopped, ...outcome } = await whileLeased(parts, leased, () => attempt(parts, courier, leased, options));
      const row = await store.write(({ db }) => settle(db, leased, outcome));
      if (row.state === 'sent' || row.state === 'failed') report[row.state] += 1;
      if (row.state === 'waiting') report.delayed += 1;
      if (stopped) report.stopped = stopped;
      if (onMail) (await store.read(({ db }) => entriesOf(db, [row]))).forEach((entry) => onMail(entry));
    }
    return report;
  } finally {
    signal?.removeEventListener('abort', breakOff);
    courier.close();
  }
}

async function makeDue(db: Db, ids: readonly string[] | undefined): Promise<void> {
  const delayed = db.updateTable('mails').set({ due_at: IN_TURN }).where('state', '=', 'waiting');
  const later = delayed.where('due_at', '>', IN_TURN);
  if (!ids) await later.execute();
  for (const chunk of chunksOf(ids ?? [])) await later.where('id', 'in', chunk).execute();
}

async function whileLeased({ store }: Parts, row: MailRow, work: () => Promise<Try>): Promise<Try> {
  // If the ledger is out of reach, recording the outcome will say so.
  const renew = (): void => void store.write(({ db }) => renewLease(db, row)).catch(() => undefined);
  const timer = setInterval(renew, LEASE_MS / 3);
  return work().finally(() => clearInterval(timer));
}

async function attempt(parts: Parts, courier: Courier, row: MailRow, { secrets }: DeliverOptions): Promise<Try> {
  let message;
  try {
    message = await compose(parts, row, secrets);
  } catch (error) {
    if (isKeysealError(error, 'mail-void')) return { result: 'void', detail: error.message };
    if (isKeysealError(error, 'keyring-locked')) return { result: 'held', detail: error.message };
    // A colleague's desk may have the secret that this one lacks.
    return { result: 'delayed', detail: messageOf(error) };
  }
  const fault = row.recipient ? faultOfAddress(row.recipient) : 'The customer has no mail address.';
  if (fault) return { result: 'failed', detail: `${fault} Correct the address, and try again.` };
  try {
    return { result: 'sent', detail: await courier.send(message) };
  } catch (error) {
    if (!isKeysealError(error)) return { result: 'delayed', detail: messageOf(error) };
    const { code, message: detail } = error;
    if (code === 'mail-refused') return { result: 'failed', detail };
    return { result: 'delayed', detail, ...(code !== 'mail-deferred' && { stopped: { code, message: detail } }) };
  }
}
