import { computeUid, uidCheckCode } from '@keyseal/licensing';
import { newProductKey, parseRequest } from '@keyseal/licensing/issuing';
import { createTestVendor } from '@keyseal/testing';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isInstalled } from '../../scripts/lib/system-tools.mjs';
import { signWithDotNet } from '../../test/support/qlicense.js';
import {
  activateApp,
  button,
  cancelActivation,
  enterLicense,
  expectFeatures,
  expectReason,
} from '../support/activation.js';
import { features, openActivationForm, openLicensePanel, part, readUid } from '../support/activation.js';
import { docImage, expectAccessible } from '../support/screens.js';
import { expect, product, test } from './fixtures.js';

test('features 1 and 3 work at once and after a restart, and 2 stays locked', async ({ start, vendor, computer }) => {
  const first = await start();
  const uid = await readUid(first.page);
  expect(uid).toBe(computeUid(product.appName, computer.hardware));
  await expect(part(first.page, 'check-code')).toHaveText(uidCheckCode(uid));
  await expectAccessible(first.page, 'form');
  await docImage(first.page, 'activation-dialog');
  await button(first.page, 'Copy UID').click();
  await expect.poll(first.clipboard).toBe(uid);

  const terms = { customer: 'Example & Co' };
  const { text } = await vendor.issue({ uid, fields: features(1, 3), terms });
  await first.page.getByRole('textbox', { name: 'License' }).fill(`Dear customer,\n\n> ${text}\n\nRegards`);
  await button(first.page, 'Activate').click();
  const accepted = first.page.getByRole('dialog', { name: 'Table Workbench is activated' });
  await expect(accepted.locator('dd')).toContainText([
    'Single computer',
    terms.customer,
    uid,
    'Never',
    'Included',
    'Not included',
    'Included',
  ]);
  await expectAccessible(first.page, 'accepted');
  await docImage(first.page, 'activation-license', 'dark');
  await button(accepted, 'Done').click();
  await expectFeatures(first.page, [1, 3]);
  await expectAccessible(first.page, 'workbench-json');
  await first.page.locator('[data-tool="statistics"]').click();
  await expect(first.page.getByRole('columnheader', { name: 'Mean' })).toBeVisible();
  await docImage(first.page, 'activation-app');
  await first.close();

  const { page } = await start();
  await expectReason(page, 'ok');
  await expect(page.locator('dialog')).toHaveCount(0);
  await expectFeatures(page, [1, 3]);

  // A paying customer sees no lock and no dialog at any moment of the start.
  await page.addInitScript(() => {
    const look = () => {
      const locked = document.querySelector('dialog, [data-tool="statistics"] .ks-tone-warning');
      window.flashed ||= Boolean(locked) || document.body?.textContent.includes('Enter license');
    };
    new MutationObserver(look).observe(document, { subtree: true, childList: true, attributes: true });
  });
  await page.reload();
  await expectReason(page, 'ok');
  expect(await page.evaluate('window.flashed')).toBe(false);
});

test('a bad license is refused in plain words, and never replaces a good one', async ({ start, vendor }) => {
  const { page, close } = await start();
  const uid = await readUid(page);
  const good = await activateApp(page, vendor, { volume: true, fields: features(1) });
  await expect((await openLicensePanel(page)).locator('[data-fact="type"]')).toHaveText('Volume');

  const all = features(1, 2, 3);
  const edited = btoa(atob(good.text).replace('<EnableFeature03>false', '<EnableFeature03>true'));
  const stranger = await createTestVendor({ product });
  const refusals = [
    [(await vendor.issue({ uid: '1-2-3-4', fields: all })).text, 'wrong-machine', 'another computer'],
    [edited, 'altered', 'changed after it was issued'],
    [(await stranger.issue({ uid, fields: all })).text, 'untrusted', 'not signed with a key that this app trusts'],
    [good.text.slice(0, 900), 'truncated', 'The end of the license is missing'],
    [uid, 'not-a-license', 'This is a UID'],
    [newProductKey(), 'not-a-license', 'This is a product key, and this version of the app takes only a license'],
    ['', 'not-a-license', 'There is no license here yet'],
  ];
  for (const [text, reason, words] of refusals) {
    expect(await enterLicense(page, text)).toEqual({
      accepted: false,
      reason,
      message: expect.stringContaining(words),
    });
    await expect(page.locator('body')).not.toContainText(/cracked/i);
  }
  await expectAccessible(page, 'refusal');
  await close();

  const again = await start();
  await expectFeatures(again.page, [1]);
  await activateApp(again.page, vendor, { uid, fields: features(3) });
  await expectFeatures(again.page, [3]);
});

