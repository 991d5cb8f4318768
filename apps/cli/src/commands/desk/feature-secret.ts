import { fieldNamed } from '@keyseal/licensing/model';
import { defineCommand } from '../../framework/command.js';
import { note } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { readSecret } from './license-options.js';
import { PRODUCT, productFrom, withDesk } from './session.js';
import { printList } from './table.js';

const set = defineCommand({
  name: 'feature-secret set',
  summary: 'Attach a secret to a feature; licenses that grant the feature carry it',
  operands: ['FEATURE'],
  options: { product: PRODUCT, file: { value: 'FILE', required: true, help: 'the file that holds the secret' } },
  run: (options, [feature]) =>
    withDesk(async (desk) => {
      const product = await productFrom(desk, options.product);
      fieldNamed(product.fields, feature);
      const secret = readSecret(options.file);
      await desk.products.remember(product);
      await desk.secrets.set({ product: product.appName, feature, secret });
      const [newest, ...earlier] = await desk.secrets.versions({ product: product.appName, feature });
      note(`${feature} has the secret ${newest?.fingerprint}. Licenses issued before now lack it.`);
      if (earlier.length > 0)
        note(`Kept for shipped versions: ${earlier.map(({ fingerprint }) => fingerprint).join(', ')}.`);
    }),
});

const list = defineCommand({
  name: 'feature-secret list',
  summary: 'List the features that have a secret',
  options: { product: PRODUCT, json: JSON_OPTION },
  run: ({ product, json }) =>
    withDesk(async (desk) => {
      const { appName } = await productFrom(desk, product);
      const features = await desk.secrets.list(appName);
      const prints = new Map<string, string>();
      for (const feature of features) {
        const versions = await desk.secrets.versions({ product: appName, feature });
        prints.set(feature, versions.map(({ fingerprint = 'not known yet' }) => fingerprint).join(', '));
      }
      printList(features, json, ['Feature', 'Fingerprints, the newest first'], (feature) => [
        feature,
        prints.get(feature),
      ]);
    }),
});

const remove = defineCommand({
  name: 'feature-secret remove',
  summary: "Delete a feature's secrets, or one of them",
  operands: ['FEATURE'],
  options: { product: PRODUCT, fingerprint: { value: 'HEX', help: 'only this one' } },
  run: ({ product, fingerprint }, [feature]) =>
    withDesk(async (desk) => {
      await desk.secrets.remove({ product: (await productFrom(desk, product)).appName, feature, fingerprint });
      note(`New and renewed licenses will not run ${feature} in a version that was sealed with what you removed.`);
    }),
});

export const featureSecretCommands = [set, list, remove];
