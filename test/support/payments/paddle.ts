// Paddle's events, with the members that matter, type-checked against its SDK. Times are ISO dates or moments.
import type { IEvents } from '@paddle/paddle-node-sdk';
import { createHmac, randomUUID } from 'node:crypto';
import { BUYER } from './some.js';
import type { Basket, Some } from './some.js';

export const PADDLE_SECRET = 'pdl_ntfset_made_up_for_tests';

type EventType = `${IEvents['event_type']}`;
type DataOf<Type, Event = IEvents> = Event extends IEvents
  ? `${Event['event_type']}` extends Type
    ? Event['data']
    : never
  : never;
type Adjustment = DataOf<'adjustment.created'>;

interface TransactionOptions {
  id: string;
  at: string;
  items: Basket;
  subscription?: string;
  until?: string;
  origin?: DataOf<'transaction.completed'>['origin'];
  customer?: string;
}

interface AdjustmentOptions extends Partial<Pick<Adjustment, 'id' | 'action' | 'status'>> {
  transaction: string;
  at: string;
  /** Null leaves it out, as older events do. */
  type?: Adjustment['type'] | null;
  amount?: number;
  /** The prices whose lines it takes back in full. */
  prices?: string[];
}

const UNIT_PRICE = 900;
const moment = (time: string): string => (time.includes('T') ? time : `${time}T00:00:00.000000Z`);

function event<Type extends EventType>(event_type: Type, at: string, data: Some<DataOf<Type>>) {
  const id = randomUUID().replaceAll('-', '').slice(0, 26);
  return { event_id: `evt_${id}`, event_type, occurred_at: moment(at), notification_id: `ntf_${id}`, data };
}

export const paddleEvents = {
  transaction({ id, at, items, subscription, until, origin = 'web', customer = 'ctm_ada' }: TransactionOptions) {
    const entries = Object.entries(items);
    const total = String(entries.reduce((sum, [, quantity]) => sum + quantity * UNIT_PRICE, 0));
    return event('transaction.completed', at, {
      id,
      status: 'completed',
      origin,
      customer_id: customer,
      subscription_id: subscription ?? null,
      billed_at: moment(at),
      billing_period: until ? { starts_at: moment(at), ends_at: moment(until) } : null,
      items: entries.map(([id, quantity]) => ({
        quantity,
        proration: null,
        price: {
          id,
          quantity: { minimum: 1, maximum: 999 },
          billing_cycle: subscription ? { interval: 'month', frequency: 1 } : null,
        },
      })),
      payments: [],
      details: {
        totals: { total, grand_total: total },
        tax_rates_used: [],
        line_items: entries.map(([price_id, quantity]) => ({ id: `txnitm_${price_id}`, price_id, quantity })),
      },
    });
  },

  customer: (at: string, buyer: { name: string | null; email: string } = BUYER, id = 'ctm_ada') =>
    event('customer.updated', at, { id, ...buyer, status: 'active', locale: 'en' }),

  plan: (id: string, at: string, items: Basket) =>
    event('subscription.updated', at, {
      id,
      status: 'active',
      billing_cycle: { interval: 'month', frequency: 1 },
      items: Object.entries(items).map(([id, quantity]) => ({ price: { id }, quantity, recurring: true })),
    }),

  ended: (id: string, at: string) =>
    event('subscription.canceled', at, { id, status: 'canceled', canceled_at: moment(at) }),

  adjustment({ transaction, at, action = 'refund', status = 'approved', type = 'full', ...rest }: AdjustmentOptions) {
    return event(status === 'pending_approval' ? 'adjustment.created' : 'adjustment.updated', at, {
      id: rest.id ?? `adj_${action}_${transaction}`,
      transaction_id: transaction,
      action,
      status,
      type: type ?? undefined,
      totals: { total: String(rest.amount ?? 100) },
      items: rest.prices?.map((price) => ({ item_id: `txnitm_${price}`, type: 'full' })) ?? [{ type: 'partial' }],
    });
  },
};

/** Paddle's SDK cannot sign. The tests let it judge what this makes. */
export function signedAsPaddle(event: unknown, { secret = PADDLE_SECRET, timestamp = Date.now() / 1000 } = {}) {
  const payload = JSON.stringify(event);
  const ts = Math.floor(timestamp);
  const h1 = createHmac('sha256', secret).update(`${ts}:${payload}`).digest('hex');
  return { provider: 'paddle', body: Buffer.from(payload), signature: `ts=${ts};h1=${h1}` } as const;
}
