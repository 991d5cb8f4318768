import { KeysealError, quote } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { signingKey } from '../issuing/signing.js';
import type { SigningOptions } from '../issuing/types.js';
import { requireRow } from '../ledger/records.js';
import { entryOf, orderKey } from '../ledger/rows.js';
import type { LedgerEntry } from '../ledger/types.js';
import type { Parts } from '../parts.js';
import type { Db, OrderRow } from '../storage/schema.js';
import { reissueSeats } from './following.js';
import { orderEnded, readOrders } from './limits.js';
import { orderPage } from './page.js';
import { renameOrder } from './rename.js';
import { renewalOf } from './renewal.js';
import { findOrder, orderDetails, recordOf, requireOrder, unknownOrder, updateOrder } from './rows.js';
import { checkOrderName, productKeyOf, saveOrder } from './save.js';
import type { SavedChange } from './save.js';
import { searchOrders, suggestOrders } from './search.js';
import { newestLicenses } from './seats.js';
import type { Order, OrderChange, OrderContent, OrderList, OrderName, OrderOutcome, OrderPage } from './types.js';
import type { OrderQuery, OrderRecord, OrderRenewal } from './types.js';
import { freeSeat, withdrawLicenses } from './withdrawal.js';

type Plan = (db: Db, order: OrderRow, product: ProductDefinition) => Promise<Partial<SavedChange>>;

/** What was sold, and to whom. Every order that a license names is here; one that nobody has set has no seat limit. */
export class Orders {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  /** The orders that have a seat limit, the newest first. `search` gives all of them, a page at a time. */
  list(filter: { product?: string } = {}): Promise<Order[]> {
    return this.parts.store.read(({ db }) => readOrders(db, filter.product));
  }

  /** The order, if it has a seat limit. */
  async get({ product, order }: OrderName): Promise<Order | undefined> {
    return (await this.parts.store.read(({ db }) => readOrders(db, product, [orderKey(order)])))[0];
  }

  async find(name: OrderName): Promise<OrderRecord | undefined> {
    const row = await this.parts.store.read(({ db }) => findOrder(db, name));
    return row && recordOf(row);
  }

  search(query: OrderQuery = {}): Promise<OrderList> {
    return this.parts.store.read(({ db }) => searchOrders(db, query));
  }

  /** A few orders that the typed name or customer may mean. */
  suggest(typed: OrderName): Promise<OrderRecord[]> {
    return this.parts.store.read(({ db }) => suggestOrders(db, typed));
  }

  /** The order with its seats and their histories: all of them, or `limit` at a time. Throws `unknown-order`. */
  show(name: OrderName, { limit = Infinity, after = 0 }: { limit?: number; after?: number } = {}): Promise<OrderPage> {
    if (!(limit === Infinity || (Number.isInteger(limit) && limit > 0)) || !Number.isSafeInteger(after)) {
      return Promise.reject(
        new KeysealError('bad-query', 'Give a whole "limit" above 0, and the "next" of the page before.'),
      );
    }
    return this.parts.store.snapshot(async ({ db }) => orderPage(db, await requireOrder(db, name), limit, after));
  }

  /**
   * Creates or changes an order. It signs nothing: seats follow with `reissue`, or when their apps refresh. Licenses
   * that already name it count. Throws `bad-order`.
   *
   * @example
   * await desk.orders.set({ product: 'Studio', order: 'PO-7', seats: 2, edition: 'Pro', length: { years: 1 } });
   * await desk.issuing.issue({ product: 'Studio', order: 'PO-7', machine: pasted });
   */
  set(change: OrderChange & { seats: number }): Promise<Order & OrderRecord>;
  set(change: OrderChange): Promise<OrderRecord>;
  async set(change: OrderChange): Promise<OrderRecord> {
    const { products, store } = this.parts;
    const needsProduct =
      change.edition !== undefined || change.fields !== undefined || typeof change.product !== 'string';
    const product = needsProduct ? await products.get(change.product) : change.product;
    const saved = await store.write(async (session) => {
      const row = await saveOrder(session, { ...change, product });
      if (change.seats === undefined || row.used <= change.seats) return row;
      throw new KeysealError(
        'bad-order',
        `Order ${quote(row.order_ref)} has ${row.used} seats in use. Give at least that many.`,
      );
    });
    if (typeof product !== 'string') await products.remember(product);
    return recordOf(saved);
  }

