import { addDays, localDate } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import type { Desk, MailEntry, MailOptions, MailState, QueuedMail } from '@keyseal/desk';
import { join } from 'node:path';
import { defineCommand, usageError } from '../../framework/command.js';
import type { OptionValues, Outcome } from '../../framework/command.js';
import { note, print, printJson } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { SECRET_OPTION, signingFrom } from './license-options.js';
import { noteKeysWithoutServer, noteSkipped, sendDue, sendQueued } from './mailing.js';
import { appNameFrom, OPTIONAL_PRODUCT, PRODUCT, productFrom, wholeNumber, withDesk } from './session.js';
import { printList } from './table.js';

const TO = { value: 'ADDRESS', help: "another address than the customer's" } as const;
const ROUTE = {
  drafts: { value: 'DIR', help: 'write .eml drafts into this folder instead of sending' },
  preview: { help: 'only list the mails that it would give' },
  json: JSON_OPTION,
} as const;
const ONCE = { help: 'leave out what has ever been mailed' } as const;

function printMails(mails: readonly MailEntry[], json: boolean): void {
  printList(mails, json, ['Id', 'Queued', 'Kind', 'State', 'To', 'Problem'], (mail) => {
    return [mail.id, mail.createdAt.slice(0, 10), mail.kind, mail.state, mail.to, mail.problem];
  });
}

/** Queues, and then sends, drafts or only shows. */
async function dispatch(
  desk: Desk,
  { drafts, preview, json }: OptionValues<typeof ROUTE>,
  queue: (options: MailOptions) => Promise<QueuedMail>,
): Promise<Outcome> {
  const draft = drafts !== undefined;
  if (!draft && !preview) await desk.mail.check();
  const queued = await queue({ draft, preview });
  if (!draft && !preview) {
    const { outcome, report } = await sendQueued(desk, queued);
    if (json) printJson({ ...report, skipped: queued.skipped });
    else print(`Sent ${report.sent}; left out ${queued.skipped.length}.`);
    return outcome;
  }
  noteSkipped(queued);
  const files = preview ? undefined : await writeDrafts(desk, queued.mails, drafts ?? '');
  if (json) return printJson({ ...queued, files });
  if (files) return files.forEach(print);
  printList(queued.mails, false, ['Kind', 'To', 'Licenses', 'Customer'], ({ kind, to, licenses, customer }) => {
    return [kind, to, licenses.length, customer];
  });
}

async function writeDrafts({ mail }: Desk, mails: readonly MailEntry[], folder: string): Promise<string[]> {
  const files: string[] = [];
  try {
    for (const { id } of mails) {
      const { fileName, bytes } = await mail.draft(id);
      await writeFileAtomic(join(folder, fileName), bytes, { mode: 0o600 });
      files.push(join(folder, fileName));
    }
    return files;
  } catch (error) {
    // A reminder that nobody got must not count as given.
    await mail.cancel(mails.slice(files.length).map(({ id }) => id));
    throw error;
  }
}

const licenses = defineCommand({
  name: 'mail license',
  summary: "Mail recorded licenses, each customer's together",
  operands: ['ID...'],
  options: { to: TO, once: ONCE, ...ROUTE },
  run: ({ to, once, ...route }, ids) =>
    withDesk((desk) => dispatch(desk, route, (options) => desk.mail.queueLicenses(ids, { ...options, to, once }))),
});

const keys = defineCommand({
  name: 'mail key',
  summary: "Mail orders' product keys",
  operands: ['ORDER...'],
  options: { product: PRODUCT, to: TO, once: ONCE, ...ROUTE },
  run: ({ to, once, product: given, ...route }, names) =>
    withDesk(async (desk) => {
      const { appName: product } = await productFrom(desk, given);
      const orders = names.map((order) => ({ product, order }));
      await noteKeysWithoutServer(desk, orders);
      return dispatch(desk, route, (options) => desk.mail.queueKeys(orders, { ...options, to, once }));
    }),
});

