// The custom elements as they ship, in a page with no framework. And what a programmer's slips look like.
import { build } from 'esbuild';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { NODE_BUNDLE } from '../../scripts/build/options.mjs';
import { ROOT, writeFiles } from '../../test/support/doc-samples.js';
import { activateApp, button, features, licenseReason, part, readUid } from '../support/activation.js';
import { expectAccessible } from '../support/screens.js';
import { expect, product, test } from './fixtures.js';

const PAGE = `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta name="color-scheme" content="light dark" />
  <meta http-equiv="Content-Security-Policy" content="default-src 'self'" />
  <title>Plain</title>
  <script type="module" src="elements.js"></script>
  <main>
    <h1>Plain</h1>
    <keyseal-banner></keyseal-banner>
    <keyseal-button></keyseal-button>
    <keyseal-feature id="one" name="EnableFeature01"><p>First</p></keyseal-feature>
    <keyseal-feature id="two" name="EnableFeature02"><p>Second</p><p slot="locked">Buy the second</p></keyseal-feature>
    <keyseal-dialog open-at-start="never"></keyseal-dialog>
  </main>
</html>`;

async function plainApp(folder, options) {
  const contents = `
    import { startLicensing } from '@keyseal/electron';
    import { app, BrowserWindow } from 'electron';

    globalThis.logged = [];
    console.warn = console.error = (message) => logged.push(String(message));
    try {
      globalThis.licensing = startLicensing(${JSON.stringify({ product, ...options })});
    } catch (error) {
      globalThis.thrown = error.message;
    }
    const webPreferences = { preload: __dirname + '/preload.cjs' };
    app.whenReady().then(() => new BrowserWindow({ width: 900, height: 760, webPreferences }).loadFile(globalThis.thrown ? 'empty.html' : 'index.html'));`;
  await build({ ...NODE_BUNDLE, stdin: { contents, resolveDir: ROOT }, outfile: join(folder, 'main.cjs') });
  cpSync(join(ROOT, 'packages/react/dist/esm/elements.js'), join(folder, 'elements.js'));
  cpSync(join(ROOT, 'packages/electron/dist/preload.cjs'), join(folder, 'preload.cjs'));
  const manifest = JSON.stringify({ name: 'plain', version: '1.0.0', main: 'main.cjs' });
  writeFiles(folder, { 'index.html': PAGE, 'empty.html': '', 'package.json': manifest });
  return { folder };
}

test('the elements gate features, and share one dialog that keeps the keyboard', async ({
  launch,
  vendor,
  scratch,
}) => {
  const { page } = await launch(await plainApp(join(scratch, 'app'), { certificates: [vendor.certificate] }));
  await expect(page.getByText('Buy the second')).toBeVisible();
  await expect(page.getByText('First')).toBeHidden();
  await expectAccessible(page, 'elements-locked');

  const opener = page.locator('#one').getByRole('button');
  await opener.click();
  await readUid(page);
  await expectAccessible(page, 'elements-dialog');
  for (let presses = 0; presses < 15; presses += 1) {
    await page.keyboard.press('Tab');
    await expect(page.locator('keyseal-dialog dialog :focus')).toHaveCount(1);
  }
  const closed = page
    .locator('keyseal-dialog')
    .evaluate((dialog) => new Promise((done) => (dialog.onclose = () => done(true))));
  await page.keyboard.press('Escape');
  await part(page, 'confirm').click();
  expect(await closed).toBe(true);
  await expect(opener).toBeFocused();

  const expires = new Date(Date.now() + 20 * 86_400_000).toISOString().slice(0, 10);
  await activateApp(page, vendor, { fields: features(1), terms: { expires } });
  await expect(page.getByText('First')).toBeVisible();
  await expect(page.getByText('Second', { exact: true })).toBeHidden();
  await expect(part(page, 'banner')).toHaveCount(0);

  // As a framework does it: by property, and by moving an element.
  await page.locator('keyseal-banner').evaluate((banner) => (banner.warningDays = 30));
  await page
    .locator('#two')
    .evaluate((gate) => gate.parentNode.append(Object.assign(gate, { name: 'EnableFeature01' })));
  await expect(part(page, 'banner')).toBeVisible();
  await expect(page.getByText('Second', { exact: true })).toBeVisible();
  await expectAccessible(page, 'elements-licensed');
});

test("the elements take the page's colours, and another language", async ({ launch, vendor, scratch }) => {
  const { page } = await launch(await plainApp(join(scratch, 'app'), { certificates: [vendor.certificate] }));
  await licenseReason(page);
  await page.evaluate(`(async () => {
    document.documentElement.style.setProperty('--keyseal-accent', 'rgb(0, 96, 96)');
    (await import('./elements.js')).configureElements({ language: 'de', strings: { de: { activate: 'Freischalten' } } });
    document.querySelector('keyseal-dialog').show();
  })()`);
  await expect(button(page, 'Freischalten')).toHaveCSS('background-color', 'rgb(0, 96, 96)');
  await expect(button(page, 'Abbrechen')).toBeVisible();
});

test('a misspelt feature logs one warning in each process', async ({ launch, vendor, scratch }) => {
  const { app, page } = await launch(await plainApp(join(scratch, 'app'), { certificates: [vendor.certificate] }));
  const warning = /no feature "Exprot".*Its features are: EnableFeature01/;
  const warned = page.waitForEvent(
    'console',
    (message) => message.type() === 'warning' && warning.test(message.text()),
  );
  await page.locator('#one').evaluate((gate) => (gate.name = 'Exprot'));
  await warned;
  const logged = await app.evaluate(async () => {
    const { licensing, logged } = globalThis;
    await Promise.allSettled([
      licensing.has('Exprot'),
      licensing.has('Exprot'),
      licensing.has('EnableFeature01'),
      licensing.require('Prnt'),
    ]);
    return logged.sort();
  });
  expect(logged).toEqual([expect.stringMatching(warning), expect.stringContaining('"Prnt"')]);
});

test("a programmer's slip goes to the programmer, and not into the dialog", async ({ launch, vendor, scratch }) => {
  const damaged = await launch(
    await plainApp(join(scratch, 'a'), { certificates: [vendor.certificate, '/assets/LicenseVerify.cer'] }),
  );
  expect(await damaged.app.evaluate(() => globalThis.thrown)).toMatch(/certificates\[1\].*keyseal embed/);

  const { app, page } = await launch(
    await plainApp(join(scratch, 'b'), { certificates: [vendor.certificate], buildDate: 'yesterday' }),
  );
  await expect(part(page, 'banner')).toContainText('Something went wrong');
  await expect(page.getByText('yesterday')).toHaveCount(0);
  expect((await app.evaluate(() => globalThis.logged)).join()).toContain('yesterday');
});
