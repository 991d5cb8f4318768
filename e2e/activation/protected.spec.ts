import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/lib/run.mjs';
import { activateApp, callWorkbench, enterLicense, expectFeatures, expectReason } from '../support/activation.js';
import { features, readUid, useFeature } from '../support/activation.js';
import { createComputer } from '../support/computer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, test } from './fixtures.js';

test('the build holds neither the sealed rules nor their secret', async ({ studio }) => {
  const rules = readFileSync(join(ROOT, 'apps/activation/assets/mask-rules.json'));
  const telltales = ['international phone number', rules.toString('base64').slice(0, 60), studio.secret];
  const foundIn = (folder) => {
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const content = files.map((file) => readFileSync(join(file.parentPath, file.name), 'utf8')).join();
    return telltales.filter((telltale) => content.includes(telltale));
  };
  expect(foundIn(studio.testBuild)).toEqual([]);
  expect(foundIn(await studio.build({ secretFile: undefined }))).toHaveLength(1);
});

test('the sealed feature opens only for the device that bought it', async ({ start, vendor, computer, scratch }) => {
  const all = features(1, 2, 3);
  const { page, userData } = await start();
  const uid = await readUid(page);
  const without = await activateApp(page, vendor, { fields: features(1, 3) });
  expect(without.license.secrets).toBeUndefined();
  expect(await callWorkbench(page, 'mask')).toMatchObject({ code: 'feature-locked' });

  await activateApp(page, vendor, { uid, fields: all });
  await expect(await useFeature(page, 2)).toContainText('needs a license made from an activation request');
  await activateApp(page, vendor, { fields: all, secrets: { EnableFeature02: 'the secret of another version' } });
  await expect(page.locator('.result')).toContainText('does not fit this version');
  const { text } = await activateApp(page, vendor, { fields: all });
  await expect(page.locator('.result')).toContainText('[removed]');
  await expect(page.locator('.result')).not.toContainText(/@example|555/);
  await expectFeatures(page, [1, 2, 3]);
  const shown = await page.evaluate('keyseal.state()');
  expect(Object.keys(shown.result.license).filter((key) => ['secrets', 'request'].includes(key))).toEqual([]);

  // It claims the same hardware, so the license passes; but it has no device key.
  const other = await start({ on: createComputer(scratch, computer.hardware) });
  expect(await enterLicense(other.page, text)).toEqual({ accepted: true });
  expect(await callWorkbench(other.page, 'mask')).toMatchObject({ code: 'device-key-lost' });
  await other.close();

  rmSync(join(userData, 'keyseal/device-keys'), { recursive: true });
  await expect(await useFeature(page, 2)).toContainText('your other features keep working');
  await expectAccessible(page, 'device-key-lost');
  await expect(await useFeature(page, 1)).toContainText('1775');
  await activateApp(page, vendor, { fields: all });
  await expectFeatures(page, [1, 2, 3]);
});

test('an edited configuration is reported and not used, and the license stays', async ({
  start,
  studio,
  vendor,
  scratch,
}) => {
  const folder = join(scratch, 'app');
  cpSync(studio.testBuild, folder, { recursive: true });
  const first = await start({ folder });
  await activateApp(first.page, vendor, { fields: features(1, 2, 3) });
  await expect(first.page.getByText('Up to 50,000 rows.')).toBeVisible();
  await expect(first.page.getByRole('alert')).toHaveCount(0);
  await first.close();

  const config = join(folder, 'app.config');
  writeFileSync(config, readFileSync(config, 'utf8').replace('"50000"', '"90000"'));
  const { page } = await start({ folder });
  await expect(page.getByRole('alert')).toContainText('app.config was changed');
  await expect(page.getByText('Up to 1,000 rows.')).toBeVisible();
  await expectReason(page, 'ok');
  await expect(await useFeature(page, 2)).toContainText('***');
  await expectAccessible(page, 'edited-config');
  await expect(studio.build({ configFile: config })).rejects.toThrow('would refuse this configuration (altered)');
});
