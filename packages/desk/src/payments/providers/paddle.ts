import type { Fact, Item, Reading } from '../facts.js';
import { buyerOf, itemOf, linksTo, periodOf } from './json.js';
import type { Json } from './json.js';

export const PADDLE_READERS: Readonly<Record<string, (data: Json, at: number) => Reading>> = {
  'transaction.completed': readTransaction,
  'customer.created': readCustomer,
  'customer.updated': readCustomer,
  'customer.imported': readCustomer,
  'subscription.created': readSubscription,
  'subscription.updated': readSubscription,
  'subscription.canceled': (data, at) => ({ subject: data.need('id'), facts: [{ kind: 'ended', at }] }),
  'adjustment.created': readAdjustment,
  'adjustment.updated': readAdjustment,
};

export function readCustomer(customer: Json): Reading {
  return { subject: customer.need('id'), facts: [], buyer: buyerOf(customer.at('name'), customer.at('email')) };
}

function itemsOf(items: Json[]): Item[] {
  return items.flatMap((item) => itemOf(item.first('price', 'price_id'), item.at('quantity')));
}

function readTransaction(transaction: Json, paidAt: number): Reading {
  const payment = transaction.need('id');
  const subscription = transaction.at('subscription_id').id;
  const subject = subscription ?? payment;
  const links = linksTo(subject, transaction.at('id'), transaction.at('customer_id'));
  const origin = transaction.at('origin').text ?? '';
  // A renewal that is paid late still lists the plan of the day on which it was billed.
  const at = Math.min(transaction.at('billed_at').moment ?? paidAt, paidAt);
  const until = transaction.at('billing_period.ends_at').moment;
  const total = transaction.first('details.totals.grand_total', 'details.totals.total').integer;
  if (origin === 'subscription_update' && until) {
    return { subject, links, facts: [{ kind: 'extension', at, payment, until, total }] };
  }
  if (origin.startsWith('subscription_') && origin !== 'subscription_recurring') return { subject, links, facts: [] };

  const all = transaction.at('items').list;
  // A renewal may also bill last period's changes, and a first payment a set-up fee.
  const regular = all.filter((item) => !item.at('proration').present);
  const repeating = regular.filter((item) => item.at('price.billing_cycle').present);
  const items = itemsOf(subscription ? ([repeating, regular].find((some) => some.length > 0) ?? all) : all);
  const lines = Object.fromEntries(
    transaction.at('details.line_items').list.map((line) => [line.id ?? '', line.at('price_id').id ?? '']),
  );
  const recurring = subscription !== undefined;
  return { subject, links, facts: [{ kind: 'paid', at, payment, recurring, items, until, total, lines }] };
}

function readSubscription(subscription: Json, at: number): Reading {
  const subject = subscription.need('id');
  if (subscription.at('status').text === 'canceled') return { subject, facts: [{ kind: 'ended', at }] };
  const items = itemsOf(subscription.at('items').list.filter((item) => item.at('recurring').value !== false));
  const current = subscription.at('current_billing_period');
  const period = periodOf(current.at('starts_at'), current.at('ends_at'));
  return { subject, facts: items.length > 0 ? [{ kind: 'plan', at, items, period }] : [] };
}

function readAdjustment(adjustment: Json, at: number): Reading {
  const fact = adjustmentFact(adjustment, at);
  return { subject: adjustment.at('transaction_id').need('id'), facts: fact ? [fact] : [] };
}

function adjustmentFact(adjustment: Json, at: number): Fact | undefined {
  const id = adjustment.need('id');
  const action = adjustment.at('action').text;
  const status = adjustment.at('status').text;
  if (action === 'chargeback' && status === 'reversed') return { kind: 'dispute', at, id, status: 'won' };
  if (status !== 'approved') return undefined;
  if (action === 'chargeback') return { kind: 'dispute', at, id, status: 'open' };
  if (action === 'chargeback_reverse') return { kind: 'reversal', at, id };
  if (action !== 'refund') return undefined;
  const lines = adjustment
    .at('items')
    .list.flatMap((item) => (item.at('type').text === 'full' ? (item.at('item_id').id ?? []) : []));
  const whole = adjustment.at('type').text === 'full';
  return { kind: 'refund', at, id, whole, amount: adjustment.at('totals.total').integer, lines };
}
