import { KeysealError } from '@keyseal/core';
import { queueKeyMail } from '../mail/queue.js';
import { recordOf } from '../orders/rows.js';
import { productKeyOf, saveOrder } from '../orders/save.js';
import type { OrderRecord } from '../orders/types.js';
import type { Parts } from '../parts.js';
import type { ShopOrder } from './types.js';

/** Saves an order, its key and the key's mail in one transaction. The same call again changes nothing. */
export async function putOrder(
  { products, store }: Parts,
  name: string,
  { expires, days, graceDays, mailKey, ...change }: ShopOrder,
): Promise<OrderRecord & { productKey: string }> {
  const product = await products.get(change.product);
  const terms = { expires: expires === null ? '' : expires, graceDays };
  const length = days === undefined ? undefined : { days };
  return store.write(async (session) => {
    const order = await saveOrder(session, { ...change, product, terms, length, order: name });
    const productKey = await productKeyOf(session.db, order);
    const record = recordOf(order);
    if (mailKey && !order.email) throw new KeysealError('bad-email', "To mail the key, give the customer's email.");
    if (mailKey && order.state === 'active') await queueKeyMail(session, record, `${productKey} ${order.customer_key}`);
    return { ...record, productKey };
  });
}
