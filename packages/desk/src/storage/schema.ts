import type { Kysely } from 'kysely';
import type { CustomerTables } from '../customers/tables.js';
import type { LicenseOrigin, LicenseState } from '../ledger/types.js';
import type { MailTables } from '../mail/rows.js';
import type { OrderState } from '../orders/types.js';
import type { PaymentTables } from '../payments/tables.js';
import type { MoveRow } from '../self-service/types.js';
import type { TeamTables } from './version-2/teams.js';

// Only text and integer columns, so that both databases hold the same values.
export interface LicenseRow {
  /** The order of recording. */
  seq: number;
  id: string;
  product: string;
  uid: string;
  order_ref: string;
  order_key: string;
  created_at: string;
  expires: string | null;
  state: LicenseState;
  origin: LicenseOrigin;
  holds_seat: 0 | 1;
  /** The id of the first license of a chain of renewals, upgrades and transfers. */
  lineage: string;
  /** Identifies the sheet row that it was issued for. */
  row_key: string | null;
  /** JSON of `LicenseDetails`. */
  details: string;
  search: string;
  customer_key: string;
}

export interface EventRow {
  id: string;
  license_id: string;
  at: string;
  kind: 'resent' | 'revoked' | 'returned' | 'freed';
  actor: string;
  note: string;
}

export interface OrderRow {
  id: string;
  product: string;
  order_key: string;
  order_ref: string;
  /** Without a limit, `seats` means nothing. */
  limited: 0 | 1;
  seats: number;
  state: OrderState;
  customer: string;
  email: string;
  customer_key: string;
  product_key: string | null;
  created_at: string;
  /** Empty while only licenses have named the order. */
  updated_at: string;
  /** JSON of `OrderDetails`. */
  details: string;
  search: string;
}

export interface RevocationListRow {
  product: string;
  number: number;
  issued_at: string;
  count: number;
  text: string;
}

export interface Tables extends PaymentTables, MailTables, TeamTables, CustomerTables {
  licenses: LicenseRow;
  license_texts: { seq: number; text: string };
  events: EventRow;
  orders: OrderRow;
  /** `seat` is a license's `lineage`. */
  seat_names: { seat: string; name: string; updated_at: string };
  /** The hashes of the fingerprints in `licenses`, from which they are derived. */
  machine_marks: { mark: string; seat: string };
  seat_moves: MoveRow;
  revocation_lists: RevocationListRow;
  ledger_version: { version: number };
}

export type Db = Kysely<Tables>;

/** An open database, and the little in which SQLite and PostgreSQL differ. */
export interface Engine {
  readonly kind: 'sqlite' | 'postgresql';
  readonly db: Db;
  /** Begins a transaction that no other writer, in any process, overlaps. */
  beginWrite(connection: Db): Promise<unknown>;
  /** Begins a transaction that sees one moment of the ledger. */
  beginSnapshot(connection: Db): Promise<unknown>;
}

export interface Session {
  readonly db: Db;
  readonly kind: Engine['kind'];
}
