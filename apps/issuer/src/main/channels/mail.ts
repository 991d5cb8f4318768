import type { Desk, MailOptions, NotMailed, QueuedMail } from '@keyseal/desk';
import { channel, chooseFile } from '@keyseal/electron/shell';
import * as v from 'valibot';
import { handOverDrafts, openDraft } from '../drafts.js';
import { flag, line, maybeLine, nothing, pasted } from '../schemas.js';
import { defineChannels } from '../services.js';
import { guardUnsentMail } from '../unsent-mail.js';

const SHOWN = 50;
const MOST_AT_ONCE = 1_000_000;

const ids = v.pipe(v.array(line), v.maxLength(MOST_AT_ONCE), v.readonly());
const orderName = v.strictObject({ product: line, order: line });
const orders = v.pipe(v.array(orderName), v.maxLength(MOST_AT_ONCE), v.readonly());
const wish = v.variant('what', [
  v.strictObject({ what: v.literal('licenses'), ids, to: maybeLine, once: flag, recent: flag }),
  v.strictObject({ what: v.literal('reminders'), ids, again: flag }),
  v.strictObject({ what: v.literal('keys'), orders, to: maybeLine, once: flag, recent: flag }),
]);
const query = v.strictObject({
  ids: v.optional(ids),
  state: v.optional(v.picklist(['waiting', 'sent', 'failed', 'cancelled', 'drafted'])),
  customer: maybeLine,
  license: maybeLine,
  order: v.optional(orderName),
  limit: v.optional(v.number()),
  after: maybeLine,
});
const kind = v.picklist(['license', 'renewal', 'reminder', 'product-key', 'lost-keys']);
const template = v.strictObject({ subject: pasted, text: pasted, html: pasted });
const server = v.strictObject({
  host: line,
  port: v.number(),
  security: v.picklist(['tls', 'starttls', 'optional']),
  user: line,
  password: line,
  from: line,
});

export type MailWish = v.InferOutput<typeof wish>;

/** The first of the mails and of what was left out, and how many there are of each. */
export type ShownQueue = QueuedMail & { mailCount: number; skippedCount: number };

export const mailChannels = defineChannels(({ desk, desk: { mail } }) => ({
  planMail: channel(v.strictObject({ wish, draft: flag }), async ({ wish, draft }) =>
    shown(await queue(desk, wish, { draft, preview: true })),
  ),
  sendMail: channel(wish, async (wish, { window }) => {
    await mail.check(wish.what === 'licenses' ? wish.ids : []);
    guardUnsentMail(window, mail);
    return shown(await queue(desk, wish));
  }),
  draftMail: channel(wish, async (wish, { window }) => {
    const isMany = (await queue(desk, wish, { draft: true, preview: true })).mails.length > 1;
    const title = 'Choose a folder for the drafts';
    const properties: Array<'openDirectory' | 'createDirectory'> = ['openDirectory', 'createDirectory'];
    const folder = isMany ? await chooseFile(window, { title, properties }) : undefined;
    if (isMany && folder === undefined) return undefined;
    const made = (await queue(desk, wish, { draft: true })).mails.map(({ id }) => id);
    return handOverDrafts(desk, made, { folder, window });
  }),
  openDraft: channel(v.strictObject({ id: line, to: maybeLine }), async ({ id, to }, { window }) => {
    const drafted = await openDraft(id, await mail.draft(id, { to }), window);
    if (drafted) await mail.markDrafted([id]);
    return drafted;
  }),

  listMail: channel(query, (given) => mail.list(given)),
  mailCounts: channel(nothing, () => mail.counts()),
  retryMail: channel(v.strictObject({ ids, to: maybeLine }), async ({ ids, to }) => {
    await mail.check();
    await mail.retry(ids, { to });
  }),
  retryAllMail: channel(v.picklist(['failed', 'waiting']), async (state, { window }) => {
    await mail.check();
    guardUnsentMail(window, mail);
    await mail.retryAll(state);
  }),
  cancelMail: channel(ids, async (given) => (await mail.cancel(given)).length),

  mailTemplates: channel(nothing, () => mail.templates.list()),
  previewMail: channel(v.strictObject({ kind, template, product: maybeLine }), ({ kind, ...options }) =>
    mail.templates.preview(kind, options),
  ),
  saveMailTemplate: channel(v.strictObject({ kind, template }), (edit) => mail.templates.set(edit.kind, edit.template)),
  resetMailTemplate: channel(kind, (given) => mail.templates.reset(given)),

  mailServer: channel(nothing, () => mail.server()),
  setMailServer: channel(v.optional(server), (given) => mail.setServer(given)),
  testMail: channel(line, (to) => mail.sendTest(to)),
}));

function queue({ mail }: Desk, wish: MailWish, options: MailOptions = {}): Promise<QueuedMail> {
  if (wish.what === 'reminders') return mail.queueReminders(wish.ids, { ...options, again: wish.again });
  const chosen = { ...options, to: wish.to, once: wish.once, recent: wish.recent };
  return wish.what === 'keys' ? mail.queueKeys(wish.orders, chosen) : mail.queueLicenses(wish.ids, chosen);
}

function shown({ mails, skipped }: QueuedMail): ShownQueue {
  const counts = { mailCount: mails.length, skippedCount: skipped.length };
  // What the vendor must mend comes first.
  const rank = ({ reason }: NotMailed): number => (reason.endsWith('address') ? 0 : 1);
  const first = [...skipped].sort((left, right) => rank(left) - rank(right));
  return { mails: mails.slice(0, SHOWN), skipped: first.slice(0, SHOWN), ...counts };
}
