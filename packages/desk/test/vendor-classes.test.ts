import { defineProduct, formatProductFile, parseFieldValue } from '@keyseal/licensing';
import { deriveProduct, readUnverifiedLicense } from '@keyseal/licensing/issuing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeVendorLicenses, readVendorLicenses } from '../../../test/support/qlicense.js';
import { describeWith } from '../../../test/support/tools.js';
import { allEntries, key, signing, testDesk, verify } from './support.js';

/** Each class of VendorClasses.cs, with its own property for the expiry. */
const CLASSES = Object.entries({
  Expiring: 'ExpirationDate',
  Nested: 'ValidUntil',
  Attributed: 'Expires',
  Scalars: 'EndDate',
  Nullables: undefined,
  Lists: undefined,
  Repeated: undefined,
});

// A run starts Mono twice, so each takes many licenses and there are few runs.
const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns / 100);
const seeds = fc.uniqueArray(fc.noBias(fc.nat()), { minLength: 10, maxLength: 10 });
const filesOf = (texts) => texts.map((content, index) => ({ name: `${index}.lic`, content }));
const derive = (texts) => defineProduct(deriveProduct({ appName: 'Old', files: filesOf(texts) }).product);
const dotNetValues = (texts) =>
  readVendorLicenses(key.publicKey, texts).map((values) => {
    expect(values).toBeTypeOf('object');
    return { ...values, CreateDateTime: undefined };
  });

/** Imports the licenses, renews each and upgrades the renewal. */
async function migrate(product, texts) {
  const desk = await testDesk();
  await desk.products.import(formatProductFile(product));
  const files = filesOf(texts);
  const result = await desk.archive.importLicenses({ product: 'Old', files, certificates: [key.publicKey] });
  expect(result).toEqual({ imported: texts.length, alreadyKnown: 0, refused: [] });
  const [renewed, upgraded] = [[], []];
  for (const text of texts) {
    const { id } = readUnverifiedLicense(text).license;
    const renewal = await desk.issuing.renew({ id, expires: '2090-06-30' }, signing);
    const upgrade = await desk.issuing.upgrade({ id: renewal.entry.id, terms: { versions: '3.x' } }, signing);
    expect(await verify(upgrade.text, { product })).toMatchObject({
      reason: 'ok',
      license: { fields: upgrade.entry.fields, terms: { expires: '2090-06-30' } },
    });
    renewed.push(renewal.text);
    upgraded.push(upgrade.text);
  }
  expect(await allEntries(desk, { state: 'active' })).toHaveLength(texts.length);
  return [...renewed, ...upgraded];
}

describeWith('mono').each(CLASSES)('the class %s', (licenseClass, expiry) => {
  const forLicenses = (check) =>
    fc.assert(
      fc.asyncProperty(seeds, (some) => check(makeVendorLicenses(key.privateKey, licenseClass, some))),
      { numRuns, endOnFailure: true },
    );

  test('.NET → derive → import → renew and upgrade → .NET gives back every value', () =>
    forLicenses(async (texts) => {
      const product = derive(texts);
      const undescribed = { ...product, fields: {} };
      const [described, carried] = [await migrate(product, texts), await migrate(undescribed, texts.slice(0, 4))];
      const values = dotNetValues([...texts, ...described, ...carried]);
      const before = values.splice(0, texts.length);
      const lastDay = licenseClass === 'Scalars' ? '2090-06-30T00:00:00.0000000' : '2090-06-30T23:59:59.0000000';
      const renewed = before.map((old) => ({ ...old, ...(expiry && { [expiry]: lastDay }) }));
      expect(values).toEqual([...renewed, ...renewed, ...before.slice(0, 4), ...before.slice(0, 4)]);
    }));

  test('a new license with the values of an old one reads the same in .NET, and one with none set is readable', () =>
    forLicenses(async (texts) => {
      const product = derive(texts);
      const desk = await testDesk();
      const issue = async (fields) => (await desk.issuing.issue({ product, volume: true, fields }, signing)).text;
      const copies = [];
      for (const text of texts) {
        // By way of the text that a vendor would type.
        const typed = Object.entries(readUnverifiedLicense(text, product).license.fields).map(([name, value]) => [
          name,
          parseFieldValue(name, product.fields[name], Array.isArray(value) ? JSON.stringify(value) : String(value)),
        ]);
        copies.push(await issue(Object.fromEntries(typed)));
      }
      const values = dotNetValues([...texts, ...copies, await issue({})]).map(comparable);
      expect(values.slice(texts.length, -1)).toEqual(values.slice(0, texts.length));
    }));

  /** Null and empty are one in the API, an expiry is a day, and no field can name Mark, which has a namespace. */
  function comparable(values) {
    const day = values[expiry]?.slice(0, 10).replace(/^(0001|9999).*/, '');
    const plain = { ...values, Mark: undefined, ...(expiry && { [expiry]: day }) };
    const isEmpty = (value) => value === '' || value === null || value?.length === 0;
    return JSON.parse(JSON.stringify(plain), (_, value) => (isEmpty(value) ? undefined : value));
  }
});
