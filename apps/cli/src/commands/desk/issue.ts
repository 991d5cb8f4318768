import { addLength, checkLength, localDate, parseCalendarDate } from '@keyseal/licensing';
import { defineCommand, usageError } from '../../framework/command.js';
import { noteEmptyLicense, noteNewOrder, refuseExpired } from './issue-slips.js';
import { lengthFrom, lengthOptions } from './length-options.js';
import { CONTENT_OPTIONS, contentFrom, deliver, MACHINE_OPTIONS, machineFrom } from './license-options.js';
import { OUTPUT_OPTIONS, SIGNING_OPTIONS, signingFrom } from './license-options.js';
import { withMailingDesk } from './mailing.js';
import { PRODUCT, productFrom } from './session.js';

export const issueCommand = defineCommand({
  name: 'issue',
  summary: 'Sign a license, record it in the ledger and print it',
  details:
    'Give one of --uid, --request and --volume. Without an expiry, the order\'s or the edition\'s term applies; --expires "" never ends.',
  options: {
    product: PRODUCT,
    ...MACHINE_OPTIONS,
    volume: { help: 'a license for any machine' },
    ...CONTENT_OPTIONS,
    ...lengthOptions('after the first day, instead of --expires'),
    trial: { help: 'a trial extension; needs --expires or a length' },
    order: { value: 'NAME', help: 'the order; a single license takes one of its seats' },
    ...SIGNING_OPTIONS,
    ...OUTPUT_OPTIONS,
  },
  run: (options) =>
    withMailingDesk(options, async (desk) => {
      const { volume, trial, order, 'unsealed-secrets': unsealedSecrets } = options;
      if ([options.uid !== undefined, options.request !== undefined, volume].filter(Boolean).length !== 1) {
        throw usageError('Give exactly one of --uid, --request and --volume.');
      }
      const product = await productFrom(desk, options.product);
      const { terms, ...content } = contentFrom(options, product);
      const length = lengthFrom(options);
      if (length) {
        if (terms.expires !== undefined) throw usageError('Give either --expires or a length, not both.');
        const start = terms.starts ? parseCalendarDate(terms.starts, 'start date') : localDate(new Date());
        terms.expires = addLength(start, checkLength(length));
      }
      // Even `trial: false` would count as content, which replaces the license of a computer that has a seat.
      if (trial) terms.trial = true;
      const wanted = { product, ...machineFrom(options), volume, ...content, terms, order };
      const signing = signingFrom(options, product);
      const sale = order?.trim() ? await desk.orders.find({ product: product.appName, order }) : undefined;
      if (sale) await refuseExpired(desk, sale, wanted, options);
      const delivery = await desk.issuing.issue({ ...wanted, unsealedSecrets }, signing);
      if (!sale && delivery.entry.order) await noteNewOrder(desk, delivery.entry, options);
      noteEmptyLicense(product, delivery.entry);
      return deliver(desk, delivery, options, signing);
    }),
});
