import { KeysealError, quote } from '@keyseal/core';
import { checkMailAddress } from '@keyseal/licensing/model';
import type { Mail } from '../mail/mail.js';
import { nameOf, orderWithId } from '../orders/rows.js';
import { saveOrder } from '../orders/save.js';
import type { Parts } from '../parts.js';
import type { Db, Session } from '../storage/schema.js';
import { listWaiting, unsentKeys } from './attention.js';
import { accountsOf, isTest, providerOf } from './facts.js';
import { AT_ONCE, storeEvent } from './inbox.js';
import { readEvent } from './providers/events.js';
import { checkSignature } from './providers/signature.js';
import type { PaymentSaleRow } from './tables.js';
import type { PaymentEventEntry, PaymentName, PaymentWork, PaymentWorkOptions } from './types.js';
import type { ReceivedEvent, WaitingPayment, Webhook } from './types.js';
import { workOnSales } from './work.js';

const MAX_EVENTS = 10_000;

/** Turns Stripe's and Paddle's events into orders and mailed keys. */
export class Payments {
  /** @internal */
  constructor(
    private readonly parts: Parts,
    private readonly mail: Mail,
  ) {}

  /** Checks and stores an event; `work` does the rest. Throws `bad-signature` or `bad-event`. */
  async receive(webhook: Webhook): Promise<ReceivedEvent> {
    const { provider, body, secrets, sandboxSecrets = [] } = webhook;
    const signer = checkSignature(provider, webhook, [...sandboxSecrets, ...secrets]);
    const event = readEvent(provider, body, sandboxSecrets.includes(signer));
    if (!event) return { outcome: 'ignored' };
    return { outcome: (await this.parts.store.write(({ db }) => storeEvent(db, event))) ? 'stored' : 'duplicate' };
  }

  /** Brings orders in line with the stored events, and queues their keys. The server calls it; it signs nothing. */
  work(options: PaymentWorkOptions = {}): Promise<PaymentWork> {
    return workOnSales(this.parts, options);
  }

  /** What needs the vendor, the oldest first. */
  waiting(): Promise<WaitingPayment[]> {
    return this.parts.store.read(({ db }) => listWaiting(db));
  }

  /** The newest first. */
  async events({ limit = 50 }: { limit?: number } = {}): Promise<PaymentEventEntry[]> {
    const rows = await this.parts.store.read(({ db }) =>
      db
        .selectFrom('payment_events')
        .selectAll()
        .orderBy('received_at', 'desc')
        .limit(Math.min(limit, MAX_EVENTS))
        .execute(),
    );
    return rows.map(({ account, id, type, subject, received_at }) => ({
      provider: providerOf(account),
      test: isTest(account),
      id,
      type,
      subject,
      receivedAt: received_at,
    }));
  }

  /** Has a sale taken up again, and its failed mail sent. `email` goes on its orders. Throws `unknown-payment`. */
  async retry({ email, ...name }: PaymentName & { email?: string }): Promise<void> {
    const address = email === undefined ? undefined : checkMailAddress(email);
    await this.parts.store.write(async (session) => {
      if (!(await updateSale(session.db, name, { due_at: AT_ONCE }))) throw unknownPayment(name);
      if (address) await giveAddress(session, name, address);
    });
    const mails = await this.unsentMails(name);
    if (mails.length > 0) await this.mail.retry(mails);
  }

  /** Stops a payment's waiting, and its failed mail's. A later event takes it up again. Throws `unknown-payment`. */
  async dismiss(name: PaymentName): Promise<void> {
    await this.parts.store.write(async ({ db }) => {
      // An event that has yet to be worked on stays due.
      await updateSale(db, name, { due_at: null }, 'only-retries');
      if (await updateSale(db, name, { problems: '[]', waiting_since: null })) return;
      const event = db.updateTable('payment_events').where('account', '=', name.provider).where('id', '=', name.id);
      const { numUpdatedRows } = await event.set({ state: 'dismissed' }).executeTakeFirst();
      if (numUpdatedRows === 0n) throw unknownPayment(name);
    });
    const mails = await this.unsentMails(name);
    if (mails.length > 0) await this.mail.cancel(mails);
  }

  private async unsentMails({ provider, id }: PaymentName): Promise<string[]> {
    const all = await this.parts.store.read(({ db }) => unsentKeys(db));
    return all.filter(({ account, sale }) => providerOf(account) === provider && sale === id).map((mail) => mail.id);
  }
}

async function updateSale(
  db: Db,
  { provider, id }: PaymentName,
  change: Partial<PaymentSaleRow>,
  which?: 'only-retries',
): Promise<boolean> {
  const sale = db.updateTable('payment_sales').where('account', 'in', accountsOf(provider)).where('sale', '=', id);
  const chosen = which ? sale.where('due_at', '>', AT_ONCE) : sale;
  return (await chosen.set({ ...change, updated_at: new Date().toISOString() }).executeTakeFirst()).numUpdatedRows > 0n;
}

async function giveAddress(session: Session, { provider, id }: PaymentName, email: string): Promise<void> {
  const ties = session.db.selectFrom('payment_orders').select('order_id').where('account', 'in', accountsOf(provider));
  const found = await ties.where('sale', '=', id).execute();
  if (found.length === 0) {
    throw new KeysealError('unknown-order', `${quote(id)} has no order yet to take an address. Set its offer first.`);
  }
  for (const { order_id } of found) {
    const order = await orderWithId(session.db, order_id);
    if (order) await saveOrder(session, { ...nameOf(order), email });
  }
}

function unknownPayment({ id }: PaymentName): KeysealError {
  return new KeysealError('unknown-payment', `There is no payment ${quote(id)}. List the payments.`);
}