test('cancelling asks first, and the free part keeps working', async ({ start, scratch }) => {
  const { page, answerOpen, answerSave } = await start();
  await page.getByRole('textbox', { name: 'License' }).fill('half a license');
  await button(page, 'Cancel').click();
  await expect(page.getByRole('alertdialog')).toContainText('The paid features stay locked');
  await expectAccessible(page, 'cancel');
  await button(page, 'Go back').click();
  await expect(page.getByRole('textbox', { name: 'License' })).toHaveValue('half a license');
  await cancelActivation(page);
  await expectFeatures(page, []);
  await expectAccessible(page, 'workbench-locked');

  writeFileSync(join(scratch, 'in.csv'), Buffer.from('\uFEFFName;Ort\r\n Zoë ;Köln\r\nZoë;Köln\r\n', 'utf16le'));
  await answerOpen(join(scratch, 'in.csv'));
  await answerSave(join(scratch, 'out.csv'));
  await button(page, 'Open CSV file…').click();
  await page.locator('[data-tool="tidy"]').click();
  await expect(page.getByRole('cell')).toHaveText(['Zoë', 'Köln']);
  await button(page, 'Save…').click();
  await expect(page.getByText('Saved as')).toBeVisible();
  expect(readFileSync(join(scratch, 'out.csv'), 'utf8')).toBe('\uFEFFName,Ort\r\nZoë,Köln\r\n');
  await expectAccessible(page, 'workbench-free');
});

