import { KeysealError, quote } from '@keyseal/core';
import { customerKey } from '@keyseal/desk';
import type { Desk, LedgerEntry, OrderName, OrderOutcome, OrderRecord } from '@keyseal/desk';
import { channel } from '@keyseal/electron/shell';
import { clipboard } from 'electron';
import * as v from 'valibot';
import type { ShownDelivery } from '../outbox.js';
import { content, flag, line, lines, maybeLine } from '../schemas.js';
import { defineChannels } from '../services.js';

const ORDERS_A_PAGE = 50;
const SEATS_A_PAGE = 50;
const DELIVERIES_SHOWN = 10;

const count = v.optional(v.number());
const name = { product: line, order: line };
const orderName = v.strictObject(name);
const length = v.optional(v.strictObject({ days: count, months: count, years: count }));
const terms = v.optional(v.omit(content.terms.wrapped, ['customer', 'email', 'trial']));
const grant = {
  ...name,
  edition: maybeLine,
  fields: content.fields,
  unset: v.optional(v.pipe(lines, v.readonly())),
  terms,
  length,
};
const change = v.strictObject({ ...grant, seats: count, customer: maybeLine, email: maybeLine });
const query = v.strictObject({
  search: line,
  product: maybeLine,
  state: v.optional(v.picklist(['active', 'ended', 'refunded'])),
  after: maybeLine,
});

export interface FoundOrder extends OrderRecord {
  /** For an order that names neither an edition nor fields: a license of it, to go by. */
  model?: LedgerEntry;
}

export interface ShownOutcome extends Omit<OrderOutcome, 'deliveries'> {
  /** Of all the new licenses. `deliveries` are only the first few. */
  ids: string[];
  deliveries: ShownDelivery[];
}

export const orderChannels = defineChannels(({ desk, desk: { orders }, outbox }) => {
  const shown = ({ deliveries, ...rest }: OrderOutcome): ShownOutcome => ({
    ...rest,
    ids: deliveries.map(({ entry }) => entry.id),
    deliveries: deliveries.slice(0, DELIVERIES_SHOWN).map((delivery) => outbox.add(delivery)),
  });
  return {
    searchOrders: channel(query, (given) => orders.search({ ...given, limit: ORDERS_A_PAGE })),
    /** The order of that name, if there is one, and those that the name may mean. */
    findOrder: channel(orderName, async (typed) => {
      const order = await orders.find(typed);
      return { order: order && (await withModel(desk, order)), suggestions: await orders.suggest(typed) };
    }),
    showOrder: channel(v.strictObject({ ...name, after: count }), async ({ after, ...given }) => {
      const page = await orders.show(given, { after, limit: SEATS_A_PAGE });
      return { ...(await withModel(desk, page)), customerKey: customerKey(page) };
    }),

    createOrder: channel(change, async (given) => {
      await refuseExisting(desk, given);
      return orders.set(given);
    }),
    editOrder: channel(change, async (given) => {
      // Saving would bring back an order that a colleague has renamed meanwhile.
      await orders.show(given, { limit: 1 });
      return orders.set(given);
    }),
    renameOrder: channel(v.strictObject({ ...name, to: line }), (given) => orders.rename(given)),
    liftOrderLimit: channel(orderName, async (given) => {
      await orders.remove(given);
      return orders.find(given);
    }),

    orderKey: channel(v.strictObject({ ...name, rotate: flag }), (given) => orders.key(given)),
    copyOrderKey: channel(orderName, async (given) => clipboard.writeText(await orders.key(given))),

    renewOrder: channel(v.strictObject({ ...name, expires: maybeLine, length, from: maybeLine }), async (given) =>
      shown(await orders.renew(given)),
    ),
    upgradeOrder: channel(v.strictObject(grant), async (given) => shown(await orders.upgrade(given))),
    reissueOrder: channel(orderName, async (given) => shown(await orders.reissue(given))),
    reopenOrder: channel(orderName, async (given) => shown(await orders.reopen(given))),
    endOrder: channel(v.strictObject({ ...name, revoke: flag }), (given) => orders.end(given)),
    refundOrder: channel(orderName, (given) => orders.refund(given)),
    resetMoves: channel(orderName, (given) => desk.selfService.resetMoves(given)),
    freeSeat: channel(v.strictObject({ id: line, reason: line }), (given) => orders.freeSeat(given)),
  };
});

async function withModel<Record extends OrderRecord>({ ledger }: Desk, order: Record): Promise<Record & FoundOrder> {
  if (order.edition !== undefined || Object.keys(order.fields).length > 0) return order;
  const { entries } = await ledger.list({ product: order.product, order: order.order, state: 'active', limit: 20 });
  return { ...order, model: entries.find(({ terms }) => !terms.trial) };
}

async function refuseExisting({ orders }: Desk, wanted: OrderName): Promise<void> {
  const found = await orders.find(wanted);
  if (!found) return;
  const holder = found.customer || found.email;
  throw new KeysealError(
    'order-exists',
    `There is already an order ${quote(found.order)}${holder && `, of ${holder}`}. Choose another number, or open that order to edit it.`,
  );
}
