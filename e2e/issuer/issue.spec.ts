import { uidCheckCode } from '@keyseal/licensing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, enterLicense, expectFeatures, readRequest } from '../support/activation.js';
import { dialog, fillIn, goTo, issue, licenseText, screen, submit, unlock } from '../support/issuer.js';
import { docImage, expectAccessible } from '../support/screens.js';
import { expect, MACHINE, PASSWORD, test, uidOf } from './fixtures.js';

test('the form outlasts a wrong password and Lock, and never shows a stale license', async ({
  start,
  desk,
  scratch,
  verify,
}) => {
  const { app, page, answerSave } = await start({ locked: true });
  const form = screen(page);
  const uid = uidOf(1);
  await fillIn(form, { [MACHINE]: 'C9X5BM-1VL5M49' });
  await expect(form.getByRole('alert')).toHaveCount(0);
  await fillIn(form, { [MACHINE]: 'C9X5BM-1VL5M49-ZZZZZZZ-10YW8LZ' });
  await expect(form.getByRole('alert')).toContainText('its third group');
  await fillIn(form, { [MACHINE]: uid.toLowerCase().replaceAll('-', ' '), 'Grace days': '7' });
  await expect(form).toContainText(`Check code ${uidCheckCode(uid)}`);
  await expect(form.getByRole('alert')).toContainText('Grace days follow an expiry');
  await expectAccessible(page, 'issuer-issue-error');
  const terms = { customer: 'Example Ltd', email: 'it@example.com', expires: '2040-06-30', graceDays: 7 };
  await fillIn(form, {
    [MACHINE]: uid,
    Customer: terms.customer,
    Email: terms.email,
    Order: 'PO-1042',
    Standard: true,
    Expires: terms.expires,
  });

  await page.keyboard.press('ControlOrMeta+Enter');
  await submit(page.getByRole('alertdialog'), 'Create order and sign');
  const prompt = dialog(page, 'Unlock your keys');
  await expect(prompt.getByLabel('Keyring password')).toBeFocused();
  await page.keyboard.type('wrong\n');
  await expect(prompt.getByRole('alert')).toContainText(/password/i);
  await expectAccessible(page, 'issuer-unlock');
  await page.keyboard.press('Escape');
  await expect(form.getByRole('alert')).toContainText('locked');
  await goTo(page, 'Keys');
  await button(await goTo(page, 'Issue'), 'Generate license').click();
  await unlock(page, PASSWORD);
  const text = await licenseText(form).inputValue();
  const fields = { EnableFeature01: true, EnableFeature02: false, EnableFeature03: true };
  expect(await verify(text)).toMatchObject({ reason: 'ok', license: { uid, fields, terms } });
  await expect(button(form, 'Copy')).toBeFocused();
  await expectAccessible(page, 'issuer-issued');
  await docImage(page, 'issuer-issue-light');

  const file = join(scratch, 'customer.lic');
  await answerSave(file);
  await button(form, 'Save…').click();
  await expect(form).toContainText(`Saved to ${file}`);
  expect(readFileSync(file, 'utf8')).toBe(text);
  await app.evaluate(({ shell }) => void (shell.openPath = async (path) => void (globalThis.draft = path)));
  await button(form, 'Mail…').click();
  const mailing = page.getByRole('dialog', { name: 'Mail the license' });
  await button(mailing, 'Open a draft').click();
  await expect(mailing).toContainText('The draft is open');
  const draft = readFileSync(await app.evaluate(() => globalThis.draft), 'utf8');
  expect(draft).toMatch(/^To: .*<it@example\.com>/m);
  expect((await verify(draft)).reason).toBe('ok');
  await button(mailing, 'Close').click();

  await fillIn(form, { 'Convert to JSON': false });
  await expect(licenseText(form)).toHaveCount(0);
  await expect(form.getByLabel('Custom', { exact: true })).toBeChecked();
  await button(page, 'Lock').click();
  await expect(page.getByRole('navigation')).toContainText('Keys locked');
  await button(form, 'Generate license').click();
  await expect(prompt).toBeVisible();
  expect((await desk.ledger.list()).entries).toMatchObject([{ edition: 'Standard', order: 'PO-1042' }]);
});

test('a secret is sealed to a request, and a volume license gets it only when asked', async ({
  start,
  startCustomer,
  office,
}) => {
  const vendor = await start();
  const { page } = await startCustomer();
  const form = screen(vendor.page);
  const sealed = await issue(vendor.page, { [MACHINE]: await readRequest(page), 'Mask personal data': true });
  await expect(form).toContainText('Activation request of');
  expect(await enterLicense(page, sealed)).toEqual({ accepted: true });
  await expectFeatures(page, [2]);

  await button(form, 'Next customer').click();
  await expect(form.getByLabel(MACHINE)).toHaveValue('');
  await fillIn(form, { 'Volume: any computer': true, Professional: true });
  await expect(form).toContainText('Mask personal data will not run');
  await form.getByText('How feature secrets travel').click();
  await expectAccessible(vendor.page, 'issuer-secret-notice');
  await fillIn(form, { 'Include the secret unsealed': true });
  await expect(form).toContainText('whoever holds this license can read it');
  await button(form, 'Generate license').click();
  await expect(form).toContainText('The text is not shown');
  await vendor.app.evaluate(({ clipboard }) => clipboard.clear());
  await button(form, 'Copy').click();
  await expect.poll(vendor.clipboard).not.toBe('');
  const volume = await vendor.clipboard();
  expect(await enterLicense(page, volume)).toEqual({ accepted: true });
  await expectFeatures(page, [1, 2, 3]);

  const answers = await vendor.page.evaluate(async (text) => {
    const { state, list, resend, inspect } = window.issuer.calls;
    const { entries } = await list({});
    return JSON.stringify([await state(), entries, await resend(entries[0].id), await inspect({ text })]);
  }, volume);
  const secrets = [office.secret, Buffer.from(office.secret).toString('base64'), volume.slice(0, 200), PASSWORD];
  expect(secrets.filter((secret) => answers.includes(secret))).toEqual([]);
});

test('the page has no Node, and names no file by its path', async ({ start, office }) => {
  const { page } = await start({ locked: true });
  await expect(screen(page)).toContainText('Issue a license');
  expect(await page.evaluate('[typeof require, typeof process]')).toEqual(['undefined', 'undefined']);
  const codeFor = (file) =>
    page.evaluate((file) => window.issuer.calls.readConfig({ file }).catch(({ code }) => code), file);
  expect(await codeFor(office.keyFile)).toBe('bad-call');
  expect(await codeFor(crypto.randomUUID())).toBe('unknown-file');
});

test('the keys lock when idle, and the sidebar says so', async ({ start, desk }) => {
  await desk.settings.update({ idleLockMinutes: 0.01 });
  const { page } = await start();
  await expect(page.getByRole('navigation')).toContainText('Locked after 0.01 minutes');
  await fillIn(await goTo(page, 'Settings'), { 'Lock the keys when idle for': 'Never' });
  await expect.poll(() => desk.settings.get()).toMatchObject({ idleLockMinutes: 0 });
});
