import { quote } from '@keyseal/core';
import { readPublicKeys } from '@keyseal/licensing';
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { defineCommand, usageError } from '../../framework/command.js';
import { note } from '../../framework/io.js';
import { parseInput } from '../../inputs.js';
import { findModule } from '../../project/module.js';
import { OPTIONAL_PRODUCT, productFrom, withDesk } from '../desk/session.js';

export const embedCommand = defineCommand({
  name: 'embed',
  summary: 'Write the module that puts a product and its certificates into an app',
  details:
    'The module exports "product" and "certificates". Run this again after each change of the product or its keys.\n' +
    'A .js file gets the form that its package.json calls for; .mjs and .cjs leave no doubt.',
  options: {
    product: { ...OPTIONAL_PRODUCT, help: `${OPTIONAL_PRODUCT.help}; default: that of the module` },
    cert: { value: 'CER', multiple: true, help: 'a certificate to trust; default: those of the keys of the product' },
    out: {
      value: 'FILE',
      help: 'the module, ending in .ts, .js, .mjs or .cjs; default: that of the app in this folder',
    },
    check: { help: 'write nothing, and exit with 1 if the module is out of date' },
    force: { help: 'overwrite a file that Keyseal did not write, or that trusts a key which your keyring lacks' },
  },
  run: ({ product: named, cert, out: wanted, check, force }) =>
    withDesk(async (desk) => {
      const before = wanted === undefined ? undefined : await desk.embedding.read(wanted);
      const own = before || !existsSync('package.json') ? undefined : await findModule(desk, '.');
      const out = wanted ?? own?.path;
      const appName = (before ?? own)?.appName;
      const name = named ?? appName;
      if (out === undefined || name === undefined) {
        throw usageError('No app with a module from "keyseal init" is in this folder. Give --product and --out.');
      }
      const product = await (named === undefined ? desk.products.get(name) : productFrom(desk, name));
      if (wanted === undefined && product.appName !== appName) {
        throw usageError(`${out} is for ${quote(appName)}, and another name changes every UID. Give --out.`);
      }
      const given = cert.flatMap((path) => parseInput(path, readPublicKeys));
      const certificates = given.length > 0 ? given.map((key) => key.certificate ?? key.publicKey) : undefined;
      const order = { product, file: out, certificates, force };
      const { changed, thumbprints, dropped } = await (check
        ? desk.embedding.compare(order)
        : desk.embedding.write(order));
      if (!changed) return note(`${out} is up to date.`);
      if (check) {
        note(`${out} is out of date. Run this again without --check.`);
        return 1;
      }
      note(`Wrote ${out}, which trusts ${thumbprints.join(', ')}.`);
      if (own?.appName === product.appName && relative(own.path, out) !== '') {
        note(`Warning: the app already has ${own.path}, which stays as it was. To write that one, leave --out out.`);
      }
      if (dropped.length > 0) note(`The app will refuse the licenses that ${dropped.join(', ')} signed.`);
    }),
});
