import { computeUid, probeHardware } from '@keyseal/licensing';
import { createSigner, issueLicense } from '@keyseal/licensing/issuing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  activateApp,
  enterLicense,
  expectFeatures,
  features,
  openLicensePanel,
  readUid,
} from '../support/activation.js';
import { expectAccessible } from '../support/screens.js';
import { expect, product, test } from './fixtures.js';

test('the shipped build ignores the clock and hardware of the test build', async ({
  start,
  studio,
  vendor,
  computer,
}) => {
  const folder = await studio.build({ testBuild: false });
  computer.setClock('2090-06-01');
  const { page } = await start({ folder });
  expect(await readUid(page)).toBe(computeUid(product.appName, await probeHardware()));

  const madeUp = await vendor.issue({ uid: computeUid(product.appName, computer.hardware) });
  expect(await enterLicense(page, madeUp.text)).toMatchObject({ reason: 'wrong-machine' });
  const later = await vendor.issue({ terms: { starts: '2090-01-01' } });
  expect(await enterLicense(page, later.text)).toMatchObject({ reason: 'not-yet-valid' });
  await activateApp(page, vendor, { fields: features(1, 2), terms: { expires: '2089-01-01' } });
  await expectFeatures(page, [1, 2]);

  const main = (app) => readFileSync(join(app, 'main.cjs'), 'utf8');
  expect(main(studio.testBuild).includes('KEYSEAL_TEST')).toBe(true);
  expect(main(folder).includes('KEYSEAL_TEST')).toBe(false);
});

test("a vendor's own product works, with its fields, version and build date", async ({ start, studio, vendor }) => {
  const own = {
    appName: 'Ledger & Co',
    licenseClass: 'LedgerLicense',
    fields: {
      Seats: { type: 'integer', category: 'Limits' },
      Reports: { type: 'boolean' },
      Privacy: { type: 'boolean' },
      Sites: { type: 'list', category: 'Limits' },
      SupportUntil: { type: 'date', label: 'Support until', category: 'Limits' },
      Reseller: { type: 'string', showInInfo: false },
    },
  };
  const folder = await studio.build({ product: own, configFile: undefined, secretFile: undefined });
  const { page } = await start({ folder, env: { TZ: 'Pacific/Kiritimati' } });
  const uid = await readUid(page);
  await expect(page.getByRole('button', { name: 'Send by email' })).toHaveCount(0);
  const enter = async (order) =>
    enterLicense(page, (await issueLicense({ product: own, signer: createSigner(vendor.key), uid, ...order })).text);

  expect(await enterLicense(page, (await vendor.issue()).text)).toMatchObject({ reason: 'wrong-product' });
  expect(await enter({ terms: { versions: '>=90' } })).toMatchObject({
    message: expect.stringMatching(/this is \d+\.\d+/),
  });
  expect(await enter({ terms: { updatesUntil: '2020-01-01' } })).toMatchObject({ reason: 'version-not-covered' });
  const fields = { Seats: 5, Privacy: true, Sites: ['Oslo', 'Lima'], SupportUntil: '2040-01-01', Reseller: 'R-77' };
  expect(await enter({ fields })).toEqual({ accepted: true });

  await expectFeatures(page, [2, 3]);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Ledger & Co');
  await expect(page.getByRole('alert')).toHaveCount(0);
  const panel = await openLicensePanel(page);
  await expect(panel.getByRole('group', { name: 'Limits' }).locator('dd')).toHaveText([
    '5',
    'Oslo\nLima',
    'January 1, 2040',
  ]);
  await expect(panel).not.toContainText('R-77');
  await expectAccessible(page, 'own-product');
});
