// API version 2025-03-31 moved several fields. Where two paths are tried, the first is the newer.
import type { Dispute, Fact, Item, Reading } from '../facts.js';
import { buyerOf, itemOf, linksTo, periodOf } from './json.js';
import type { Json } from './json.js';

type Reader = (object: Json, at: number, event: Json) => Reading;

export const STRIPE_READERS: Readonly<Record<string, Reader>> = {
  'checkout.session.completed': readSession,
  'checkout.session.async_payment_succeeded': readSession,
  'invoice.paid': readInvoice,
  'invoice.payment_succeeded': readInvoice,
  'invoice_payment.paid': readInvoicePayment,
  'customer.subscription.created': readSubscription,
  'customer.subscription.updated': readSubscription,
  'customer.subscription.deleted': (object, at) => ({ subject: object.need('id'), facts: [{ kind: 'ended', at }] }),
  'charge.refunded': readRefund,
  'charge.dispute.created': readDispute,
  'charge.dispute.updated': readDispute,
  'charge.dispute.closed': readDispute,
};

/** A list of a session's line items, or of a subscription's items. */
export function stripeItems(list: Json): Item[] {
  return list.at('data').list.flatMap((item) => itemOf(item.first('price', 'plan'), item.at('quantity')));
}

function readSession(session: Json, at: number): Reading {
  const id = session.need('id');
  const mode = session.at('mode').text;
  const link = session.at('payment_link').id;
  const facts: Fact[] = link ? [{ kind: 'link', at, link }] : [];
  const buyer = buyerOf(session.at('customer_details.name'), session.at('customer_details.email'));
  const paid = ['paid', 'no_payment_required'].includes(session.at('payment_status').text ?? '');
  // A subscription is fulfilled from its invoice, which alone tells the paid period.
  if (mode === 'subscription') {
    if (paid) facts.push({ kind: 'checkout', at });
    return { subject: session.at('subscription').need('id'), facts, buyer };
  }
  if (mode !== 'payment' || !paid) return { subject: id, facts: [] };
  const listed = stripeItems(session.at('line_items'));
  const named = itemOf(session.at('metadata.keyseal_price'), session.at('metadata.keyseal_quantity'));
  facts.push({ kind: 'paid', at, payment: id, recurring: false, items: listed.length > 0 ? listed : named });
  return { subject: id, facts, buyer, links: linksTo(id, session.at('payment_intent'), session.at('invoice')) };
}

function readInvoice(invoice: Json, paidAt: number): Reading {
  const payment = invoice.need('id');
  // An invoice that is paid late still lists the plan of the day on which it was written.
  const at = Math.min(invoice.at('created').moment ?? paidAt, paidAt);
  const lines = invoice.at('lines.data').list.flatMap(readLine);
  const partial = invoice.at('lines.has_more').value === true;
  const paidBy = invoice.at('payments.data').list.map((one) => one.first('payment.payment_intent', 'payment.charge'));
  const links = linksTo(payment, invoice.at('payment_intent'), invoice.at('charge'), ...paidBy);
  const subscription = invoice.first('parent.subscription_details.subscription', 'subscription').id;
  if (!subscription) {
    const items = lines.map(({ item }) => item);
    return { subject: payment, links, facts: partial ? [] : [{ kind: 'basket', at, items }] };
  }
  const reading = {
    subject: subscription,
    links: [...links, ...linksTo(subscription, invoice.at('id'))],
    buyer: buyerOf(invoice.at('customer_name'), invoice.at('customer_email')),
  };
  const reason = invoice.at('billing_reason').text;
  // With a billing anchor, the first period is itself a proration.
  const first = reason === 'subscription_create';
  const periods = lines.filter(({ proration, credit, extra }) => (proration ? first && !credit : !extra));
  if (periods.length > 0 || (partial && (first || reason === 'subscription_cycle'))) {
    const until = Math.max(0, ...periods.map(({ end }) => end)) || undefined;
    const items = periods.map(({ item }) => item);
    return { ...reading, facts: [{ kind: 'paid', at, payment, recurring: true, items, partial, until }] };
  }
  const items = lines
    .filter(({ proration }) => proration)
    .sort((left, right) => left.start - right.start || Number(right.credit) - Number(left.credit))
    .map(({ item, credit }) => (credit ? { ...item, quantity: 0 } : item));
  const tellsPlan = !partial && items.some(({ quantity }) => quantity > 0);
  return { ...reading, facts: tellsPlan ? [{ kind: 'proration', at, items }] : [] };
}

interface Line {
  item: Item;
  start: number;
  end: number;
  proration: boolean;
  /** Money back for unused time. */
  credit: boolean;
  /** Billed once beside the subscription, such as a set-up fee. */
  extra: boolean;
}

function readLine(line: Json): Line[] {
  const parent = line.first('parent.subscription_item_details', 'parent.invoice_item_details');
  const details = parent.present ? parent : line;
  return itemOf(line.first('pricing.price_details.price', 'price', 'plan'), line.at('quantity')).map((item) => ({
    item,
    start: line.at('period.start').moment ?? 0,
    end: line.at('period.end').moment ?? 0,
    proration: details.at('proration').value === true,
    credit: (line.at('amount').integer ?? 0) < 0 || details.at('proration_details.credited_items').present,
    extra: line.at('parent.invoice_item_details').present || line.at('type').text === 'invoiceitem',
  }));
}

function readInvoicePayment(paid: Json): Reading {
  const invoice = paid.at('invoice').need('id');
  const links = linksTo(invoice, paid.at('payment.payment_intent'), paid.at('payment.charge'));
  return { subject: invoice, facts: [], links };
}

function readSubscription(subscription: Json, at: number, event: Json): Reading {
  const subject = subscription.need('id');
  if (subscription.at('status').text === 'canceled') return { subject, facts: [{ kind: 'ended', at }] };
  const items = stripeItems(subscription.at('items'));
  const before = stripeItems(event.at('data.previous_attributes.items'));
  const [period] = [...subscription.at('items.data').list, subscription].flatMap(
    (holder) => periodOf(holder.at('current_period_start'), holder.at('current_period_end')) ?? [],
  );
  return { subject, facts: items.length > 0 ? [{ kind: 'plan', at, items, before, period }] : [] };
}

function readRefund(charge: Json, at: number): Reading {
  const subject = charge.first('payment_intent', 'id').need('id');
  const invoice = charge.at('invoice').id;
  return {
    subject,
    links: invoice ? [[subject, invoice]] : [],
    facts: charge.at('refunded').value === true ? [{ kind: 'refund', at, id: subject, whole: true }] : [],
  };
}

function readDispute(dispute: Json, at: number): Reading {
  const subject = dispute.first('payment_intent', 'charge').need('id');
  const given = dispute.at('status').text ?? '';
  // An inquiry takes no money.
  if (given.startsWith('warning_')) return { subject, facts: [] };
  const status: Dispute['status'] = given === 'lost' ? 'lost' : ['won', 'prevented'].includes(given) ? 'won' : 'open';
  return { subject, facts: [{ kind: 'dispute', at, id: dispute.need('id'), status }] };
}
