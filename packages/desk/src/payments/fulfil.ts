import { isKeysealError, quote } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { isErased } from '../customers/erased.js';
import { queueKeyMail } from '../mail/queue.js';
import { findOrder, nameOf, orderWithId } from '../orders/rows.js';
import type { CountedOrder } from '../orders/rows.js';
import { saveOrder } from '../orders/save.js';
import type { Session } from '../storage/schema.js';
import { changeOf } from './changes.js';
import type { Applied } from './changes.js';
import { isTest } from './facts.js';
import { PROBLEMS } from './problems.js';
import type { WantedOrder } from './sale/wanted.js';
import type { PaymentBuyerRow, PaymentOrderRow, PaymentSaleRow } from './tables.js';
import type { PaymentProblem } from './types.js';

export interface Sale extends Pick<PaymentSaleRow, 'account' | 'sale'> {
  buyer?: PaymentBuyerRow;
  /** What it waited for until now. */
  problems: readonly PaymentProblem[];
  products: readonly ProductDefinition[];
}

/** Makes or changes one order of a sale, and queues its key once. Returns what is left for the vendor. */
export async function fulfil(
  session: Session,
  sale: Sale,
  wanted: WantedOrder,
  tie: PaymentOrderRow | undefined,
): Promise<PaymentProblem[]> {
  const { db } = session;
  const name = { product: wanted.product, order: orderNameOf(sale, wanted) };
  const tied = tie && (await orderWithId(db, tie.order_id));
  // The vendor may have made the order by hand while the sale waited.
  const before = tied ?? (await findOrder(db, name));
  const last = tied && (JSON.parse(tie.applied) as Applied);
  const { change, applied } = changeOf(wanted, { order: before, last, buyer: sale.buyer });
  const product = sale.products.find(({ appName }) => appName === wanted.product);
  if (!product && (!before || change.edition)) {
    return [PROBLEMS.refused(`The server has no product ${quote(wanted.product)}. Import its product file there.`)];
  }
  let order: CountedOrder;
  try {
    order = await saveOrder(session, {
      ...change,
      product: product ?? wanted.product,
      order: before?.order_ref ?? name.order,
    });
  } catch (error) {
    if (!isKeysealError(error)) throw error;
    return [PROBLEMS.refused(error.message)];
  }

  const owesKey = order.state === 'active' && !applied.mailed && !isErased(order.customer_key);
  if (owesKey && order.email) {
    await queueKeyMail(session, nameOf(order), `sale:${order.id}`);
    applied.mailed = true;
  }
  await saveTie(session, sale, order, applied, tie);
  if (owesKey && !order.email) return [PROBLEMS.noAddress(sale.account)];
  return paidButClosed(sale, order, applied, last);
}

function orderNameOf({ account, sale }: Sale, { number }: WantedOrder): string {
  return `${isTest(account) ? 'TEST-' : ''}${sale}${number > 1 ? `-${number}` : ''}`;
}

async function saveTie(
  { db }: Session,
  { account, sale }: Sale,
  order: CountedOrder,
  applied: Applied,
  old: PaymentOrderRow | undefined,
): Promise<void> {
  const kept = { order_id: order.id, applied: JSON.stringify(applied), updated_at: new Date().toISOString() };
  if (old?.order_id === kept.order_id && old.applied === kept.applied) return;
  await db
    .insertInto('payment_orders')
    .values({ account, sale, product: applied.product, number: applied.number, ...kept })
    .onConflict((conflict) => conflict.columns(['account', 'sale', 'product', 'number']).doUpdateSet(kept))
    .execute();
}

function paidButClosed(sale: Sale, order: CountedOrder, now: Applied, last?: Applied): PaymentProblem[] {
  const { expires = '' } = now;
  if (order.state === 'active' || expires < new Date().toISOString().slice(0, 10)) return [];
  if (now.state === 'active') {
    const paidAgain = expires > (last?.expires ?? '') || sale.problems.some(({ code }) => code === 'paid-but-closed');
    return paidAgain ? [PROBLEMS.closedByHand(order, expires)] : [];
  }
  return order.state === 'ended' && !now.mailed && now.seats > 0 ? [PROBLEMS.endedUnused(order, expires)] : [];
}
