import { KeysealError } from '@keyseal/core';
import { isErased } from '../customers/erased.js';
import { queueKeyMail } from '../mail/queue.js';
import { findOrder, recordOf } from '../orders/rows.js';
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
    // A shop that repeats its call must not bring an erased customer back.
    const erased = isErased(
      (await findOrder(session.db, { product: product.appName, order: name }))?.customer_key ?? '',
    );
    const contact = erased ? { customer: undefined, email: undefined } : {};
    const order = await saveOrder(session, { ...change, ...contact, product, terms, length, order: name });
    const productKey = await productKeyOf(session.db, order);
    const record = recordOf(order);
    if (erased) return { ...record, productKey };
    if (mailKey && !order.email) throw new KeysealError('bad-email', "To mail the key, give the customer's email.");
    if (mailKey && order.state === 'active') await queueKeyMail(session, record, `${productKey} ${order.customer_key}`);
    return { ...record, productKey };
  });
}
