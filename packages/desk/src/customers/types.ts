import type { LedgerEntry } from '../ledger/types.js';
import type { OrderRecord } from '../orders/types.js';

/** Everything that has one mail address, or without an address, one name. */
export interface Customer {
  /** Names the customer in other calls. It changes with their address, and when they are erased. */
  key: string;
  /** These two are empty when not given, and once erased. */
  name: string;
  email: string;
  orderCount: number;
  /** Replaced ones included. */
  licenseCount: number;
}

export interface CustomerQuery {
  /** Each word must occur in one of their orders or licenses, as in the ledger's search. */
  search?: string;
  /** Default: 100. At most 1,000. */
  limit?: number;
  /** The `next` of the page before. */
  after?: string;
}

export interface CustomerList {
  /** By mail address. Erased customers are left out. */
  customers: Customer[];
  next?: string;
}

export interface CustomerNote {
  id: string;
  at: string;
  /** The system account that wrote it. */
  by: string;
  text: string;
}

export interface CustomerComputer {
  /** What the customer calls it; often empty. */
  name: string;
  /** Its newest license. */
  license: LedgerEntry;
}

export interface CustomerPage extends Customer {
  erasedAt?: string;
  /** Addresses and names that have been corrected. */
  formerly: string[];
  /** The newest 100. */
  orders: OrderRecord[];
  /** The newest 100, volume licenses included. `ledger.list({ customerKey })` gives every license. */
  computers: CustomerComputer[];
  hasMoreComputers: boolean;
  /** Other customers whom the same orders name, such as colleagues, or this one under another address. */
  related: Customer[];
  /** The newest first. */
  notes: CustomerNote[];
}

/** What is not given stays. */
export interface CustomerCorrection {
  name?: string;
  email?: string;
  /** Allows an address or a name that another customer has. The two then become one, for good. */
  merge?: boolean;
}

export interface Erasure {
  /** The key of what is left: ids and counts. */
  key: string;
  licenses: number;
  orders: number;
  /** Orders whose number held the name or the address, by their new one. */
  renamedOrders: string[];
  /** What may still hold the data, and what to do about it. */
  remains: string[];
  /** False if the embedded ledger's files could not be rewritten. Erasing `key` again does that. */
  complete: boolean;
}
