import type { CalendarDate, TermLength } from '@keyseal/licensing';

/** With neither `length` nor `expires`, each license is extended by its edition's default term. */
export interface BulkRenewal {
  ids: readonly string[];
  /** Added to each expiry, or to today if that has passed. */
  length?: TermLength;
  /** One new last day for all. */
  expires?: CalendarDate;
  /** Also extends by a length those that were renewed within the last day. */
  again?: boolean;
}

export interface NotRenewed {
  id: string;
  /** The name, else the address or the UID. */
  customer: string;
  code: string;
  message: string;
}

export interface RenewalPlan {
  /** How many of the chosen licenses would be renewed. */
  licenses: number;
  /** How many orders those belong to. An order is renewed as a whole. */
  orders: number;
  /** Licenses of those orders that were not chosen, and are renewed with them. */
  otherSeats: number;
  /** Those that would be left as they are. */
  skipped: NotRenewed[];
}

export interface RenewalOutcome {
  /** The ids of the new licenses, for the customers. */
  renewed: string[];
  /** Those that needed or allowed no renewal. */
  skipped: NotRenewed[];
  /** Those that were tried in vain. They stay as they were. */
  failed: NotRenewed[];
  /** What to know before the new licenses go out, each once. */
  notices: string[];
  /** Chosen licenses that were not reached, since the run was cancelled or `stopped`. */
  left: number;
  /** A fault that every further license would meet too. */
  stopped?: { code: string; message: string };
}

export interface RenewalWatch {
  /** Stops after the license or the order in hand. */
  signal?: AbortSignal;
  onProgress?: (progress: { done: number; total: number }) => void;
}
