import { addDays, addLength, localDate } from '@keyseal/licensing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { button } from '../support/activation.js';
import { dialog, fillIn, goTo, ledgerRows, screen, submit, unlock } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, PASSWORD, product, test, uidOf } from './fixtures.js';

const inDays = (days) => addDays(localDate(new Date()), days);

test('the overview leads to all that expires, and the ledger sorts, selects, exports and renews it', async ({
  start,
  desk,
  scratch,
}) => {
  const rows = Array.from({ length: 260 }, (_, number) => {
    const expires = inDays(number < 10 ? -1 - number : number < 250 ? 1 + (number % 25) : 200);
    const order = [10, 11, 250].includes(number) ? 'PO-1' : '';
    return [uidOf(number), `Customer ${1000 + number}`, `buyer${number}@example.com`, order, 'Standard', expires];
  });
  const sheet = ['UID,Customer,Email,Order,Edition,Expires', ...rows].join('\n');
  await desk.batch.run({ product: product.appName, sheet, out: join(scratch, 'out') });
  const { page, answerSave } = await start({ locked: true });
  const main = screen(page);
  const bar = main.getByRole('group', { name: 'Selected licenses' });
  const box = (index) => ledgerRows(page).nth(index).getByRole('checkbox');
  const renew = dialog(page, 'Renew the selected licenses');

  await test.step('an edition gets a default term, and the product its links', async () => {
    await button(await goTo(page, 'Products'), 'Edit…').click();
    const editor = dialog(page, /^Edit /);
    await fillIn(editor.getByRole('group', { name: 'Edition 1' }), { 'Default term': '18', Unit: 'Months' });
    await fillIn(editor, { 'Shop page': 'example.com/buy', 'Activation server': 'https://keys.example.com' });
    await button(editor, 'Save product').click();
    await expect(editor).toContainText('buyUrl must be a web address');
    await expectAccessible(page, 'issuer-product-term');
    await submit(editor, 'Save product', { 'Shop page': 'https://example.com/buy' });
    expect(await desk.products.get(product.appName)).toMatchObject({
      buyUrl: 'https://example.com/buy',
      serverUrl: 'https://keys.example.com',
      editionTerms: { Standard: { months: 18 } },
    });
  });

  await test.step('sorting and filters', async () => {
    await goTo(page, 'Overview');
    await expectAccessible(page, 'issuer-overview-expiring');
    await button(main, 'Show all 240 in the ledger').click();
    await expect(main.getByRole('status')).toContainText('240 licenses');
    await expect(ledgerRows(page).first()).toContainText('Customer 1025');
    await button(main, 'Customer').click();
    await expect(ledgerRows(page).first()).toContainText('Customer 1010');
    await button(main, 'Customer').press('Enter');
    await expect(main.getByRole('columnheader', { name: 'Customer' })).toHaveAttribute('aria-sort', 'descending');
    await expect(ledgerRows(page).first()).toContainText('Customer 1249');
    await fillIn(main, { Expiry: 'Expires between…', From: inDays(-3), To: inDays(0) });
    await expect(ledgerRows(page)).toHaveText([/1002/, /1001/, /1000/]);
    await expectAccessible(page, 'issuer-ledger-between');
    await fillIn(main, { Expiry: 'Expired' });
    await expect(ledgerRows(page)).toHaveCount(10);
  });

  await test.step('ticked rows are exported, and another filter lets them go', async () => {
    await box(0).click();
    await box(2).click({ modifiers: ['Shift'] });
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Space');
    await expect(bar).toContainText('4 selected');
    await expectAccessible(page, 'issuer-ledger-selection');
    await answerSave(join(scratch, 'chosen.csv'));
    await button(bar, 'Export…').click();
    await expect(main).toContainText('Exported 4 licenses');
    expect(readFileSync(join(scratch, 'chosen.csv'), 'utf8').match(/Customer \d+/g)).toEqual(
      [9, 8, 7, 6].map((number) => `Customer 100${number}`),
    );
    await fillIn(main, { Expiry: 'Expires in 30 days' });
    await expect(bar).toHaveCount(0);
    await expect(ledgerRows(page).first()).toContainText('Customer 1249');
  });

  await test.step('all matches are renewed, in two runs if the first is stopped', async () => {
    await box(0).click();
    await button(bar, 'Select all 240').click();
    await expect(bar).toContainText('240 selected');
    await button(bar, 'Renew…').click();
    await expect(renew).toContainText('includes 1 license that you did not select');
    await expectAccessible(page, 'issuer-renew-many');
    await button(renew, 'Renew 241 licenses').click();
    await unlock(page, PASSWORD);
    await expect(renew).toContainText(/\d+ of 240/);
    await button(renew, 'Stop').click();
    const result = dialog(page, /^Renewed/);
    await button(result, 'Renew the rest').click();
    await expect(dialog(page, 'Renewed 241 licenses')).toContainText('Mail the new licenses…', { timeout: 90_000 });
    await expectAccessible(page, 'issuer-renewed-many');
    await button(result, 'Close').click();
    await expect(main).toContainText('No license matches');
    expect(await desk.ledger.count()).toBe(260 + 241);
    const [renewed] = (await desk.ledger.list({ search: uidOf(25), state: 'active' })).entries;
    expect(renewed.expires).toBe(addLength(inDays(1), { months: 18 }));
    const order = await desk.orders.show({ product: product.appName, order: 'PO-1' });
    expect(order.machines.map(({ license }) => license.expires)).toEqual(Array(3).fill(order.expires));
  });

  await test.step('what was just renewed is left alone', async () => {
    await button(main, 'Show all licenses').click();
    await fillIn(main, { Search: 'PO-1', Expiry: 'Not expired' });
    await expect(ledgerRows(page)).toHaveCount(3);
    await main.getByRole('grid').press('ControlOrMeta+a');
    await button(bar, 'Renew…').click();
    await expect(renew.getByRole('list', { name: 'Will stay unchanged' })).toContainText('renewed within the last day');
    await expect(button(renew, 'Renew')).toBeDisabled();
    await expectAccessible(page, 'issuer-renew-none');
  });
});