const remind = defineCommand({
  name: 'mail remind',
  summary: 'Remind customers whose licenses expire soon',
  details: 'Each customer gets one mail, and each license one reminder, so it can run daily.',
  operands: ['[ID...]'],
  options: {
    product: OPTIONAL_PRODUCT,
    days: { value: 'N', help: 'how far ahead to look; default: the setting for "expiring soon"' },
    again: { help: 'also remind those who were reminded a day or more ago' },
    ...ROUTE,
  },
  run: ({ product, days, again, ...route }, given) =>
    withDesk(async (desk) => {
      const ids = given.filter((id) => id !== undefined);
      if (ids.length > 0 && (product ?? days) !== undefined) throw usageError('Give ids, or --product and --days.');
      if (ids.length === 0) {
        const today = localDate(new Date());
        const last = addDays(today, wholeNumber('days', days) ?? (await desk.settings.get()).expiringDays);
        const filter = { product: await appNameFrom(desk, product), expiresBetween: [today, last] as const };
        for await (const page of desk.ledger.pages({ ...filter, state: 'active' }))
          ids.push(...page.map(({ id }) => id));
      }
      return dispatch(desk, route, (options) => desk.mail.queueReminders(ids, { ...options, again }));
    }),
});

const send = defineCommand({
  name: 'mail send',
  summary: 'Send what is due in the outbox',
  details: 'It exits with 1 while any mail is waiting or has failed.',
  options: {
    now: { help: 'also try delayed mails before their time' },
    'secret-file': SECRET_OPTION,
    json: JSON_OPTION,
  },
  run: (options) =>
    withDesk(async (desk) => {
      const { report } = await sendDue(desk, { now: options.now, secrets: signingFrom(options).secrets });
      const { waiting, failed } = await desk.mail.counts();
      if (options.json) printJson({ sent: report.sent, waiting, failed, stopped: report.stopped });
      else print(`Sent ${report.sent}; waiting ${waiting}; failed ${failed}.`);
      return waiting + failed > 0 ? 1 : 0;
    }),
});

const list = defineCommand({
  name: 'mail list',
  summary: 'List the outbox, the newest first',
  options: {
    state: { value: 'STATE', help: 'waiting, sent, failed, cancelled or drafted' },
    to: { value: 'ADDRESS', help: "only this customer's" },
    limit: { value: 'N', help: 'how many; default: 100' },
    json: JSON_OPTION,
  },
  run: ({ state, to, limit, json }) =>
    withDesk(async (desk) => {
      const query = { state: state as MailState | undefined, customer: to?.trim().toLowerCase() };
      const { entries, next } = await desk.mail.list({ ...query, limit: wholeNumber('limit', limit) });
      printMails(entries, json);
      if (next) note('There are more. Raise --limit, or choose with --state or --to.');
    }),
});

const retry = defineCommand({
  name: 'mail retry',
  summary: 'Try mails again that have failed or are delayed',
  operands: ['[ID...]'],
  options: { failed: { help: 'every mail that has failed' }, to: TO },
  run: ({ failed, to }, given) =>
    withDesk(async (desk) => {
      const ids = given.filter((id) => id !== undefined);
      if (failed === ids.length > 0) throw usageError("Give the mails' ids, or --failed.");
      if (to !== undefined && ids.length !== 1) throw usageError("--to takes one mail's id.");
      await desk.mail.check();
      if (failed)
        return (await desk.mail.retryAll('failed')) > 0 ? (await sendDue(desk, {})).outcome : note('There are none.');
      const mails = await desk.mail.retry(ids, { to });
      if (mails.length === 0)
        throw usageError('That has been sent. For a new mail: keyseal mail license, key or remind');
      return (await sendQueued(desk, { mails, skipped: [] })).outcome;
    }),
});

const cancel = defineCommand({
  name: 'mail cancel',
  summary: 'Cancel mails that have not been sent',
  operands: ['ID...'],
  options: {},
  run: (_, ids) =>
    withDesk(async (desk) => {
      const { length } = await desk.mail.cancel(ids);
      print(`Cancelled ${length} of ${ids.length}.`);
      return length < ids.length ? 1 : 0;
    }),
});

export const mailCommands = [licenses, keys, remind, send, list, retry, cancel];