  /** Lifts the limit. The order's licenses stay. */
  remove(name: OrderName): Promise<void> {
    return this.parts.store.write(async ({ db }) => {
      const row = await requireOrder(db, name);
      if (!row.limited) throw unknownOrder(name);
      const isUsed =
        row.product_key !== null ||
        orderDetails(row).revision > 0 ||
        (await newestLicenses(db, row).executeTakeFirst());
      if (isUsed) await updateOrder(db, row, { limited: 0, seats: 0 });
      else await db.deleteFrom('orders').where('id', '=', row.id).execute();
    });
  }

  /** The order's product key, which is a credential. After `rotate` the old one activates nothing; its seats stay. */
  key({ rotate, ...name }: OrderName & { rotate?: boolean }): Promise<string> {
    return this.parts.store.write(async ({ db }) => productKeyOf(db, await requireOrder(db, name), rotate));
  }

  /** Corrects the order's number. If `to` is another order, the licenses of a mistyped number join it. */
  async rename({ to, ...name }: OrderName & { to: string }): Promise<OrderRecord> {
    const order = checkOrderName(to);
    return this.parts.store.write(async (session) => {
      await renameOrder(session, await requireOrder(session.db, name), order);
      return recordOf(await requireOrder(session.db, { ...name, order }));
    });
  }

  /** Moves the expiry, reopens an ended order, and signs a license for each seat. No seat's license gets shorter. */
  renew(renewal: OrderRenewal, signing: SigningOptions = {}): Promise<OrderOutcome> {
    return this.change(renewal, (db, order, product) => renewalOf(db, product, order, renewal), signing);
  }

  /** Changes the edition, fields or terms, and signs a license for each seat. */
  upgrade(
    { product, order, ...content }: OrderName & OrderContent,
    signing: SigningOptions = {},
  ): Promise<OrderOutcome> {
    const plan: Plan = async (_, row) => {
      if (row.state === 'refunded') throw orderEnded(row);
      return content;
    };
    return this.change({ product, order }, plan, signing);
  }

  /** Makes an ended or refunded order active, and signs new licenses for those that were revoked with it. */
  reopen(name: OrderName, signing: SigningOptions = {}): Promise<OrderOutcome> {
    return this.change(name, async () => ({ state: 'active' }), signing);
  }

  /** Signs a license for each seat that has not followed the order yet. */
  async reissue(name: OrderName, signing: SigningOptions = {}): Promise<OrderOutcome> {
    return reissueSeats(this.parts, await this.parts.store.read(({ db }) => requireOrder(db, name)), signing);
  }

  /** It takes no new computer from now on. Its licenses run out, or with `revoke`, are revoked at once. */
  end({ revoke, ...name }: OrderName & { revoke?: boolean }): Promise<OrderRecord> {
    return this.parts.store.write(async (session) => {
      const { state } = await requireOrder(session.db, name);
      const row = await saveOrder(session, { ...name, state: state === 'refunded' ? state : 'ended' });
      if (revoke) await withdrawLicenses(session.db, row, 'The order was ended.');
      return recordOf(await requireOrder(session.db, name));
    });
  }

  /** Revokes all its licenses and frees its seats. It moves no money. */
  refund({ product, order }: OrderName): Promise<OrderRecord> {
    return this.parts.store.write(async (session) => {
      await requireOrder(session.db, { product, order });
      return recordOf(await saveOrder(session, { product, order, state: 'refunded' }));
    });
  }

  /** Frees a seat without a receipt, by the id of any of its licenses, and revokes what still works there. */
  freeSeat({ id, reason }: { id: string; reason?: string }): Promise<LedgerEntry> {
    return this.parts.store.write(async ({ db }) => entryOf(await freeSeat(db, await requireRow(db, id), reason)));
  }

  private async change(name: OrderName, plan: Plan, signing: SigningOptions): Promise<OrderOutcome> {
    const { parts } = this;
    const product = await parts.products.get(name.product);
    const hasLicenses = await parts.store.read(async ({ db }) => {
      const order = await requireOrder(db, name);
      await plan(db, order, product);
      return newestLicenses(db, order).executeTakeFirst();
    });
    return parts.vault.hold(async () => {
      // Before the order changes, so that a locked keyring leaves it as it was.
      if (hasLicenses) await signingKey(parts, product.appName, signing);
      const order = await parts.store.write(async (session) => {
        const change = await plan(session.db, await requireOrder(session.db, name), product);
        return saveOrder(session, { ...change, product, order: name.order });
      });
      return reissueSeats(parts, order, signing);
    });
  }
}
