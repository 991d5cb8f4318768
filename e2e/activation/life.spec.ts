import { checkReceipt, parseReceipt } from '@keyseal/licensing/issuing';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  activateApp,
  button,
  cancelActivation,
  deactivate,
  enterLicense,
  expectFeatures,
} from '../support/activation.js';
import { expectReason, features, openLicensePanel, part } from '../support/activation.js';
import { createComputer } from '../support/computer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, product, test } from './fixtures.js';

test('a trial runs out, is not restarted by deleting the data, and is bought', async ({
  start,
  studio,
  vendor,
  computer,
}) => {
  const folder = await studio.build({ product: { ...product, trial: { days: 14, fields: features(1) } } });
  computer.setClock('2040-03-01T12:00Z');
  const first = await start({ folder });
  await expect(part(first.page, 'banner')).toContainText('You are using a trial. 14 days left.');
  await expect(first.page.locator('dialog')).toHaveCount(0);
  await expectFeatures(first.page, [1]);
  await expect(part(first.page, 'locked')).toContainText('The trial does not include this feature.');
  await expectAccessible(first.page, 'trial');
  await first.close();

  rmSync(first.userData, { recursive: true });
  computer.setClock('2040-03-14T12:00Z');
  const { page } = await start({ folder });
  await expect(part(page, 'banner')).toContainText('1 day left.');
  computer.setClock('2040-03-15T12:01Z');
  await expect(part(page, 'banner')).toContainText('Your trial has ended.');
  computer.setClock('2040-03-02T12:00Z');
  await expect(part(page, 'banner')).toContainText('The date of this computer seems to be in the past');
  await expectFeatures(page, []);

  await activateApp(page, vendor, { fields: features(1, 3) });
  await expect(part(page, 'banner')).toHaveCount(0);
  await expectFeatures(page, [1, 3]);
});

test('a running app warns, enters the grace days, expires and is renewed', async ({ start, vendor, computer }) => {
  computer.setClock('2040-05-01T22:00Z');
  // Ten hours behind UTC, where midnight UTC is still the day before.
  const { page } = await start({ env: { TZ: 'Pacific/Honolulu' } });
  await activateApp(page, vendor, { fields: features(1), terms: { expires: '2040-06-30', graceDays: 5 } });
  await expect(part(page, 'banner')).toHaveCount(0);
  const panel = await openLicensePanel(page);
  await expect(panel).toContainText('60 days left.');
  await expect(panel.locator('[data-fact="expires"]')).toHaveText('June 30, 2040');
  await button(page, 'Close').click();

  computer.setClock('2040-06-23T22:00Z');
  await expect(part(page, 'banner')).toContainText('Your license expires on June 30, 2040. 7 days left.');
  computer.setClock('2040-07-02T22:00Z');
  await expect(part(page, 'banner')).toContainText('It keeps working until July 5, 2040');
  await expectFeatures(page, [1]);
  await expectAccessible(page, 'grace');
  computer.setClock('2040-07-07T22:00Z');
  await expectReason(page, 'expired');
  await expectFeatures(page, []);

  await button(part(page, 'banner'), 'Enter license…').click();
  await expect(part(page, 'standing')).toContainText('Your license expired on June 30, 2040.');
  await expectAccessible(page, 'expired');
  await activateApp(page, vendor, { fields: features(1), terms: { expires: '2041-06-30' } });
  await expect(part(page, 'banner')).toHaveCount(0);
  await expectFeatures(page, [1]);
});

test('a renewal entered early is kept, and takes over on its day', async ({ start, vendor, computer }) => {
  computer.setClock('2040-06-23T12:00Z');
  const { page } = await start();
  const { license } = await activateApp(page, vendor, { fields: features(1), terms: { expires: '2040-06-30' } });
  await expect(part(page, 'banner')).toContainText('Your license expires');
  const terms = { starts: '2040-07-01', expires: '2041-06-30' };
  const { text } = await vendor.issue({ uid: license.uid, fields: features(1, 3), terms });
  expect((await enterLicense(page, text)).message).toContain('saved. It takes over by itself on July 1, 2040');
  await expectAccessible(page, 'kept-for-later');
  await button(page, 'Done').click();
  await expect(part(page, 'banner')).toHaveCount(0);
  await expect(await openLicensePanel(page)).toContainText('July 1, 2040');
  await expectAccessible(page, 'upcoming');
  await button(page, 'Close').click();
  await expectFeatures(page, [1]);
  computer.setClock('2040-07-01T12:00Z');
  await expectFeatures(page, [1, 3]);
});

test('a license moves to another computer against a receipt', async ({ start, vendor, scratch }) => {
  const old = await start();
  const { text, license } = await activateApp(old.page, vendor, { fields: features(1, 3) });
  await button(await openLicensePanel(old.page), 'Deactivate…').click();
  await expectAccessible(old.page, 'deactivate');
  await button(old.page, 'Cancel').click();
  await button(old.page, 'Close').click();
  const receipt = await deactivate(old.page);
  expect(checkReceipt(parseReceipt(receipt), license)).toBe('proven');
  await expectAccessible(old.page, 'receipt');
  await old.close();

  const { page, clipboard } = await start();
  await button(page, 'Show last receipt').click();
  const shown = page.getByRole('dialog', { name: 'License deactivated' });
  await button(shown, 'Copy').click();
  await expect.poll(clipboard).toBe(receipt);
  await button(shown, 'Close').click();
  expect(await enterLicense(page, text)).toMatchObject({ reason: 'deactivated' });
  await cancelActivation(page);
  await expectFeatures(page, []);

  const next = await start({ on: createComputer(scratch) });
  expect(await enterLicense(next.page, text)).toMatchObject({ reason: 'wrong-machine' });
  await activateApp(next.page, vendor, { fields: license.fields });
  await expectFeatures(next.page, [1, 3]);
});

test('a revocation list is imported or comes with an update', async ({ start, studio, vendor, scratch }) => {
  const [older, newer, shipped] = ['older', 'newer', 'shipped'].map((name) => join(scratch, `${name}.txt`));
  const { page, answerOpen, close } = await start();
  const first = await activateApp(page, vendor, { fields: features(1) });
  writeFileSync(older, await vendor.revoke('another'));
  writeFileSync(newer, await vendor.revoke(first.license.id));
  const panel = await openLicensePanel(page);
  await answerOpen(newer);
  await button(panel, 'Import revocation list…').click();
  await expect(panel).toContainText('The vendor has withdrawn this license.');
  await answerOpen(older);
  await button(panel, 'Import revocation list…').click();
  await expect(panel.getByRole('alert')).toContainText('already has the newer list');
  await expectAccessible(page, 'revoked');
  await button(page, 'Close').click();
  await expectFeatures(page, []);

  const second = await activateApp(page, vendor, { fields: features(1) });
  await close();
  writeFileSync(shipped, await vendor.revoke(second.license.id));
  const updated = await start({ folder: await studio.build({ revocationListFile: shipped }) });
  await expectReason(updated.page, 'revoked');
});
