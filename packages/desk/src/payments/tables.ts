import type { Account } from './facts.js';
import type { PaymentProvider } from './types.js';

export interface OfferRow {
  provider: PaymentProvider;
  id: string;
  /** Empty for a price that sells something else. */
  product: string;
  edition: string;
  seats: number;
  days: number | null;
  grace_days: number;
  test: 0 | 1;
  updated_at: string;
}

export interface ApiTokenRow {
  id: string;
  name: string;
  hash: string;
  ending: string;
  created_at: string;
  last_used_at: string | null;
  revoked_at: string | null;
}

/** Holds nothing personal: the buyer is kept apart. */
export interface PaymentEventRow {
  account: Account;
  id: string;
  type: string;
  subject: string;
  received_at: string;
  /** JSON of `Fact[]`. */
  facts: string;
  /** `unmatched` takes money back from a payment that is not known. */
  state: 'done' | 'unmatched' | 'unreadable' | 'dismissed';
  fault: string;
}

export interface PaymentLinkRow {
  account: Account;
  ref: string;
  parent: string;
}

/** The provider's latest word on who bought: for a sale at Stripe, and for a customer at Paddle. */
export interface PaymentBuyerRow {
  account: Account;
  ref: string;
  customer_key: string;
  name: string;
  name_at: string;
  email: string;
  email_at: string;
  /** They go up when the value changes, so that a sale needs no copy of it to see that. */
  name_version: number;
  email_version: number;
  /** By our clock. The other times are the provider's. */
  created_at: string;
}

export interface PaymentSaleRow {
  account: Account;
  sale: string;
  /** JSON of the `OfferTerms` that each price had when this sale first bought it. */
  offers: string;
  /** JSON of `PaymentProblem[]`. */
  problems: string;
  waiting_since: string | null;
  /** When it is to be worked on. */
  due_at: string | null;
  updated_at: string;
}

/** Ties a sale to an order by its id, which outlasts a corrected number. */
export interface PaymentOrderRow {
  account: Account;
  sale: string;
  product: string;
  number: number;
  order_id: string;
  /** JSON of `Applied`. */
  applied: string;
  updated_at: string;
}

export interface PaymentTables {
  offers: OfferRow;
  api_tokens: ApiTokenRow;
  payment_events: PaymentEventRow;
  payment_links: PaymentLinkRow;
  payment_buyers: PaymentBuyerRow;
  payment_sales: PaymentSaleRow;
  payment_orders: PaymentOrderRow;
}
