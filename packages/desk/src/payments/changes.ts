// Only what the provider has changed since last time reaches an order, so the vendor's own edits stay.
import type { CalendarDate } from '@keyseal/core';
import { isErased } from '../customers/erased.js';
import { orderDetails } from '../orders/rows.js';
import type { OrderChange, OrderState } from '../orders/types.js';
import type { OrderRow } from '../storage/schema.js';
import type { WantedOrder } from './sale/wanted.js';
import type { PaymentBuyerRow } from './tables.js';

/** What a sale last asked of its order. */
export interface Applied extends WantedOrder {
  /** The order's state at that time. If it has another now, the vendor gave it. */
  leftAs: OrderState;
  /** The state that the vendor last gave it. */
  byHand?: OrderState;
  nameVersion: number;
  emailVersion: number;
  mailed?: boolean;
}

type Change = Omit<OrderChange, 'product' | 'order'>;

interface Known {
  order?: OrderRow;
  last?: Applied;
  buyer?: PaymentBuyerRow;
}

export function changeOf(wanted: WantedOrder, { order, last, buyer }: Known): { change: Change; applied: Applied } {
  const change: Change = order && isErased(order.customer_key) ? {} : buyerChange({ order, last, buyer });
  if (wanted.seats !== last?.seats) change.seats = wanted.seats;
  if (wanted.edition !== last?.edition) change.edition = wanted.edition ?? '';
  if (wanted.days && wanted.days !== last?.days) change.length = { days: wanted.days };
  const current = order && orderDetails(order).terms.expires;
  if (wanted.expires && movesExpiry(wanted.expires, last?.expires, current)) {
    change.terms = { expires: wanted.expires };
  }
  if (wanted.graceDays !== last?.graceDays && (change.terms || current)) {
    change.terms = { ...change.terms, graceDays: wanted.graceDays };
  }
  const state = order?.state ?? 'active';
  const byHand = state === (last?.leftAs ?? 'active') ? last?.byHand : state;
  if (wanted.state !== (last?.state ?? 'active')) change.state = strictest(wanted.state, byHand);
  const versions = { nameVersion: buyer?.name_version ?? 0, emailVersion: buyer?.email_version ?? 0 };
  return { change, applied: { ...wanted, ...versions, leftAs: change.state ?? state, byHand, mailed: last?.mailed } };
}

/** A won dispute or a new payment does not open an order that the vendor has closed. */
function strictest(wanted: OrderState, byHand: OrderState = 'active'): OrderState {
  return (['refunded', 'ended'] as const).find((state) => state === wanted || state === byHand) ?? 'active';
}

/** A renewal does not cut short the time that the vendor gave. */
function movesExpiry(wanted: CalendarDate, last?: CalendarDate, current?: CalendarDate): boolean {
  if (last === undefined) return current === undefined || wanted > current;
  if (wanted === last || current === undefined) return false;
  return wanted > last ? wanted > current : wanted < current;
}

function buyerChange({ order, last, buyer }: Known): Change {
  if (!buyer) return {};
  // The provider's first word only fills a gap.
  const isNews = (version: number, seen = 0, own = ''): boolean => (seen === 0 ? own === '' : version > seen);
  return {
    ...(isNews(buyer.name_version, last?.nameVersion, order?.customer) && { customer: buyer.name }),
    ...(isNews(buyer.email_version, last?.emailVersion, order?.email) && { email: buyer.email }),
  };
}
