import { addDays, localDate } from '@keyseal/licensing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  button,
  deactivate,
  enterLicense,
  expectFeatures,
  openLicensePanel,
  readRequest,
} from '../support/activation.js';
import {
  dialog,
  fillIn,
  findLicense,
  goTo,
  issue,
  ledgerRows,
  licenseText,
  screen,
  submit,
} from '../support/issuer.js';
import { docImage, expectAccessible } from '../support/screens.js';
import { expect, MACHINE, product, test, uidOf } from './fixtures.js';

test('a seat moves on a real receipt, and the published list revokes it in the app', async ({
  start,
  startCustomer,
  scratch,
}) => {
  const { page, answerSave } = await start();
  const [old, next] = [await startCustomer(), await startCustomer()];
  await button(await goTo(page, 'Orders'), 'New order…').click();
  await expectAccessible(page, 'issuer-new-order');
  await submit(dialog(page, 'New order'), 'Save', { 'Order number or name': 'PO-7', Seats: '1' });
  const first = await issue(page, { [MACHINE]: await readRequest(old.page), Order: 'po-7', Standard: true });
  expect(await enterLicense(old.page, first)).toEqual({ accepted: true });
  const request = await readRequest(next.page);
  await fillIn(screen(page), { [MACHINE]: request });
  await button(screen(page), 'Generate license').click();
  await expect(screen(page).getByRole('alert')).toContainText('too few free seats');
  await expect(await goTo(page, 'Orders')).toContainText('1 of 1');
  await expectAccessible(page, 'issuer-orders');

  const receipt = await deactivate(old.page);
  await fillIn(await goTo(page, 'Support'), { 'What the customer sent': receipt });
  await expect(button(page, 'Take the license back…')).toBeVisible();
  await expectAccessible(page, 'issuer-support-receipt');
  const license = await findLicense(page, 'PO-7');
  await button(license, 'Transfer…').click();
  const transfer = dialog(page, 'Transfer the license');
  await fillIn(transfer, { [`${MACHINE} of the new computer`]: request });
  await button(transfer, 'Transfer').click();
  await expect(transfer.getByRole('alert')).toContainText("needs the old machine's receipt");
  await fillIn(transfer, { 'Receipt from the old computer': receipt });
  await expect(transfer).toContainText('The licensed device signed this receipt.');
  await expectAccessible(page, 'issuer-transfer');
  await submit(transfer, 'Transfer');
  expect(await enterLicense(next.page, await licenseText(license).inputValue())).toEqual({ accepted: true });
  await expectFeatures(next.page, [1, 3]);

  await button(license, 'Revoke…').click();
  await submit(dialog(page, 'Revoke the license'), 'Revoke', { 'Give its seat back to the order': true });
  await button(license, 'Revocation list…').click();
  const publishing = dialog(page, 'Revocation list');
  await expect(publishing).toContainText('Not on a list yet: 2');
  const list = join(scratch, 'revoked.txt');
  await answerSave(list);
  await button(publishing, 'Publish a new list…').click();
  await expect(publishing).toContainText(`Saved to ${list}`);
  await expectAccessible(page, 'issuer-revocations');
  await next.answerOpen(list);
  const panel = await openLicensePanel(next.page);
  await button(panel, 'Import revocation list…').click();
  await expect(panel).toContainText('The vendor has withdrawn this license.');
  await button(publishing, 'Close').click();
  await button(license, 'Close').click();
  await expect(await goTo(page, 'Orders')).toContainText('0 of 1');
});

