import { parseProductFile } from '@keyseal/licensing';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { button } from '../support/activation.js';
import { dialog, fillIn, findLicense, goTo, issue, licenseText, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, MACHINE, product, test, uidOf } from './fixtures.js';

const group = (scope, name) => scope.getByRole('group', { name, exact: true });

test('new product, issue, find, renew, upgrade, revoke', async ({ start, desk, scratch, verify }) => {
  const { page, answerSave, clipboard } = await start();
  await button(await goTo(page, 'Products'), 'New product').click();
  const editor = dialog(page, 'New product');
  await fillIn(editor, { 'App name': 'Studio', 'Display name': 'Photo <b>Studio</b>' });
  for (const [index, values] of [
    { 'Name in code': 'Export', Label: 'Export to PDF' },
    { 'Name in code': 'Max users', Type: 'Whole number', Category: 'Limits' },
  ].entries()) {
    await button(editor, 'Add field').click();
    await fillIn(group(editor, `Field ${index + 1}`), values);
  }
  await button(editor, 'Add edition').click();
  await fillIn(group(editor, 'Edition 1'), { 'Edition name': 'Pro', 'Export to PDF': true, 'Max users': '5' });
  await fillIn(editor, { 'Trial days': '14' });
  await fillIn(group(editor, 'Trial'), { 'Export to PDF': true });
  await button(editor, 'Save product').click();
  await expect(editor.getByRole('alert')).toContainText('"Max users" needs a name of letters');
  await expectAccessible(page, 'issuer-product-editor');
  await page.keyboard.press('Escape');
  await button(page, 'Keep editing').click();
  await fillIn(group(editor, 'Field 2'), { 'Name in code': 'Users' });
  await submit(editor, 'Save product');
  await expect(screen(page).getByRole('heading', { name: 'Photo <b>Studio</b>' })).toBeVisible();
  await expectAccessible(page, 'issuer-products');

  const file = join(scratch, 'studio.json');
  await answerSave(file);
  await button(page, 'Export product file…').click();
  await expect(screen(page)).toContainText('Saved to');
  const studio = parseProductFile(readFileSync(file));
  expect(studio).toMatchObject({
    editions: { Pro: { Export: true, Users: 5 } },
    trial: { days: 14, fields: { Export: true } },
  });
  await button(page, 'Copy integration snippet').click();
  await expect.poll(clipboard).toMatch(/"appName": "Studio"[^]*BEGIN CERTIFICATE/);
  const module = join(scratch, 'keyseal.cjs');
  await answerSave(module);
  await button(page, 'Save module for your app…').click();
  await expect(screen(page)).toContainText(`Saved to ${module}`);
  const embedded = createRequire(import.meta.url)(module);
  expect(embedded).toEqual({ product: studio, certificates: [expect.stringContaining('BEGIN CERTIFICATE')] });
  await button(page, 'Attach…').click();
  await expectAccessible(page, 'issuer-attach-secret');
  await submit(dialog(page, 'Secret of Export to PDF'), 'Attach secret');
  expect(await desk.secrets.list('Studio')).toEqual(['Export']);

  const check = (text) => verify(text, { product: studio });
  const first = await issue(page, {
    [MACHINE]: uidOf(1, 'Studio'),
    Customer: 'Søren Ødegård',
    Pro: true,
    Expires: '2040-01-31',
  });
  expect((await check(first)).license.fields).toEqual({ Export: true, Users: 5 });
  const license = await findLicense(page, 'SOREN');
  await button(license, 'Resend').click();
  await expect(licenseText(license)).toHaveValue(first);
  await button(license, 'Renew…').click();
  await expectAccessible(page, 'issuer-renew');
  await submit(dialog(page, 'Renew the license'), 'Renew', { 'New expiry': '2041-01-31' });
  expect((await check(await licenseText(license).inputValue())).license.terms.expires).toBe('2041-01-31');
  await expectAccessible(page, 'issuer-license');
  await button(license, 'Upgrade…').click();
  await expectAccessible(page, 'issuer-upgrade');
  await submit(dialog(page, 'Upgrade the license'), 'Upgrade', { Users: '25' });
  expect(await check(await licenseText(license).inputValue())).toMatchObject({
    license: { fields: { Users: 25 }, terms: { expires: '2041-01-31' } },
  });
  await button(license, 'Revoke…').click();
  await expectAccessible(page, 'issuer-revoke');
  await submit(dialog(page, 'Revoke the license'), 'Revoke', { Reason: 'Refunded' });
  await expect(license.getByRole('listitem')).toContainText([
    'Issued',
    'Resent',
    'Renewed',
    'Upgraded',
    /Revoked.*Refunded/,
  ]);
  expect((await desk.ledger.list()).entries.map(({ state }) => state)).toEqual(['revoked', 'revoked', 'revoked']);
  await button(license, 'Close').click();

  await button(await goTo(page, 'Products'), 'Edit…').click();
  await button(group(dialog(page, 'Edit Photo'), 'Field 2'), 'Remove').click();
  await button(page, 'Save product').click();
  const warning = dialog(page, 'This would break issued licenses');
  await expect(warning).toContainText('Users is removed');
  await expectAccessible(page, 'issuer-breaking');
  expect(await desk.products.get('Studio')).toEqual(studio);
  await submit(warning, 'Save anyway');
  expect(Object.keys((await desk.products.get('Studio')).fields)).toEqual(['Export']);
});

test('fields of every type reach the license, and survive the editor', async ({ start, desk, verify }) => {
  const fields = {
    Print: { type: 'boolean', default: true, category: 'Features' },
    Site: { type: 'string', optional: true, showInInfo: false, category: 'Contract' },
    Seats: { type: 'integer', default: 1, category: 'Contract' },
    Price: { type: 'decimal', category: 'Contract' },
    Tier: { type: 'enum', values: ['Silver', 'Gold, extra'], category: 'Contract' },
    Review: { type: 'date', category: 'Contract' },
    Signed: { type: 'datetime', category: 'Contract' },
    Hosts: { type: 'list', default: ['a, b'], category: 'Contract' },
  };
  const saved = await desk.products.save({
    ...product,
    fields,
    editions: undefined,
    trial: { days: 7, fields: { Seats: 2 } },
  });
  const { page } = await start();
  const form = screen(page);
  await fillIn(form, { Seats: '2.5' });
  await expect(form.getByRole('alert')).toContainText('Seats must be a whole number');
  await fillIn(form, { 'Trial extension': true });
  await expect(form.getByRole('alert')).toContainText('A trial extension must end');
  const typed = {
    Site: '<a> & "b"',
    Price: '1299.50',
    Tier: 'Gold, extra',
    Review: '2040-02-29',
    Signed: '2031-06-26 14:30',
  };
  const result = await verify(await issue(page, { [MACHINE]: uidOf(1), ...typed, Expires: '2040-01-01' }), {
    product: saved,
  });
  expect(result.reason).toBe('trial');
  expect(result.license.fields).toEqual({
    ...typed,
    Print: true,
    Seats: 2,
    Signed: '2031-06-26T14:30:00',
    Hosts: ['a, b'],
  });
  await expectAccessible(page, 'issuer-every-type');

  await button(await goTo(page, 'Products'), 'Edit…').click();
  await submit(dialog(page, 'Edit Table Workbench'), 'Save product', { 'Support email': 'help@example.com' });
  expect(await desk.products.get(product.appName)).toEqual({ ...saved, supportEmail: 'help@example.com' });
});