test('a license file is opened or dropped, in any encoding', async ({ start, vendor, scratch }) => {
  const { page, answerOpen } = await start();
  const uid = await readUid(page);
  const file = join(scratch, 'license.lic');
  const saveAsUtf16 = (text) => writeFileSync(file, Buffer.from(`\uFEFF${text}\r\n`, 'utf16le'));
  const devtools = await page.context().newCDPSession(page);
  async function drop(path) {
    const { x, y } = await part(page, 'uid').boundingBox();
    const data = { items: [], files: [path], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await devtools.send('Input.dispatchDragEvent', { type, x, y, data });
  }

  await answerOpen(join(scratch, 'gone.lic'));
  await button(page, 'Open license file…').click();
  await expect(part(page, 'refusal')).toContainText('there is no such file');
  await drop(scratch);
  await expect(part(page, 'refusal')).toContainText('not a folder');
  writeFileSync(file, Buffer.alloc(9_000_000, 'A'));
  await drop(file);
  await expect(part(page, 'refusal')).toHaveAttribute('data-reason', 'too-large');

  saveAsUtf16((await vendor.issue({ uid, fields: features(1) })).text);
  await answerOpen(file);
  await button(page, 'Open license file…').click();
  await expect(page.locator('[data-fact="EnableFeature01"]')).toHaveText('Included');

  saveAsUtf16((await vendor.issue({ uid, fields: features(3) })).text);
  await openActivationForm(page);
  await drop(file);
  await button(page, 'Done').click();
  await expectFeatures(page, [3]);
});

test('the request is copied, saved, mailed and shown as a QR code', async ({ start, scratch }) => {
  const { app, page, clipboard, answerSave } = await start();
  const uid = await readUid(page);
  await button(page, 'Copy request').click();
  await expect(part(page, 'copy-request').locator('[data-swapped="true"]')).toBeVisible();
  const request = await clipboard();
  expect(parseRequest(request).uid).toBe(uid);

  await answerSave(join(scratch, 'request.txt'));
  await button(part(page, 'form'), 'Save…').click();
  await expect(page.getByText('Saved as')).toBeVisible();
  expect(readFileSync(join(scratch, 'request.txt'), 'utf8').trim()).toBe(request);

  // A real mail program must not open.
  await app.evaluate(({ shell }) => void (shell.openExternal = async (url) => void (globalThis.opened = url)));
  await button(page, 'Send by email').click();
  await expect.poll(() => app.evaluate(() => globalThis.opened)).toMatch(/^mailto:licenses@example\.com\?/);
  const mail = new URL(await app.evaluate(() => globalThis.opened)).searchParams;
  expect(mail.get('subject')).toBe('Activation request for Table Workbench');
  expect(parseRequest(mail.get('body'))).toEqual(parseRequest(request));
  await expectAccessible(page, 'request-sent');

  await button(page, 'QR code').click();
  await expect(page.getByRole('img', { name: 'QR code of the activation request' })).toBeInViewport({ ratio: 1 });
  await expect(page.getByRole('textbox', { name: 'Activation request' })).toHaveValue(request);
  await expectAccessible(page, 'qr-code');
});

test('the keyboard alone is enough', async ({ start, vendor }) => {
  const { app, page, clipboard } = await start();
  const { keyboard } = page;
  const box = page.getByRole('textbox', { name: 'License' });
  async function tabTo(target) {
    for (let presses = 0; presses < 12 && !(await target.evaluate((node) => node.matches(':focus'))); presses += 1) {
      await keyboard.press('Tab');
      expect(
        await page.evaluate(() => document.activeElement !== document.body || !document.querySelector('dialog')),
      ).toBe(true);
    }
    await expect(target).toBeFocused();
  }

  await expect(box).toBeFocused();
  for (let round = 0; round < 2; round += 1) {
    await keyboard.press('Escape');
    await expect(button(page, 'Go back')).toBeFocused();
    await keyboard.press('Escape');
    await expect(box).toBeFocused();
  }
  await tabTo(button(page, 'Copy UID'));
  await keyboard.press('Space');
  await expect(part(page, 'copy-uid').locator('[data-swapped="true"]')).toBeVisible();
  await tabTo(button(page, 'Copy request'));
  await keyboard.press('Shift+Tab');
  await expect(button(page, 'Activate')).toBeFocused();

  const { text } = await vendor.issue({ uid: await clipboard(), fields: features(1) });
  await app.evaluate(({ clipboard }, license) => clipboard.writeText(license), text);
  await tabTo(box);
  await keyboard.press('ControlOrMeta+V');
  await keyboard.press('Enter');
  await expect(button(page, 'Done')).toBeFocused();
  await keyboard.press('Enter');
  await tabTo(page.locator('[data-tool="statistics"]'));
  await keyboard.press('Enter');
  await expect(page.getByRole('columnheader', { name: 'Mean' })).toBeVisible();

  await tabTo(button(page, 'License'));
  await keyboard.press('Enter');
  await tabTo(button(page, 'Replace license…'));
  await keyboard.press('Enter');
  await expect(box).toBeFocused();
  await keyboard.press('Escape');
  await expect(button(page, 'License')).toBeFocused();
});

test('unreadable hardware offers Retry, and costs no license', async ({ start, vendor, computer }) => {
  computer.setHardwareReadable(false);
  const first = await start();
  await expect(part(first.page, 'unreadable')).toContainText('could not be read');
  await expectAccessible(first.page, 'uid-unreadable');
  computer.setHardwareReadable(true);
  await button(first.page, 'Retry').click();
  await activateApp(first.page, vendor, { uid: await readUid(first.page), fields: features(1) });
  await first.close();

  computer.setHardwareReadable(false);
  const { page } = await start();
  const dialog = page.getByRole('dialog', { name: 'Your license could not be checked' });
  await expect(dialog).toContainText('Your license is kept');
  await expect(page.getByText('Locked')).toHaveCount(0);
  await expectAccessible(page, 'unchecked');
  await button(dialog, 'Retry').click();
  await button(dialog, 'Enter license…').click();
  await expect(part(page, 'unreadable')).toBeVisible();
  await cancelActivation(page);
  await button(page, 'License').click();
  await expect(dialog).toBeVisible();
  computer.setHardwareReadable(true);
  await page.getByRole('dialog', { name: 'Your license', exact: true }).getByRole('button', { name: 'Close' }).click();
  await expectFeatures(page, [1]);
});

test('a license signed by .NET activates the app', async ({ start, vendor }) => {
  test.skip(process.env.CI !== 'true' && !isInstalled('mono'), 'Mono is not installed.');
  const { page } = await start();
  const values = { UID: await readUid(page), Type: 'Single', ...features(1, 3) };
  const [text] = signWithDotNet(vendor.key.privateKey, [values]);
  expect(await enterLicense(page, text)).toEqual({ accepted: true });
  await expectFeatures(page, [1, 3]);
});
