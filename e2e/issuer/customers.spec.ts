import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { button } from '../support/activation.js';
import { dialog, fillIn, goTo, ledgerRows, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, product, test, uidOf } from './fixtures.js';

test('a customer is found, noted, corrected, merged, exported and erased', async ({ start, desk, scratch }) => {
  const sale = { product: product.appName, order: 'PO-7' };
  await desk.orders.set({
    ...sale,
    seats: 3,
    edition: 'Professional',
    customer: 'Ada Lovlace',
    email: 'ada@exmaple.com',
    length: { years: 1 },
  });
  const { entry } = await desk.issuing.issue({ ...sale, uid: uidOf(1) });
  await desk.issuing.issue({
    product: product.appName,
    uid: uidOf(2),
    terms: { customer: 'Ada Lovelace', email: 'ada@example.com' },
  });
  await desk.issuing.issue({ product: product.appName, uid: uidOf(3), terms: { customer: 'Bob <b>Berg</b>' } });
  await desk.mail.queueLicenses([entry.id], { draft: true });
  const { page, answerSave } = await start({ locked: true });
  const main = await goTo(page, 'Customers');
  const rows = (name) => main.getByRole('table', { name }).locator('tbody tr');

  await test.step('the list and a page', async () => {
    await expect(rows('Customers')).toHaveText([/Lovelace/, /Lovlace/, /Bob <b>Berg<\/b>/]);
    await expectAccessible(page, 'issuer-customers');
    await fillIn(main, { 'Find a customer': 'po-7' });
    await expect(rows('Customers')).toHaveCount(1);
    await button(main, 'Ada Lovlace').click();
    await expect(rows('Orders')).toHaveText([/PO-7.*1 of 3/]);
    await expect(rows('Mail')).toHaveCount(1);
    await fillIn(main, { 'New note': 'Prefers invoices.\nCall after ten.' });
    await button(main, 'Add note').click();
    await expect(main.getByRole('list', { name: 'Notes' })).toContainText('Prefers invoices.');
    await expectAccessible(page, 'issuer-customer');
  });

  await test.step('a corrected address that another customer has needs a yes', async () => {
    await button(main, 'Correct name or email…').click();
    const correct = dialog(page, 'Correct the customer');
    await fillIn(correct, { Name: 'Ada Lovelace', Email: 'ada@example.com' });
    await button(correct, 'Save').click();
    await expect(correct).toContainText('There is already a customer');
    await expectAccessible(page, 'issuer-customer-merge');
    await submit(correct, 'Merge', { 'They are the same. Merge them for good.': true });
    await expect(main.getByRole('heading', { level: 1 })).toHaveText('Ada Lovelace');
    await expect(rows('Computers')).toHaveCount(2);
    await button(main, 'Show 2 licenses in the ledger').click();
    await expect(ledgerRows(page)).toHaveText([/ada@example.com/, /ada@example.com/]);
    await ledgerRows(page).last().click();
    await button(dialog(page, 'Ada Lovelace'), 'Ada Lovelace, ada@example.com').click();
  });

  await test.step('export and erasure', async () => {
    await answerSave(join(scratch, 'ada.json'));
    await button(main, 'Export personal data…').click();
    await expect(main).toContainText('Saved to');
    expect(JSON.parse(readFileSync(join(scratch, 'ada.json'), 'utf8'))).toMatchObject({
      formerly: ['ada@exmaple.com'],
      licenses: [{}, {}],
    });
    await button(main, 'Erase…').click();
    const erase = dialog(page, 'Erase Ada Lovelace?');
    await expect(button(erase, 'Cancel')).toBeFocused();
    await button(erase, 'Erase').click();
    await expect(erase).toContainText('Tick the box first');
    await expectAccessible(page, 'issuer-customer-erase');
    await erase.getByRole('checkbox').check();
    await button(erase, 'Erase').click();
    const done = dialog(page, 'The customer is erased');
    await expect(done).toContainText('1 order and 2 licenses stay');
    await expectAccessible(page, 'issuer-customer-erasure');
    await button(done, 'Close').click();
    await expect(main).toContainText('Their personal data was erased');
    await expect(rows('Orders')).toHaveText([/PO-7.*1 of 3/]);
    await expect(main).not.toContainText('Ada', { useInnerText: true });
    await expectAccessible(page, 'issuer-customer-erased');
  });
});
