import { KeysealError, quote } from '@keyseal/core';
import { checkMailAddress } from '@keyseal/licensing';
import { randomUUID } from 'node:crypto';
import { safeFileName } from '../file-names.js';
import type { OrderName } from '../orders/types.js';
import { detailsOf } from '../ledger/rows.js';
import type { Parts } from '../parts.js';
import type { Db } from '../storage/schema.js';
import { MailAccount } from './account.js';
import type { MailEnvironment } from './account.js';
import { faultOfAddress } from './address.js';
import { Background } from './background.js';
import { compose } from './compose.js';
import { deliver } from './deliver.js';
import { countMail, entriesOf, listMail } from './listing.js';
import { draftOf } from './message.js';
import { planKeys, planLicenses, planLostKeys, planReminders } from './plan.js';
import { readdress, waitingAgain } from './queue.js';
import { render } from './render.js';
import { UNSENT } from './rows.js';
import type { MailRow } from './rows.js';
import { fromNow } from './schedule.js';
import { Courier } from './smtp.js';
import { MailTemplates } from './templates.js';
import { keyedOrdersOf, requireLicenses, requireOrder, requireKeyedOrder, forReminders } from './topics.js';
import type { DeliverOptions, DeliveryReport, MailCounts, MailDraft, MailEntry, MailOptions } from './types.js';
import type { MailPage, MailQuery, MailServer, MailServerSettings, QueuedMail, ReminderOptions } from './types.js';

const TEST_MAIL = { subject: 'A test from Keyseal', text: 'Keyseal can send mail through this server.', html: '' };

/**
 * The outbox. Queueing only writes to the ledger; `deliver` or `start` sends, in this process or another.
 *
 * @example
 * const { mails, skipped } = await desk.mail.queueLicenses([entry.id]);
 * const { sent, stopped } = await desk.mail.deliver();
 */
export class Mail {
  readonly templates: MailTemplates;
  private readonly account: MailAccount;
  private background?: Background;

  /** @internal */
  constructor(
    private readonly parts: Parts,
    environment: MailEnvironment,
  ) {
    this.templates = new MailTemplates(parts.store, parts.products);
    this.account = new MailAccount(parts.vault, environment);
  }

  /** The SMTP server in use, if there is one. Works while the keyring is locked. */
  async server(): Promise<MailServer | undefined> {
    return this.account.describe();
  }

  /** Sets the server, or removes it. Without `password`, the stored one stays as long as host and user do. */
  async setServer(settings: (MailServerSettings & { password?: string }) | undefined): Promise<void> {
    await (settings ? this.account.save(settings) : this.account.remove());
    this.wake();
  }

  /** Throws what would keep mail, with these licenses, from leaving this desk: `no-mail-server` or `keyring-locked`. */
  async check(licenses: readonly string[] = []): Promise<void> {
    await this.account.open();
    const topics = licenses.length > 0 ? await this.parts.store.read(({ db }) => requireLicenses(db, licenses)) : [];
    if (topics.some(({ row }) => detailsOf(row).wholeHash)) await this.parts.vault.open();
  }

  /** Sends a short mail past the outbox, and throws what went wrong. */
  async sendTest(to: string): Promise<void> {
    const recipient = { name: '', address: checkMailAddress(to) };
    const courier = new Courier(await this.account.open());
    const message = { ...render(TEST_MAIL, {}), id: randomUUID(), to: recipient, attachments: [] };
    await courier.send(message).finally(() => courier.close());
    this.wake();
  }

  /** One mail for each customer and product, with up to eight licenses. Throws `unknown-license`. */
  async queueLicenses(ids: readonly string[], options: MailOptions = {}): Promise<QueuedMail> {
    const checked = withCheckedAddress(options);
    return this.queue(options, async (db) => planLicenses(db, await requireLicenses(db, ids), checked));
  }

  /** One reminder for each customer and product, of those licenses that have had none and are not renewed. */
  queueReminders(ids: readonly string[], options: ReminderOptions = {}): Promise<QueuedMail> {
    return this.queue(options, async (db) => {
      const topics = await forReminders(db, await requireLicenses(db, ids));
      return planReminders(db, topics, options);
    });
  }

  /** One mail for each order, with its product key. Throws `unknown-order`. */
  async queueKeys(orders: readonly OrderName[], options: MailOptions = {}): Promise<QueuedMail> {
    const checked = withCheckedAddress(options);
    const find = options.preview ? requireOrder : requireKeyedOrder;
    return this.queue(options, async (db) => {
      const topics = [];
      for (const name of orders) topics.push(await find(db, name));
      return planKeys(db, topics, checked);
    });
  }

  /** Mails the keys of an address's active orders to it, a few times a day at most. It never tells if there are any. */
  async queueLostKeys({ email, product }: { email: string; product?: string }): Promise<void> {
    const address = checkMailAddress(email);
    // Not `change`: strangers must not be able to cut short the pause after a fault.
    await this.parts.store.write(async ({ db }) => planLostKeys(db, await keyedOrdersOf(db, address, product)));
  }

