import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deriveProduct } from '@keyseal/licensing/issuing';
import { isInstalled } from '../../scripts/lib/system-tools.mjs';
import { makeVendorLicenses, readVendorLicenses } from '../../test/support/qlicense.js';
import { button } from '../support/activation.js';
import { dialog, findLicense, goTo, issue, licenseText, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { chooseIn, expect, test } from './fixtures.js';

test("a vendor's own class goes from a folder to new and upgraded licenses that .NET reads", async ({
  start,
  desk,
  office,
  scratch,
}) => {
  test.skip(!isInstalled('mono'), 'Mono is not installed.');
  const texts = makeVendorLicenses(office.key.privateKey, 'Scalars', [11, 2222, 333333, 44, 5555, 666, 77777, 8]);
  const files = texts.map((content, index) => ({ name: `${index}.lic`, content }));
  const folder = join(scratch, 'sold');
  mkdirSync(folder);
  for (const { name, content } of files) writeFileSync(join(folder, name), content);
  const dotNet = (text) => readVendorLicenses(office.key.publicKey, [text])[0];

  const running = await start();
  const { page } = running;
  await button(await goTo(page, 'Products'), 'Start from a license').click();
  const wizard = dialog(page, 'Start from a license');
  await chooseIn(running, wizard, folder);
  await expectAccessible(page, 'issuer-derive-folder');
  await submit(wizard, 'Continue', { 'App name': 'Old' });
  const editor = dialog(page, 'New product');
  await expect(editor).toContainText('EndDate is taken for the expiry');
  await expectAccessible(page, 'issuer-derived');
  await editor.getByRole('group', { name: 'Field 13', exact: true }).getByText('Format and place').click();
  await expectAccessible(page, 'issuer-field-shape');
  await submit(editor, 'Save product');
  expect(await desk.products.get('Old')).toEqual(deriveProduct({ appName: 'Old', files }).product);
  await expectAccessible(page, 'issuer-migrated-product');

  const fresh = await issue(page, {
    'Volume: any computer': true,
    Write: true,
    Span: '1.02:00:00',
    Expires: '2090-06-30',
    Versions: '2.x',
  });
  await expect(screen(page)).toContainText('QLicense apps ignore the versions');
  await expectAccessible(page, 'issuer-migrated-issue');
  expect(dotNet(fresh)).toMatchObject({ Rights: 'Write', Span: '1.02:00:00', EndDate: '2090-06-30T00:00:00.0000000' });

  await desk.archive.importLicenses({ product: 'Old', files: files.slice(0, 1) });
  const license = await findLicense(page, (await desk.ledger.list()).entries[0].id);
  await button(license, 'Upgrade…').click();
  await expectAccessible(page, 'issuer-migrated-upgrade');
  await submit(dialog(page, 'Upgrade the license'), 'Upgrade', { Level: 'Gold', Big: '9223372036854775806' });
  expect(dotNet(await licenseText(license).inputValue())).toEqual({
    ...dotNet(texts[0]),
    Level: 'Gold',
    Big: '9223372036854775806',
    CreateDateTime: expect.any(String),
  });
  await expectAccessible(page, 'issuer-migrated-license');
});
