import { KeysealError } from '@keyseal/core';
import { isErased } from '../customers/erased.js';
import { queueKeyMail } from '../mail/queue.js';
import { findOrder, orderDetails, recordOf } from '../orders/rows.js';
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
    const before = await findOrder(session.db, { product: product.appName, order: name });
    // A shop that repeats its call must not bring an erased customer back.
    const erased = isErased(before?.customer_key ?? '');
    const contact = erased ? { customer: undefined, email: undefined } : {};
    const order = await saveOrder(session, { ...change, ...contact, product, terms, length, order: name });
    if (length && before) refuseShortening(orderDetails(before).terms.expires, orderDetails(order).terms.expires);
    const productKey = await productKeyOf(session.db, order);
    const record = recordOf(order);
    if (erased) return { ...record, productKey };
    if (mailKey && !order.email) throw new KeysealError('bad-email', "To mail the key, give the customer's email.");
    if (mailKey && order.state === 'active') await queueKeyMail(session, record, `${productKey} ${order.customer_key}`);
    return { ...record, productKey };
  });
}

/** A shop may well send `days` to mean so many more. */
function refuseShortening(paidUntil: string | undefined, until: string | undefined): void {
  if (!paidUntil || !until || until >= paidUntil) return;
  throw new KeysealError(
    'bad-terms',
    `"days" counts from the first activation, so it would move the expiry back from ${paidUntil} to ${until}. Give "expires" instead.`,
  );
}
