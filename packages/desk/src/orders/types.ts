import type { CalendarDate, FieldValues, TermLength, Terms } from '@keyseal/licensing';
import type { Delivery } from '../issuing/types.js';
import type { HistoryEvent, LedgerEntry } from '../ledger/types.js';
import type { ProductRef } from '../products/products.js';

/** `ended` takes no new computer, and its licenses run out. `refunded` has had its licenses revoked. */
export type OrderState = 'active' | 'ended' | 'refunded';
export type OrderTerms = Omit<Terms, 'customer' | 'email' | 'trial'>;

export interface OrderName {
  /** The product's `appName`. */
  product: string;
  /** The order's number or name, in any case. */
  order: string;
}

/** An order that has a seat limit. */
export interface Order extends OrderName {
  seats: number;
  /** Single licenses that hold a seat. Volume licenses and trials hold none. */
  used: number;
  free: number;
  createdAt: string;
}

/** What a customer bought. It never holds the product key. */
export interface OrderRecord extends Omit<Order, 'seats' | 'free'> {
  /** Stays the same when the order's number is corrected. */
  id: string;
  state: OrderState;
  /** `null` without a limit, as for an order that only licenses have named. */
  seats: number | null;
  free: number | null;
  /** These two are empty when not given. */
  customer: string;
  email: string;
  edition?: string;
  fields: Partial<FieldValues>;
  terms: OrderTerms;
  /** `null` if it never ends, or if its `length` has not begun. */
  expires: CalendarDate | null;
  /** Counts from the first activation. */
  length?: TermLength;
}

/** What is not given stays as it is. An empty text, or 0 grace days, removes a term. */
export interface OrderContent {
  edition?: string;
  fields?: Partial<FieldValues>;
  /** The fields that go back to the edition's values or their defaults. */
  unset?: readonly string[];
  /** With neither `expires` nor `length`, a new order has its edition's default term. An empty `expires` never ends. */
  terms?: OrderTerms;
  /** Instead of `terms.expires`: a length from the first activation. */
  length?: TermLength;
}

export interface OrderChange extends OrderContent {
  product: ProductRef;
  order: string;
  /** Default for a new order: 1. */
  seats?: number;
  customer?: string;
  email?: string;
  /** Refunding revokes its licenses. */
  state?: OrderState;
}

export interface OrderRenewal extends OrderName {
  /** The new last day. */
  expires?: CalendarDate;
  /** Instead of `expires`: added to the expiry, or to today if that has passed. Default: the edition's term. */
  length?: TermLength;
  /** The expiry that the caller saw. If the order has been renewed since, it is not renewed a second time. */
  from?: CalendarDate;
}

/** One computer of an order. */
export interface Seat {
  /** The id of its first license. */
  id: string;
  /** What the customer calls the computer; often empty. */
  name: string;
  uid: string;
  /** Its newest license. */
  license: LedgerEntry;
  /** The order has changed since that license. `orders.reissue` or the app's next refresh brings it up to date. */
  outdated: boolean;
  /** Oldest first. */
  history: HistoryEvent[];
}

export interface OrderPage extends OrderRecord {
  /** Those that hold a seat, oldest first. */
  machines: Seat[];
  /** Freed seats, trial extensions and volume licenses. */
  others: Seat[];
  /** The `after` of the next page of `machines` and `others`. Absent on the last. */
  next?: number;
}

export interface OrderQuery {
  product?: string;
  /** Each word must occur in the order's number, customer or mail address. A product key finds its order. */
  search?: string;
  state?: OrderState;
  /** Default: 100. At most 1,000. */
  limit?: number;
  /** The `next` of the page before. */
  after?: string;
}

export interface OrderList {
  /** The newest first. */
  orders: OrderRecord[];
  next?: string;
}

export interface OrderOutcome {
  order: OrderRecord;
  /** The new licenses, for the customer. */
  deliveries: Delivery[];
  /** Seats that keep their old license, and why. `orders.reissue` tries them again. */
  failures: Array<{ license: LedgerEntry; code: string; message: string }>;
}

/** A computer that the ledger has a license for. */
export interface KnownComputer {
  /** The newest license of its seat. */
  license: LedgerEntry;
  /** `same`: that license works on it. `changed-part`: they have something in common, but not enough. */
  match: 'same' | 'changed-part';
  /** Why `issuing.repair` would give it a better license. Absent if resending is enough. */
  repair?: 'changed-part' | 'uid-only' | 'new-device-key';
}
