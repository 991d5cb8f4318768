import type { CalendarDate, FieldValues } from '@keyseal/licensing';
import type { OrderState } from '../orders/types.js';

export interface MoveRules {
  /** How often in 365 days a customer may move a seat without a receipt. Default: 3. */
  movesPerYear?: number;
}

export interface HandedLicense {
  license: string;
  fileName: string;
}

/** A computer that holds a seat, as the holder of the product key may see it. */
export interface CustomerComputer {
  id: string;
  name: string;
  uid: string;
  activatedAt: string;
  movesLeft: number;
  nextMoveAt?: string;
}

/** An order as the holder of its product key may see it. Keys get passed around, so it does not say who bought it. */
export interface CustomerOrder {
  appName: string;
  productName: string;
  supportEmail?: string;
  buyUrl?: string;
  edition?: string;
  state: OrderState | 'expired';
  expires?: CalendarDate;
  /** A length that has not begun. */
  days?: number;
  /** Absent without a limit. */
  seats?: number;
  used: number;
  computers: CustomerComputer[];
  /** It has ended, but its seats still work, and move with a deactivation. */
  paidTimeLeft?: boolean;
}

/** What a shop says of an order. What it leaves out stays as it is. */
export interface ShopOrder {
  product: string;
  seats?: number;
  edition?: string;
  fields?: Partial<FieldValues>;
  customer?: string;
  email?: string;
  expires?: CalendarDate | null;
  days?: number;
  graceDays?: number;
  state?: OrderState;
  /** Mails the key to the order's address, once for each key and address. */
  mailKey?: boolean;
}

export interface MoveRow {
  id: string;
  order_id: string;
  /** The `lineage` that it counts against: that of the computer which holds the seat, or held it last. */
  seat: string;
  at: string;
  /** 0 once the vendor has reset it. */
  counts: 0 | 1;
  updated_at: string;
}

export interface Deactivated {
  /** The receipt is out of date: its computer has been activated since, and keeps that seat. */
  seatInUse?: boolean;
}
