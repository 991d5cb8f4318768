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
      note(`${feature} has its secret. Licenses issued before now lack it.`);
    }),
});

const list = defineCommand({
  name: 'feature-secret list',
  summary: 'List the features that have a secret',
  options: { product: PRODUCT, json: JSON_OPTION },
  run: ({ product, json }) =>
    withDesk(async (desk) => {
      const features = await desk.secrets.list((await productFrom(desk, product)).appName);
      printList(features, json, ['Feature'], (feature) => [feature]);
    }),
});

const remove = defineCommand({
  name: 'feature-secret remove',
  summary: "Delete a feature's secret",
  operands: ['FEATURE'],
  options: { product: PRODUCT },
  run: ({ product }, [feature]) =>
    withDesk(async (desk) => desk.secrets.remove({ product: (await productFrom(desk, product)).appName, feature })),
});

export const featureSecretCommands = [set, list, remove];
