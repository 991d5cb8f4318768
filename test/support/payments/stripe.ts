// Stripe's events, with the members that matter. Today's shape is type-checked against the SDK, which no longer
// describes the shape from before API version 2025-03-31. Times are ISO dates or moments.
import { randomUUID } from 'node:crypto';
import Stripe from 'stripe';
import { BUYER } from './some.js';
import type { Basket, Some } from './some.js';

export const STRIPE_SECRET = 'whsec_made_up_for_tests';
export const SHAPES = ['current', 'older'] as const;

export interface Line {
  price: string;
  quantity?: number;
  from: string;
  until: string;
  kind?: 'proration' | 'credit' | 'fee';
}

interface SessionOptions {
  id: string;
  at: string;
  link?: string;
  subscription?: string;
  invoice?: string;
  status?: Stripe.Checkout.Session.PaymentStatus;
  late?: boolean;
  metadata?: Record<string, string>;
  buyer?: { name: string | null; email: string | null };
}

interface InvoiceOptions {
  id: string;
  at: string;
  paidAt?: string;
  subscription?: string;
  reason?: Stripe.Invoice.BillingReason;
  lines: Line[];
  more?: boolean;
  buyer?: { name: string | null; email: string | null };
}

interface PlanOptions {
  id: string;
  at: string;
  items: Basket;
  before?: Basket;
  from?: string;
  until?: string;
}

const seconds = (time: string): number => Math.floor(Date.parse(time) / 1000);
const intentOf = (payment: string): string => `pi_${payment}`;

export function stripeEvents(shape: (typeof SHAPES)[number] = 'current', livemode = true) {
  const older = shape === 'older';
  const event = <Type extends Stripe.Event.Type>(
    type: Type,
    at: string,
    data: Some<Extract<Stripe.Event, { type: Type }>['data']>,
  ) => ({
    id: `evt_${randomUUID().replaceAll('-', '')}`,
    object: 'event',
    api_version: older ? '2024-06-20' : Stripe.API_VERSION,
    created: seconds(at),
    livemode,
    type,
    data,
  });

  function lineOf({ price, quantity = 1, from, until, kind }: Line): Some<Stripe.InvoiceLineItem> {
    const proration = kind === 'proration' || kind === 'credit';
    const period = { start: seconds(from), end: seconds(until) };
    const common = { object: 'line_item', quantity, period, amount: kind === 'credit' ? -900 : 900 } as const;
    const type = kind ? 'invoiceitem' : 'subscription';
    if (older) return Object.assign({ type, proration, price: { id: price } }, common);
    return {
      ...common,
      pricing: { type: 'price_details', price_details: { price, product: 'prod_1' } },
      parent:
        kind === 'fee'
          ? { type: 'invoice_item_details', invoice_item_details: { proration }, subscription_item_details: null }
          : { type: 'subscription_item_details', subscription_item_details: { proration }, invoice_item_details: null },
    };
  }

  return {
    session({ id, at, link, subscription, invoice, status = 'paid', late, metadata, buyer = BUYER }: SessionOptions) {
      const object: Some<Stripe.Checkout.Session> = {
        id,
        object: 'checkout.session',
        mode: subscription ? 'subscription' : 'payment',
        payment_status: status,
        payment_intent: subscription || status === 'no_payment_required' ? null : intentOf(id),
        payment_link: link ?? null,
        subscription: subscription ?? null,
        invoice: invoice ?? null,
        metadata: metadata ?? {},
        customer_email: 'prefill@example.com',
        customer_details: { ...buyer, phone: '+15555550100', address: { line1: '12 Private Road' } },
      };
      return event(late ? 'checkout.session.async_payment_succeeded' : 'checkout.session.completed', at, { object });
    },

    /** One event in the older shape, and two today. */
    invoice({ id, at, paidAt = at, subscription, reason, lines, more = false, buyer = BUYER }: InvoiceOptions) {
      const object: Some<Stripe.Invoice> = {
        id,
        object: 'invoice',
        status: 'paid',
        created: seconds(at),
        period_end: seconds(at),
        billing_reason: reason ?? 'subscription_cycle',
        customer_email: buyer.email,
        customer_name: buyer.name,
        lines: { object: 'list', data: lines.map(lineOf), has_more: more },
      };
      if (older) {
        Object.assign(object, { subscription, payment_intent: intentOf(id), charge: `ch_${id}` });
        return [event('invoice.paid', paidAt, { object })];
      }
      object.parent = subscription ? { type: 'subscription_details', subscription_details: { subscription } } : null;
      const paid: Some<Stripe.InvoicePayment> = {
        id: `inpay_${id}`,
        invoice: id,
        payment: { type: 'payment_intent', payment_intent: intentOf(id) },
      };
      return [event('invoice.paid', paidAt, { object }), event('invoice_payment.paid', paidAt, { object: paid })];
    },

    plan({ id, at, items, before, from = at, until = at }: PlanOptions) {
      const period = { current_period_start: seconds(from), current_period_end: seconds(until) };
      const listOf = (basket: Basket): Some<Stripe.Subscription['items']> => ({
        data: Object.entries(basket).map(([id, quantity]) => ({ price: { id }, quantity, ...(older ? {} : period) })),
      });
      const object: Some<Stripe.Subscription> = { id, status: 'active', items: listOf(items) };
      if (older) Object.assign(object, period);
      const previous_attributes = before ? { items: listOf(before) } : {};
      return event('customer.subscription.updated', at, { object, previous_attributes });
    },

    ended: (id: string, at: string) =>
      event('customer.subscription.deleted', at, { object: { id, status: 'canceled', ended_at: seconds(at) } }),

    /** `payment` is the id of a session or an invoice. */
    refund: (payment: string, at: string, whole = true) =>
      event('charge.refunded', at, {
        object: {
          id: `ch_${payment}`,
          payment_intent: intentOf(payment),
          amount: 900,
          amount_refunded: whole ? 900 : 100,
          refunded: whole,
        },
      }),

    dispute(payment: string, at: string, status: Stripe.Dispute.Status, id = `dp_${payment}`) {
      const closed = ['won', 'lost', 'warning_closed', 'prevented'].includes(status);
      const type = closed ? 'closed' : status.endsWith('needs_response') ? 'created' : 'updated';
      const object: Some<Stripe.Dispute> = { id, status, charge: `ch_${payment}`, payment_intent: intentOf(payment) };
      return event(`charge.dispute.${type}`, at, { object });
    },
  };
}

/** The body and its header, signed by Stripe's own SDK. */
export function signedByStripe(event: unknown, options: { secret?: string; timestamp?: number } = {}) {
  const payload = JSON.stringify(event, null, 2);
  const signature = Stripe.webhooks.generateTestHeaderString({ payload, secret: STRIPE_SECRET, ...options });
  return { provider: 'stripe', body: Buffer.from(payload), signature } as const;
}
