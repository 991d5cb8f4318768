import type { ProductRef } from '../products/products.js';

export type PaymentProvider = 'stripe' | 'paddle';

export interface OfferName {
  provider: PaymentProvider;
  /** A price, or a Stripe payment link. */
  id: string;
}

/** What a price sells. A sale keeps the offer as it was when the price was first bought. */
export interface Offer extends OfferName {
  /** The product's `appName`. Without one, the price sells something else, and its payments make no order. */
  product?: string;
  edition?: string;
  /** For each unit bought. */
  seats: number;
  /** For a single purchase: how long it lasts from the first activation. Default: the edition's term. */
  days?: number;
  /** For a subscription: how long it works on after its paid period. */
  graceDays?: number;
  /** Test payments make orders too, with real licenses. */
  test: boolean;
}

export interface OfferInput extends OfferName {
  product: ProductRef;
  edition?: string;
  /** Default: 1. */
  seats?: number;
  days?: number;
  /** Default: 7. */
  graceDays?: number;
  test?: boolean;
}

export interface ApiToken {
  id: string;
  name: string;
  /** Its last characters, to tell it from the others. */
  ending: string;
  createdAt: string;
  /** To the hour. */
  lastUsedAt?: string;
  revokedAt?: string;
}

export interface NewApiToken extends ApiToken {
  /** The credential. Only its hash is stored, so it cannot be shown again. */
  token: string;
}

export interface Webhook {
  provider: PaymentProvider;
  /** The bytes as they came. */
  body: Uint8Array;
  /** The signature's header. */
  signature: string | undefined;
  /** Any of them may have signed. */
  secrets: readonly string[];
  /** What these have signed is a test payment. */
  sandboxSecrets?: readonly string[];
}

export interface ReceivedEvent {
  /** `ignored` is of a type that has no bearing on orders, and is not kept. */
  outcome: 'stored' | 'duplicate' | 'ignored';
}

/** Where to ask a provider for what its events leave out. */
export interface ProviderApi {
  url: string;
  key: string;
}

export interface PaymentWorkOptions {
  apis?: Partial<Record<PaymentProvider, ProviderApi>>;
  /** Stops after the sale in hand. */
  signal?: AbortSignal;
}

export interface PaymentWork {
  /** How many sales were taken up. */
  worked: number;
  /** The problems that are new. */
  waiting: PaymentProblemCode[];
}

export interface PaymentName {
  provider: PaymentProvider;
  /** The subscription, checkout session or transaction; else the event. */
  id: string;
}

export type PaymentProblemCode =
  | 'no-offer'
  | 'test-payment'
  | 'no-address'
  | 'no-period'
  | 'no-invoice'
  | 'lookup-failed'
  | 'order-refused'
  | 'paid-but-closed'
  | 'mail-failed'
  | 'unmatched'
  | 'unreadable';

export interface PaymentProblem {
  code: PaymentProblemCode;
  /** The cause and the next step. */
  message: string;
  /** The id that needs an offer. */
  offer?: string;
}

/** A sale that waits for the vendor, or an event that belongs to no sale. */
export interface WaitingPayment extends PaymentProblem, PaymentName {
  since: string;
  /** The buyer's address, where it is known. */
  email?: string;
}

export interface PaymentEventEntry {
  provider: PaymentProvider;
  test: boolean;
  id: string;
  type: string;
  /** The sale, payment or customer that it is about. */
  subject: string;
  receivedAt: string;
}
