// What Keyseal keeps of a provider's event. Facts are stored as JSON: add to them, and never change a meaning.
// Moments are milliseconds since 1970.
import type { PaymentProvider } from './types.js';

/** Test payments are kept apart from live ones, so that neither can touch the other's orders. */
export type Account = PaymentProvider | `${PaymentProvider}-test`;

export interface Item {
  price: string;
  quantity: number;
}

/** Money for a single purchase, or for one period of a subscription. */
export interface Paid {
  kind: 'paid';
  at: number;
  /** The checkout session, invoice or transaction. Refunds and disputes lead to it. */
  payment: string;
  recurring: boolean;
  /** Empty where the event does not say what was bought. */
  items: Item[];
  /** The event lists only some of the items. */
  partial?: boolean;
  /** The end of the period that it pays for. */
  until?: number;
  /** In the currency's smallest unit. */
  total?: number;
  /** The price of each line, by the id that a refund names it with. */
  lines?: Record<string, string>;
}

/** What a subscription holds from this moment. It pays for nothing. */
export interface Plan {
  kind: 'plan';
  at: number;
  items: Item[];
  /** What it held before, which puts two changes of the same second in order. */
  before?: Item[];
  period?: { start: number; end: number };
}

/** A change in the middle of a period, as its prorations tell it. A quantity of 0 takes a price away. */
export interface Proration {
  kind: 'proration';
  at: number;
  items: Item[];
}

/** A charge for a change, which may begin a longer period, as from monthly to yearly. */
export interface Extension {
  kind: 'extension';
  at: number;
  payment: string;
  until: number;
  total?: number;
}

export interface Refund {
  kind: 'refund';
  at: number;
  id: string;
  whole: boolean;
  amount?: number;
  /** The lines that it refunds in full. */
  lines?: string[];
}

export interface Dispute {
  kind: 'dispute';
  at: number;
  id: string;
  status: 'open' | 'won' | 'lost';
}

export type Fact =
  | Paid
  | Plan
  | Proration
  | Extension
  | Refund
  | Dispute
  /** One dispute of the payment was won, and the event does not say which. */
  | { kind: 'reversal'; at: number; id: string }
  /** What a single purchase was for, where its own event does not say. */
  | { kind: 'basket'; at: number; items: Item[] }
  /** The Stripe payment link that the sale came through. */
  | { kind: 'link'; at: number; link: string }
  /** A subscription's checkout was paid, so its invoice should follow. */
  | { kind: 'checkout'; at: number }
  | { kind: 'ended'; at: number };

/** A fact of a sale. For a refund or a dispute, `payments` are those that it leads to. */
export type SaleFact = Fact & { payments?: readonly string[] };

export interface Buyer {
  name: string;
  email: string;
}

export interface Reading {
  /** The id of what the event is about: a sale, or something that leads to one. */
  subject: string;
  facts: Fact[];
  /** Which id belongs to which: a payment to its invoice, an invoice or a customer to a sale. */
  links?: Array<[ref: string, parent: string]>;
  buyer?: Buyer;
}

export interface PaymentEvent extends Reading {
  account: Account;
  id: string;
  type: string;
  at: number;
  /** Why an event of a known type could not be read. */
  fault?: string;
}

/** The facts that only a sale itself is the subject of. */
export function namesSale({ kind }: Fact): boolean {
  return ['paid', 'plan', 'proration', 'extension', 'link', 'checkout', 'ended'].includes(kind);
}

export function factsOf<Kind extends Fact['kind']>(
  facts: readonly SaleFact[],
  kind: Kind,
): Array<Extract<SaleFact, { kind: Kind }>> {
  return facts.filter((fact): fact is Extract<SaleFact, { kind: Kind }> => fact.kind === kind);
}

export function providerOf(account: Account): PaymentProvider {
  return account.startsWith('stripe') ? 'stripe' : 'paddle';
}

export function accountsOf(provider: PaymentProvider): Account[] {
  return [provider, `${provider}-test`];
}

export function isTest(account: Account): boolean {
  return account.endsWith('-test');
}
