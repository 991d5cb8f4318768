import { parseProductFile } from '@keyseal/licensing';
import * as licensing from '@keyseal/licensing';
import { transform } from 'esbuild';
import { expect, test } from 'vitest';
import { issue, keyPem, product, testDesk } from './support.js';

const withFields = (fields) => ({ appName: 'Studio', licenseClass: 'StudioLicense', fields });

test('several products are kept apart, even by case, and travel as product files', async () => {
  const { products } = await testDesk();
  for (const appName of ['Studio', 'studio', '../Études: 2']) await products.save({ ...product, appName });
  expect((await products.list()).map(({ appName }) => appName)).toEqual(['../Études: 2', 'studio', 'Studio']);
  const file = await products.export('Studio');
  expect(parseProductFile(file)).toEqual(product);
  expect(await (await testDesk()).products.import(Buffer.from(`\uFEFF${file}`, 'utf16le'))).toEqual(product);
  await expect(products.save(product, { replaces: 'studio' })).rejects.toMatchObject({ code: 'product-exists' });
  await expect(products.save({ ...product, licenseClass: 'a b' })).rejects.toMatchObject({ code: 'bad-product' });
  await products.save({ ...product, appName: 'Renamed' }, { replaces: 'studio' });
  await expect(products.get('studio')).rejects.toMatchObject({ code: 'unknown-product' });
});

test('an edit that would break issued licenses is warned of, and needs force', async () => {
  const desk = await testDesk();
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
  const before = withFields({ Gone: flag, Kind: text, Tier: { type: 'enum', values: ['A', 'B'] }, Note: text });
  const after = {
    ...withFields({
      Kind: flag,
      Tier: { type: 'enum', values: ['A'] },
      Note: { ...text, default: 'x' },
      Free: { ...flag, default: true },
    }),
    appName: 'Studio 2',
    licenseClass: 'Other',
  };
  await desk.products.save(before);
  expect(await desk.products.warnings(after, { replaces: 'Studio' })).toEqual([]);
  await issue(desk, { product: 'Studio' });
  const codes = (await desk.products.warnings(after, { replaces: 'Studio' })).map(({ code }) => code);
  expect(codes).toEqual([
    'app-name',
    'license-class',
    'field-removed',
    'field-type',
    'value-removed',
    'default-changed',
    'granted',
  ]);
  await desk.products.save(withFields({ ...before.fields, Gone: { ...flag, label: 'Relabelled' }, Added: flag }));
  await expect(desk.products.save(withFields({}))).rejects.toMatchObject({ code: 'breaking-change' });
  expect(await desk.products.save(withFields({}), { force: true })).toEqual(await desk.products.get('Studio'));
});

test("the snippet runs as it is, and verifies the product's licenses", async () => {
  const desk = await testDesk();
  await desk.keyring.importKey({ file: Buffer.from(keyPem), products: ['Studio'] });
  const { text } = await desk.issuing.issue({ product, volume: true, edition: 'Pro' });
  const { code } = await transform(await desk.products.snippet('Studio'), { loader: 'ts', format: 'cjs' });
  const module = {};
  new Function('module', 'require', code)(module, () => licensing);
  expect(await module.exports.verifier.verify(text)).toMatchObject({
    valid: true,
    license: { fields: { Export: true } },
  });
});
