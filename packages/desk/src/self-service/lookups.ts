// The reads that every request begins with, each shared by the requests that arrive together.
import { findProductKey } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { sql } from 'kysely';
import { signingKey } from '../issuing/signing.js';
import type { SigningKey } from '../issuing/signing.js';
import { countedOrders } from '../orders/rows.js';
import type { CountedOrder } from '../orders/rows.js';
import { seatsIfFew } from '../orders/seats.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { gathered } from './gather.js';
import { unknownKey, unknownLicense } from './refusals.js';

export interface KeyedOrder extends CountedOrder {
  /** The `seq` of its newest license, or 0. While this and `used` stay the same, so do its seats. */
  latest: number;
  /** 0 if no seat of it was ever moved. */
  moved: number;
  /** The licenses that hold its seats, if they were read along with it. */
  held?: LicenseRow[];
}

/** Enough to see that a refresh has nothing new. */
export type LicenseGlance = Pick<LicenseRow, 'id' | 'product' | 'state' | 'details' | 'created_at'> & {
  order_state: OrderRow['state'] | null;
  order_details: string | null;
};

export type Issuer = SigningKey & { product: ProductDefinition; hasSecrets: boolean };

// The sum keeps both databases from walking the whole ledger backwards.
const LATEST = sql<number>`(select coalesce(max(seq + 0), 0) from licenses
  where licenses.order_key = orders.order_key and licenses.product = orders.product)`;
const MOVED = sql<number>`coalesce((select 1 from seat_moves where seat_moves.order_id = orders.id limit 1), 0)`;

export async function ordersWithKeys(db: Db, keys: readonly string[]): Promise<Array<KeyedOrder | undefined>> {
  const rows = await countedOrders(db)
    .select([LATEST.as('latest'), MOVED.as('moved')])
    .where('product_key', 'in', keys)
    .execute();
  return keys.map((key) => rows.find(({ product_key }) => product_key === key));
}

async function ordersWithSeats(db: Db, keys: readonly string[]): Promise<Array<KeyedOrder | undefined>> {
  const orders = await ordersWithKeys(db, keys);
  const found = orders.filter((order) => order !== undefined);
  const seats = await seatsIfFew(db, found);
  return orders.map((order) => order && { ...order, held: seats[found.indexOf(order)] });
}

async function glancesAt(db: Db, ids: readonly string[]): Promise<Array<LicenseGlance | undefined>> {
  const { rows } = await sql<LicenseGlance>`
    select licenses.id, licenses.product, licenses.state, licenses.details, licenses.created_at,
      orders.state as order_state, orders.details as order_details
    from licenses left join orders on orders.order_key = licenses.order_key and orders.product = licenses.product
    where licenses.id in (${sql.join(ids)})`.execute(db);
  return ids.map((id) => rows.find((row) => row.id === id));
}

/** Takes the key as the customer gave it. */
export function readKey(typed: string): string {
  const key = findProductKey(typed);
  if (key) return key;
  throw unknownKey();
}

export class Lookups {
  private readonly orders: (key: string) => Promise<KeyedOrder | undefined>;
  private readonly licenses: (id: string) => Promise<LicenseGlance | undefined>;
  private readonly issuers = new Map<string, (nothing: void) => Promise<Issuer>>();

  constructor(private readonly parts: Parts) {
    this.orders = gathered((keys) => parts.store.read(({ db }) => ordersWithSeats(db, keys)));
    this.licenses = gathered((ids) => parts.store.read(({ db }) => glancesAt(db, ids)));
  }

  async order(typedKey: string): Promise<KeyedOrder> {
    const order = await this.orders(readKey(typedKey));
    if (order) return order;
    throw unknownKey();
  }

  async license(id: string): Promise<LicenseGlance> {
    // PostgreSQL refuses some characters, which would fail the whole round.
    const license = /^[\w.-]{1,64}$/.test(id) ? await this.licenses(id) : undefined;
    if (license) return license;
    throw unknownLicense();
  }

  /** Give it only names that the ledger holds. */
  issuer(appName: string): Promise<Issuer> {
    const read = this.issuers.get(appName) ?? gathered((calls: void[]) => this.issuerFor(appName, calls.length));
    this.issuers.set(appName, read);
    return read();
  }

  private async issuerFor(appName: string, calls: number): Promise<Issuer[]> {
    const product = await this.parts.products.get(appName);
    const hasSecrets = this.parts.vault.file.read().secrets.some((secret) => secret.product === appName);
    return Array<Issuer>(calls).fill({ product, hasSecrets, ...(await signingKey(this.parts, appName, {})) });
  }
}
