// An order is known by its id, or failing that by its number: either side may have corrected the number.
import { detailsOf, searchText } from '../ledger/rows.js';
import type { StoredLicense } from '../ledger/rows.js';
import { renameOrder } from '../orders/rename.js';
import { withLookups } from '../orders/rows.js';
import type { OrderRow, Session } from '../storage/schema.js';
import { laterWins } from './table-rule.js';

export interface OrderMeeting {
  incoming: OrderRow;
  own?: OrderRow;
  kept: OrderRow;
}

type Place = Pick<OrderRow, 'product' | 'order_key'>;

/** Orders travel before licenses, oldest first, so that each license finds its order under today's number. */
export class OrderMerger {
  private readonly renamed = new Map<string, OrderRow>();

  constructor(private readonly session: Session) {}

  async meet(rows: readonly OrderRow[]): Promise<OrderMeeting[]> {
    const orders = this.session.db.selectFrom('orders').selectAll();
    const having = (column: 'id' | 'order_key'): Promise<OrderRow[]> =>
      orders.where(column, 'in', [...new Set(rows.map((row) => row[column]))]).execute();
    const byId = new Map((await having('id')).map((row) => [row.id, row]));
    const byPlace = new Map((await having('order_key')).map((row) => [placeOf(row), row]));
    return rows.map((incoming) => {
      const namesake = byPlace.get(placeOf(incoming));
      const own = byId.get(incoming.id) ?? namesake;
      if (!own) return { incoming, kept: incoming };
      const kept = joinOrders(own, incoming, namesake !== undefined && namesake.id !== own.id);
      if (kept.order_key !== own.order_key) byPlace.delete(placeOf(own));
      if (kept.order_key !== incoming.order_key) this.renamed.set(placeOf(incoming), kept);
      return { incoming, own, kept };
    });
  }

  async store(meetings: readonly OrderMeeting[]): Promise<void> {
    const { db } = this.session;
    for (const { own, kept } of meetings) {
      if (!own || kept === own) continue;
      if (kept.order_ref !== own.order_ref) await renameOrder(this.session, { ...own, used: 0 }, kept.order_ref);
      await db.updateTable('orders').set(kept).where('id', '=', own.id).execute();
    }
    const fresh = meetings.flatMap(({ own, kept }) => (own ? [] : [kept]));
    if (fresh.length > 0) await db.insertInto('orders').values(fresh).execute();
  }

  /** The license, under the number that its order has here. */
  placed(license: StoredLicense): StoredLicense {
    const order = this.renamed.size > 0 && this.renamed.get(placeOf(license));
    if (!order) return license;
    const { order_ref, order_key } = order;
    return { ...license, order_ref, order_key, search: searchText({ ...license, ...detailsOf(license) }, order_ref) };
  }
}

/** The later change wins, so an old backup neither undoes a refund nor brings back a replaced product key. */
function joinOrders(own: OrderRow, incoming: OrderRow, isNameTaken: boolean): OrderRow {
  const later = laterWins(own, incoming);
  // A key that a customer holds is not lost to a version that never had one.
  const product_key = later.product_key ?? own.product_key ?? incoming.product_key;
  if (later === own && product_key === own.product_key) return own;
  const kept = { ...later, id: own.id, product_key };
  return isNameTaken
    ? { ...withLookups({ ...kept, order_ref: own.order_ref }), customer_key: kept.customer_key }
    : kept;
}

function placeOf({ product, order_key }: Place): string {
  return `${product}\0${order_key}`;
}
