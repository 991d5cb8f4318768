import { readPublicKeys } from '@keyseal/licensing';
import { defineCommand } from '../../framework/command.js';
import { note } from '../../framework/io.js';
import { parseInput } from '../../inputs.js';
import { PRODUCT, productFrom, withDesk } from '../desk/session.js';

export const embedCommand = defineCommand({
  name: 'embed',
  summary: 'Write the module that puts a product and its certificates into an app',
  details:
    'The module exports "product" and "certificates". Run this again after each change of the product or its keys.\n' +
    'A .js file gets the form that its package.json calls for; .mjs and .cjs leave no doubt.',
  options: {
    product: PRODUCT,
    cert: { value: 'CER', multiple: true, help: 'a certificate to trust; default: those of the keys of the product' },
    out: { value: 'FILE', required: true, help: 'the module, ending in .ts, .js, .mjs or .cjs' },
    check: { help: 'write nothing, and exit with 1 if the module is out of date' },
    force: { help: 'overwrite a file that Keyseal did not write, or that trusts a key which this desk lacks' },
  },
  run: ({ product, cert, out, check, force }) =>
    withDesk(async (desk) => {
      const given = cert.flatMap((path) => parseInput(path, readPublicKeys));
      const certificates = given.length > 0 ? given.map((key) => key.certificate ?? key.publicKey) : undefined;
      const order = { product: await productFrom(desk, product), file: out, certificates, force };
      const { changed, thumbprints, dropped } = await (check
        ? desk.embedding.compare(order)
        : desk.embedding.write(order));
      if (!changed) return note(`${out} is up to date.`);
      if (check) {
        note(`${out} is out of date. Run this again without --check.`);
        return 1;
      }
      note(`Wrote ${out}, which trusts ${thumbprints.join(', ')}.`);
      if (dropped.length > 0) note(`The app will refuse the licenses that ${dropped.join(', ')} signed.`);
    }),
});
