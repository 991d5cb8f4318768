import type { CalendarDate, FieldValues, LicenseType, Terms } from '@keyseal/licensing';

/** `replaced`: renewed, upgraded or transferred. `returned`: given up with a receipt. An expired license stays `active`. */
export type LicenseState = 'active' | 'replaced' | 'returned' | 'revoked';
export type LicenseOrigin = 'issued' | 'imported' | 'renewed' | 'upgraded' | 'transferred' | 'repaired';

/** A license as the ledger lists it. Its text comes from `issuing.resend`. */
export interface LedgerEntry {
  id: string;
  /** The product's `appName`. */
  product: string;
  type: LicenseType;
  /** Empty for a volume license. */
  uid: string;
  /** These three are empty when not given. */
  customer: string;
  email: string;
  order: string;
  edition?: string;
  /** ISO 8601, in UTC. */
  createdAt: string;
  /** `null` for a perpetual license. */
  expires: CalendarDate | null;
  fields: FieldValues;
  terms: Terms;
  state: LicenseState;
  origin: LicenseOrigin;
  /** The id of the license that it renews, upgrades or transfers. */
  replaces?: string;
  /** Issued from an activation request: it tolerates hardware changes, and its receipt can be proven. */
  fromRequest: boolean;
  holdsSeat: boolean;
  /** The features whose secret it carries. */
  secretFeatures: string[];
  /** Of the key that signed it. */
  thumbprint?: string;
}

export interface HistoryEvent {
  at: string;
  kind: LicenseOrigin | 'resent' | 'revoked' | 'returned' | 'freed';
  licenseId: string;
  /** The system account that did it. */
  by: string;
  note: string;
}

export interface LicensePage {
  entry: LedgerEntry;
  /** Its customer's key in `desk.customers`. Absent if it names nobody. */
  customerKey?: string;
  /** Every license of its chain of renewals, upgrades and transfers, itself included, oldest first. */
  chain: LedgerEntry[];
  /** What happened to the whole chain, oldest first. */
  history: HistoryEvent[];
}

export interface LedgerFilter {
  /** Each word must occur in the customer, mail, UID, order or id, whatever the case and accents. */
  search?: string;
  product?: string;
  state?: LicenseState;
  order?: string;
  /** Only licenses that expire from the first date to the second. */
  expiresBetween?: readonly [CalendarDate, CalendarDate];
  /** Whether the expiry lies before today. Without a `state`, it takes only active licenses. */
  expired?: boolean;
  /** Only this customer's: the `key` from `desk.customers`. */
  customerKey?: string;
}

/** `customer` goes by name, else address. `state` goes by expiry within a state. A perpetual license expires last. */
export type LedgerSort = 'recorded' | 'issued' | 'expires' | 'customer' | 'product' | 'order' | 'state';

export interface LedgerSorting {
  /** Default: `recorded`. */
  sort?: LedgerSort;
  /** Default: descending for `recorded`, and else ascending. */
  direction?: 'ascending' | 'descending';
}

export interface LedgerSelection extends LedgerFilter, LedgerSorting {
  /** Exactly these licenses, in this order. The other options are then not used. */
  ids?: readonly string[];
}

export interface LedgerQuery extends LedgerFilter, LedgerSorting {
  /** Default: 100. At most 1,000. */
  limit?: number;
  /** The `next` of the page before. */
  after?: number;
}

export interface LedgerPage {
  entries: LedgerEntry[];
  /** Absent on the last page. */
  next?: number;
}

export interface Overview {
  total: number;
  byState: Record<LicenseState, number>;
  /** Oldest first, with no month left out. `month` is `YYYY-MM`, in UTC. */
  issuedByMonth: Array<{ month: string; count: number }>;
  /** Active licenses that expire within `days`; `entries` are the first 50 to do so. */
  expiring: { days: number; count: number; entries: LedgerEntry[] };
}
