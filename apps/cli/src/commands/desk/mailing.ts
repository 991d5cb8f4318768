// What --mail and the mail commands share.
import { quote } from '@keyseal/core';
import type {
  DeliverOptions,
  DeliveryReport,
  Desk,
  MailEntry,
  OrderName,
  QueuedMail,
  SigningOptions,
} from '@keyseal/desk';
import type { Outcome } from '../../framework/command.js';
import { note } from '../../framework/io.js';
import { noteClock, withDesk } from './session.js';
import { plainLine } from './table.js';

const NAMED = 10;

export function mailFlag(what: string): { help: string } {
  return { help: `also mail ${what} to the customer; exits with 1 if only that fails` };
}

export type Sold = { license: string } | { order: OrderName };

interface Mailing {
  outcome: Outcome;
  report: DeliveryReport;
}

/** With `--mail`, a missing server or password stops the command before it changes anything. */
export function withMailingDesk({ mail }: { mail: boolean }, work: (desk: Desk) => Promise<Outcome>): Promise<Outcome> {
  return withDesk(async (desk) => {
    if (mail) await desk.mail.check();
    await noteClock(desk);
    return work(desk);
  });
}

/** Mails licenses that are issued already, so a failure must not read as if they were not. */
export async function mailLicenses(
  desk: Desk,
  ids: readonly string[],
  { once = true, secrets }: { once?: boolean } & Pick<DeliverOptions, 'secrets'>,
): Promise<Outcome> {
  const { outcome } = await sendQueued(desk, await desk.mail.queueLicenses(ids, { once }), secrets);
  if (outcome) note('Only the mail is missing: do not issue again. See keyseal mail list and keyseal mail license.');
  return outcome;
}

/** A customer types the key into their app, which has nowhere to send it without a server. */
export async function noteKeysWithoutServer(desk: Desk, orders: readonly OrderName[]): Promise<void> {
  for (const appName of new Set(orders.map(({ product }) => product))) {
    if ((await desk.products.find(appName))?.serverUrl) continue;
    note(
      `Warning: ${quote(appName)} has no serverUrl, so its product keys activate nothing. Add one, or issue a license for each computer.`,
    );
  }
}

export async function mailKeys(desk: Desk, orders: readonly OrderName[], once: boolean): Promise<Outcome> {
  await noteKeysWithoutServer(desk, orders);
  return (await sendQueued(desk, await desk.mail.queueKeys(orders, { once }))).outcome;
}

/** Mails what a sheet stands for, as far as it is new and has never been mailed. */
export async function mailSold(desk: Desk, sold: readonly Sold[], { secrets }: SigningOptions): Promise<Outcome> {
  const options = { once: true, recent: true };
  const licenses = await desk.mail.queueLicenses(
    sold.flatMap((item) => ('license' in item ? item.license : [])),
    options,
  );
  const orders = sold.flatMap((item) => ('order' in item ? item.order : []));
  await noteKeysWithoutServer(desk, orders);
  const keys = await desk.mail.queueKeys(orders, options);
  const queued = { mails: [...licenses.mails, ...keys.mails], skipped: [...licenses.skipped, ...keys.skipped] };
  return (await sendQueued(desk, queued, secrets)).outcome;
}

/** Sends these mails before the command ends, and says what became of each. */
export async function sendQueued(
  desk: Desk,
  queued: QueuedMail,
  secrets?: DeliverOptions['secrets'],
): Promise<Mailing> {
  const hasGaps = noteSkipped(queued);
  // Running a command again gives its delayed mail another try.
  const unsent = queued.skipped.flatMap(({ earlier }) => earlier ?? []);
  const ids = new Set([...queued.mails, ...unsent.filter(({ state }) => state === 'waiting')].map(({ id }) => id));
  const { outcome, report } = await sendDue(desk, { ids: [...ids], now: true, secrets });
  return { outcome: hasGaps || unsent.some(({ state }) => state === 'failed') ? 1 : outcome, report };
}

export async function sendDue(desk: Desk, options: DeliverOptions): Promise<Mailing> {
  const stop = new AbortController();
  const interrupt = (): void => stop.abort();
  process.once('SIGINT', interrupt);
  const report = await desk.mail
    .deliver({ ...options, signal: stop.signal, onMail: noteMail })
    .finally(() => process.off('SIGINT', interrupt));
  const { failed, delayed, stopped } = report;
  if (stopped && failed + delayed === 0) note(stopped.message);
  const isWaiting = Boolean(stopped) || delayed > 0 || stop.signal.aborted;
  if (isWaiting) note('What was not sent waits in the outbox. To send it: keyseal mail send --now');
  return { outcome: isWaiting || failed > 0 ? 1 : 0, report };
}

/** Tells whether a customer is left without mail that they need. */
export function noteSkipped({ skipped }: QueuedMail): boolean {
  const gaps = skipped.filter(({ reason }) => reason === 'no-address' || reason === 'bad-address');
  const others = skipped.filter(({ reason }) => reason !== 'no-address' && reason !== 'bad-address');
  for (const { id, customer, message } of [...gaps, ...others.slice(0, NAMED)]) {
    note(plainLine(`Not mailed: ${id}${customer && ` of ${customer}`}. ${message}`));
  }
  if (others.length > NAMED) note(`${others.length - NAMED} more were left out.`);
  return gaps.length > 0;
}

function noteMail({ id, state, to, problem }: MailEntry): void {
  const next = state === 'failed' ? ` Then: keyseal mail retry ${id.slice(0, 8)}` : '';
  note(plainLine(state === 'sent' ? `Mailed to ${to}.` : `Not sent to ${to || 'anybody'}. ${problem ?? ''}${next}`));
}
