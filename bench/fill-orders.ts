import type { ActivationRequest, ProductDefinition } from '@keyseal/licensing';
import { createRequest, publicHalf } from '@keyseal/licensing/diagnostics';
import { draftLicense, newProductKey } from '@keyseal/licensing/issuing';
import { sql } from 'kysely';
import { chunksOf, insertLicenses } from '../packages/desk/src/ledger/records.js';
import { storedLicense } from '../packages/desk/src/ledger/rows.js';
import { newOrderRow } from '../packages/desk/src/orders/rows.js';
import { Store } from '../packages/desk/src/storage/store.js';
import type { Location } from '../packages/desk/src/storage/store.js';
import { generateDeviceKey } from '../packages/licensing/src/machine/device-key.js';
import type { DeviceKey } from '../packages/licensing/src/machine/device-key.js';

const ORDERS_PER_COMMIT = 10_000;
const expires = `${new Date().getFullYear() + 2}-06-30`;

export function requestOf(product: ProductDefinition, name: string, device: DeviceKey): ActivationRequest {
  const readings = ['processorId', 'boardSerial', 'systemUuid', 'diskSerial', 'volumeSerial', 'machineId'];
  const hardware = Object.fromEntries(readings.map((reading) => [reading, `${reading}-${name}`]));
  return createRequest(product.appName, hardware, publicHalf(device));
}

/**
 * Writes orders of three seats straight into a ledger, and gives their keys. Every second one has a computer, whose
 * license is not signed, since no request reads it. Of the others, half have a length that is still to begin.
 */
export async function fillOrders(location: Location, product: ProductDefinition, count: number): Promise<string[]> {
  const store = new Store(async () => location);
  const keys = Array.from({ length: count }, newProductKey);
  const device = generateDeviceKey();
  const created_at = new Date().toISOString();
  const sold = { product: product.appName, limited: 1, seats: 3, created_at, updated_at: created_at } as const;
  for (const numbers of chunksOf([...keys.keys()], ORDERS_PER_COMMIT)) {
    const orders = numbers.map((number) => {
      const term = number % 4 === 1 ? { length: { years: 1 } } : { terms: { expires } };
      const details = JSON.stringify({ edition: 'Pro', revision: 1, ...term });
      const buyer = { customer: `Customer ${number}`, email: `buyer${number}@example.com` };
      return newOrderRow({ ...sold, ...buyer, details, order_ref: `PO-${number}`, product_key: keys[number] });
    });
    const licenses = orders
      .filter((_, index) => index % 2 === 0)
      .map(({ order_ref: order, customer, email }) => {
        const wanted = { product, edition: 'Pro', request: requestOf(product, order, device) };
        const license = draftLicense({ ...wanted, terms: { customer, email, expires } });
        return storedLicense(license, '', { product: product.appName, origin: 'issued', order, orderRevision: 1 });
      });
    await store.write(async (session) => {
      for (const chunk of chunksOf(orders)) await session.db.insertInto('orders').values(chunk).execute();
      await insertLicenses(session, licenses);
    });
  }
  // As autovacuum would have done while the orders came in.
  if (location.kind === 'postgresql') await store.read(({ db }) => sql`vacuum analyze`.execute(db));
  await store.close();
  return keys;
}
