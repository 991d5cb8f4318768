import { addDays, localDate } from '@keyseal/core';
import { computerContents, keyContents } from './contents.js';
import type { Contents, Seller } from './contents.js';
import { carriesKeys } from './rows.js';
import type { MailKind } from './types.js';

const CUSTOMER = 'Example Customer';
const UID = '1SAMPLE-2SAMPLE-3SAMPLE-4SAMPLE';

/** What a preview shows in place of a real sale. */
export function sampleOf(kind: MailKind, product: Seller = { appName: 'Your product' }): Contents {
  const expires = addDays(localDate(new Date()), kind === 'reminder' ? 30 : 365);
  const sale = { order: 'PO-1001', edition: 'Pro', expires };
  if (carriesKeys(kind)) {
    return keyContents(product, CUSTOMER, [{ ...sale, key: 'XXXXX-XXXXX-XXXXX-XXXXX-XXXXX', seats: 2 }]);
  }
  const text = '(The license stands here, as a block of letters.)';
  const license = kind === 'reminder' ? undefined : { fileName: 'Example-Customer.lic', text };
  return computerContents(product, CUSTOMER, [{ ...sale, uid: UID, license }]);
}
