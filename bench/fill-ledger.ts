import { draftLicense } from '@keyseal/licensing/issuing';
import { join } from 'node:path';
import { insertLicenses } from '../packages/desk/src/ledger/records.js';
import { storedLicense } from '../packages/desk/src/ledger/rows.js';
import { Store } from '../packages/desk/src/storage/store.js';

const ROWS_PER_COMMIT = 20_000;

/**
 * Fills the ledger in `home` with the `{ uid, order, ...terms }` that `rowOf` gives for each number.
 * The rows go in unsigned, which is many times quicker: neither a search nor the list reads a license's text.
 */
export async function fillLedger(home, product, count, rowOf) {
  const store = new Store(async () => ({ kind: 'sqlite', path: join(home, 'ledger.db') }));
  for (let start = 0; start < count; start += ROWS_PER_COMMIT) {
    const rows = Array.from({ length: Math.min(ROWS_PER_COMMIT, count - start) }, (_, offset) => {
      const { uid, order, ...terms } = rowOf(start + offset);
      return storedLicense(draftLicense({ product, uid, terms }), '', {
        product: product.appName,
        origin: 'issued',
        order,
      });
    });
    await store.write((session) => insertLicenses(session, rows));
  }
  await store.close();
}