  /** Sends what is due, once. A fault of the mail server is reported and recorded, not thrown. */
  deliver(options: DeliverOptions = {}): Promise<DeliveryReport> {
    return deliver(this.parts, this.account, options);
  }

  /** Delivers in the background, whenever a server is set, until `stop` or `desk.close`. */
  start({ onMail, onError }: Pick<DeliverOptions, 'onMail'> & { onError?: (error: unknown) => void } = {}): void {
    this.background ??= new Background(
      async (signal) => this.account.describe() && this.deliver({ signal, onMail }),
      onError,
    );
  }

  /** Makes the background look at the outbox now. */
  wake(): void {
    this.background?.wake();
  }

  /** Gives a mail that is on its way a few seconds; after that it waits for the next start. */
  async stop(): Promise<void> {
    const { background } = this;
    this.background = undefined;
    await background?.stop();
  }

  list(query: MailQuery = {}): Promise<MailPage> {
    return this.parts.store.read(({ db }) => listMail(db, query));
  }

  counts(): Promise<MailCounts> {
    return this.parts.store.read(({ db }) => countMail(db));
  }

  /** Makes failed, delayed, cancelled or drafted mails due now, and gives those. Throws `unknown-mail`. */
  async retry(ids: readonly string[], options: Pick<MailOptions, 'to'> = {}): Promise<MailEntry[]> {
    const { to } = withCheckedAddress(options);
    const values = { ...waitingAgain(), ...(to && { recipient: to, named_recipient: 1 as const }) };
    return this.move(ids, ['failed', 'waiting', 'cancelled', 'drafted'], values);
  }

  /** Makes every mail in that state due now, and tells how many there are. */
  retryAll(state: 'failed' | 'waiting'): Promise<number> {
    return this.change(async (db) => {
      const update = db.updateTable('mails').set(waitingAgain()).where('state', '=', state);
      return Number((await update.executeTakeFirst()).numUpdatedRows);
    });
  }

  /** Cancels mails that are waiting, failed or drafted, and gives those. Throws `unknown-mail`. */
  cancel(ids: readonly string[]): Promise<MailEntry[]> {
    return this.move(ids, ['failed', 'waiting', 'drafted'], { state: 'cancelled', problem: '', updated_at: fromNow() });
  }

  /** A mail as a file for the vendor's own mail program. Its state stays, until `markDrafted`. */
  async draft(id: string, options: Pick<MailOptions, 'to'> = {}): Promise<MailDraft> {
    const { to } = withCheckedAddress(options);
    const row = await this.parts.store.write(async ({ db }) => {
      const found = await requireMail(db, id);
      const address = [...UNSENT, 'drafted'].includes(found.state) ? await readdress(db, found) : {};
      if (address.about) await db.updateTable('mails').set(address).where('id', '=', found.id).execute();
      return { ...found, ...address };
    });
    const recipient = to ?? (faultOfAddress(row.recipient) ? '' : row.recipient);
    const bytes = await draftOf(await compose(this.parts, { ...row, recipient }));
    return { fileName: safeFileName([row.customer || recipient, row.kind, row.id.slice(0, 8)], '.eml'), bytes };
  }

  /** Takes waiting or failed mails out of the outbox's care, once the vendor has their drafts. */
  markDrafted(ids: readonly string[]): Promise<MailEntry[]> {
    return this.move(ids, ['failed', 'waiting'], { state: 'drafted', problem: '', updated_at: fromNow() });
  }

  private move(ids: readonly string[], from: MailRow['state'][], values: Partial<MailRow>): Promise<MailEntry[]> {
    return this.change(async (db) => {
      const moved = [];
      for (const id of new Set(ids)) {
        const row = await requireMail(db, id);
        if (!from.includes(row.state)) continue;
        await db.updateTable('mails').set(values).where('id', '=', row.id).execute();
        moved.push({ ...row, ...values });
      }
      return entriesOf(db, moved);
    });
  }

  private queue({ preview }: MailOptions, plan: (db: Db) => Promise<QueuedMail>): Promise<QueuedMail> {
    return preview ? this.parts.store.snapshot(({ db }) => plan(db)) : this.change(plan);
  }

  private async change<Result>(work: (db: Db) => Promise<Result>): Promise<Result> {
    const result = await this.parts.store.write(({ db }) => work(db));
    this.wake();
    return result;
  }
}

function withCheckedAddress<Options extends Pick<MailOptions, 'to'>>(options: Options): Options {
  return options.to === undefined ? options : { ...options, to: checkMailAddress(options.to) };
}

/** By its id, or by the first 8 or more characters of it. */
async function requireMail(db: Db, typed: string): Promise<MailRow> {
  const start = typed.trim().toLowerCase();
  const mails = db.selectFrom('mails').selectAll().where('id', '>=', start).where('id', '<', `${start}zz`);
  const [row, other] = /^[\da-f-]{8,36}$/.test(start) ? await mails.where('id', 'like', `${start}%`).execute() : [];
  if (row && !other) return row;
  throw new KeysealError('unknown-mail', `The outbox has no one mail ${quote(typed)}. List it for the whole id.`);
}