test('a long ledger draws few rows, and works by keyboard', async ({ start, desk, scratch }) => {
  const today = localDate(new Date());
  const rows = Array.from({ length: 450 }, (_, index) => {
    const number = index + 1;
    const expires = number % 3 === 0 ? '' : addDays(today, (450 - number) * 9 + 2);
    return [
      uidOf(number),
      `Customer ${number}`,
      `buyer${number}@example.com`,
      `PO-${1000 + number}`,
      number % 2 ? 'Standard' : 'Professional',
      expires,
    ];
  });
  const sheet = ['UID,Customer,Email,Order,Edition,Expires', ...rows].join('\n');
  await desk.batch.run({ product: product.appName, sheet, out: join(scratch, 'out') });
  await desk.issuing.revoke({ id: (await desk.ledger.list()).entries[4].id });
  const { app, page, answerSave } = await start({ locked: true });
  const ledger = await goTo(page, 'Ledger');
  const grid = ledger.getByRole('grid');
  await expect(ledgerRows(page).first()).toContainText('Customer 450');
  await expectAccessible(page, 'issuer-ledger');
  await docImage(page, 'issuer-ledger-dark', 'dark');

  await expect(async () => {
    await grid.press('End');
    await expect(grid.getByRole('row', { selected: true })).toContainText('buyer1@', { timeout: 500 });
  }).toPass();
  expect(await ledgerRows(page).count()).toBeLessThan(40);
  await expect(ledger).toContainText('450 licenses');
  await grid.press('ArrowUp');
  await grid.press('Enter');
  await expect(dialog(page, 'Customer 2')).toContainText(uidOf(2));
  await page.keyboard.press('Escape');
  await expect(grid).toBeFocused();

  await goTo(page, 'Overview');
  await expect(screen(page).getByRole('list', { name: 'Licenses by month' })).toContainText('450 licenses');
  await expect(page.getByRole('table', { name: 'Expiring licenses' }).getByRole('button')).toHaveText([
    'Customer 449',
    'Customer 448',
  ]);
  await expectAccessible(page, 'issuer-overview');
  await goTo(page, 'Ledger');
  await expect(grid.getByRole('row', { selected: true })).toBeInViewport();

  await fillIn(ledger, { State: 'Revoked' });
  await expect(ledgerRows(page)).toHaveText([/Customer 446/]);
  const csv = join(scratch, 'revoked.csv');
  await answerSave(csv);
  await button(ledger, 'Export CSV…').click();
  await expect(ledger).toContainText('Exported 1 license');
  expect(readFileSync(csv, 'utf8')).toContain('Customer 446');
  await fillIn(ledger, { Search: 'nobody' });
  await expect(ledger).toContainText('No license matches');
  await fillIn(ledger, { Search: '', State: 'Any state' });

  await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows().forEach((window) => window.setSize(...window.getMinimumSize())),
  );
  await expect.poll(() => page.evaluate('innerWidth')).toBeLessThan(830);
  for (const name of await page.getByRole('navigation').getByRole('listitem').allInnerTexts()) {
    const shown = await goTo(page, name);
    await expectAccessible(page, `issuer-small-${name}`);
    expect(await shown.evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth), name).toBe(0);
  }
});

test('support tells whose license it is, and why a computer refuses it', async ({ start, desk }) => {
  const { text } = await desk.issuing.issue({
    product: product.appName,
    uid: uidOf(1),
    terms: { customer: 'Example Ltd' },
  });
  const { page } = await start({ locked: true });
  const support = await goTo(page, 'Support');
  const ask = (sent) => fillIn(support, { 'What the customer sent': sent });
  await ask(`Hello,\n> ${text}\nIt does not work!`);
  await expect(support).toContainText(/Valid.*One of our keys signed it.*ledger has it as active/);
  await fillIn(support, { 'Their computer': uidOf(2) });
  await expect(support).toContainText(new RegExp(`Refused.*the machine has ${uidOf(2)}`));
  await expectAccessible(page, 'issuer-support');
  await ask(Buffer.from(Buffer.from(text, 'base64').toString().replace('>false<', '>true<')).toString('base64'));
  await expect(support).toContainText('It was changed after one of our keys signed it.');
  await ask('Thanks, and have a nice weekend.');
  await expect(support).toContainText('This is not a license, request, receipt or UID.');
  await support
    .locator('input[type=file]')
    .first()
    .setInputFiles({ name: 'uid.txt', mimeType: 'text/plain', buffer: Buffer.from(`\uFEFF${uidOf(1)}`, 'utf16le') });
  await button(support, 'Example Ltd').click();
  await expect(dialog(page, 'Example Ltd')).toContainText(uidOf(1));
  await page.mouse.click(20, 20);
  await expect(dialog(page, 'Example Ltd')).toHaveCount(0);
});
