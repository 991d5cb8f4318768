import { join } from 'node:path';
import { activateApp, button, enterLicense, features, part, readUid } from '../support/activation.js';
import { expectAccessible } from '../support/screens.js';
import { expect, test } from './fixtures.js';
import { plainApp } from './plain-app.js';

test('the ready-made window activates a bundled app, and then stays away', async ({ launch, vendor, scratch }) => {
  const folder = await plainApp(join(scratch, 'app'), vendor.certificate);
  const first = await launch({ folder });
  await readUid(first.page);
  await expectAccessible(first.page, 'window');
  const own = first.app.waitForEvent('window');
  await activateApp(first.page, vendor, { fields: features(1) });
  await expect((await own).locator('body')).toHaveText('Feature 1: true');
  await first.close();

  const { app, page } = await launch({ folder, home: first.home });
  await expect(page.locator('body')).toHaveText('Feature 1: true');
  const opened = app.waitForEvent('window');
  const closed = app.evaluate(({ BrowserWindow }) => {
    const [parent] = BrowserWindow.getAllWindows();
    return Promise.all([globalThis.showLicense(parent), globalThis.showLicense(parent)]);
  });
  const license = await opened;
  await expect(license.getByRole('dialog', { name: 'Your license' })).toContainText('Your license is active.');
  await expectAccessible(license, 'window-license');
  expect(app.windows()).toHaveLength(2);
  await license.close();
  expect(await closed).toMatchObject([{ reason: 'ok' }, { reason: 'ok' }]);
});

test("the ready-made window takes a vendor's words and colours, and cancelling ends the app", async ({
  launch,
  vendor,
  scratch,
}) => {
  const strings = { fr: { activate: 'Activer', results: { 'not-a-license': 'Ce texte ne contient pas de licence.' } } };
  const options = { language: 'fr-CA', strings, css: ':root { --keyseal-accent: rgb(0, 96, 96) }' };
  const { app, page } = await launch({ folder: await plainApp(join(scratch, 'app'), vendor.certificate, options) });
  await expect(button(page, 'Activer')).toHaveCSS('background-color', 'rgb(0, 96, 96)');
  expect(await enterLicense(page, 'Bonjour')).toMatchObject({ message: 'Ce texte ne contient pas de licence.' });

  await button(page, 'Cancel').click();
  const ended = app.waitForEvent('close');
  await part(page, 'confirm').evaluate((confirm) => void setTimeout(() => confirm.click()));
  await ended;
});

test('an app that takes its time after an activation opens its window, and ends with it', async ({
  launch,
  vendor,
  scratch,
}) => {
  const { app, page } = await launch({
    folder: await plainApp(join(scratch, 'app'), vendor.certificate, {}, { delayMs: 7000 }),
  });
  await readUid(page);
  const opened = app.waitForEvent('window');
  await activateApp(page, vendor, { fields: features(1) });
  const own = await opened;
  await expect(own.locator('body')).toHaveText('Feature 1: true');
  const ended = app.waitForEvent('close');
  await own.evaluate(() => void setTimeout(() => window.close()));
  await ended;
});
