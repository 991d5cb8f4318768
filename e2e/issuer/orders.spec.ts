import { addLength, localDate } from '@keyseal/licensing';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { button } from '../support/activation.js';
import { dialog, fillIn, goTo, licenseText, screen, submit } from '../support/issuer.js';
import { docImage, expectAccessible } from '../support/screens.js';
import { expect, MACHINE, product, test, uidOf } from './fixtures.js';

const KEY = /^(\w{5}-){4}\w{5}$/;

test("an order's life, from the sale to the refund", async ({ start, desk, verify, scratch }) => {
  const serverUrl = 'https://licenses.example.com';
  await desk.products.save({ ...product, serverUrl, editionTerms: { Standard: { years: 1 } } });
  const { page, clipboard, answerOpen } = await start();
  const shown = await goTo(page, 'Orders');
  const name = { product: product.appName, order: 'PO-1042' };
  const seats = shown.getByRole('list', { name: 'Seats', exact: true }).locator('> li');
  const licenses = async () => (await desk.orders.show(name)).machines.map(({ license }) => license);
  const inYears = (years) => addLength(addLength(localDate(new Date()), { years: 1 }), { years: years - 1 });
  async function act(label, title, confirm, values = {}) {
    await button(shown, label).first().click();
    await fillIn(dialog(page, title), values);
    await expectAccessible(page, `issuer-order-${confirm}`);
    await submit(dialog(page, title), confirm);
  }
  const addComputer = async (number) => {
    await button(shown, 'Issue for a computer…').click();
    await submit(dialog(page, /^Issue for order/), 'Generate license', { [MACHINE]: uidOf(number) });
  };

  await test.step('create it, and correct its number', async () => {
    await expect(shown).toContainText('No orders yet');
    await button(shown, 'New order…').click();
    const creating = dialog(page, 'New order');
    const sold = { Seats: '2', Customer: 'Example Ltd', Email: 'it@example,com', Standard: true };
    await fillIn(creating, { 'Order number or name': 'PO-1024', ...sold });
    await button(creating, 'Save').click();
    await expect(creating.getByRole('alert')).toContainText('it has a comma');
    await fillIn(creating, { Email: 'it@example.com' });
    await expectAccessible(page, 'issuer-order-new');
    await submit(creating, 'Save');
    await expect(shown).toContainText('1 year from the first activation');
    await act('Correct number…', /number$/, 'Correct', { 'Order number or name': 'PO-1042' });
    await expect(shown.getByRole('heading', { level: 1 })).toHaveText('Order PO-1042');
  });

  await test.step('its key is shown on request, copied and replaced', async () => {
    const key = await desk.orders.key(name);
    const card = shown.getByRole('group', { name: 'Product key' });
    await button(card, 'Copy').click();
    await expect.poll(clipboard).toBe(key);
    expect(await page.content()).not.toContain(key);
    await button(card, 'Show').click();
    await expect(card.getByText(KEY)).toHaveText(key);
    await act('Replace…', 'Replace the product key?', 'Replace key');
    await expect(card.getByText(KEY)).toHaveText(await desk.orders.key(name));
    await expect(card).not.toContainText(key);
    await goTo(page, 'Keys');
    await goTo(page, 'Orders');
    await expect(button(card, 'Show')).toBeVisible();
  });

  await test.step('issuing needs only the computer', async () => {
    await act('Issue for a computer…', /^Issue for order/, 'Generate license', { [MACHINE]: uidOf(1) });
    const { license } = await verify(await licenseText(shown).inputValue());
    const terms = { customer: 'Example Ltd', expires: inYears(1) };
    expect(license).toMatchObject({ fields: { EnableFeature01: true, EnableFeature02: false }, terms });
    await expectAccessible(page, 'issuer-order-issued');
    for (const number of [2, 1]) await addComputer(number);
    await expect(shown).toContainText('In use: 2 of 2');
  });

  await test.step('renew and upgrade all seats', async () => {
    await act('Renew…', /^Renew order/, 'Renew');
    await expect(shown.getByRole('list', { name: 'New licenses' }).getByRole('listitem')).toHaveCount(2);
    const folder = join(scratch, 'renewed');
    mkdirSync(folder);
    await answerOpen(folder);
    await button(shown, 'Save all…').click();
    await expect(shown).toContainText('Saved to');
    expect(readdirSync(folder)).toHaveLength(2);
    await expectAccessible(page, 'issuer-order-renewed');
    await act('Upgrade…', /^Upgrade order/, 'Upgrade', { Professional: true });
    const upgraded = { edition: 'Professional', expires: inYears(2), fields: { EnableFeature02: true } };
    expect(await licenses()).toMatchObject([upgraded, upgraded]);
    await button(shown, 'Done').click();
    await seats.first().getByText('History').click();
    await expect(seats.first().getByRole('listitem')).toContainText(['Issued', 'Renewed', 'Upgraded']);
    await expectAccessible(page, 'issuer-order');
    await docImage(page, 'issuer-order-light');
  });

  await test.step('an edit signs nothing until it is asked to', async () => {
    await act('Edit…', /^Edit order/, 'Save', { Customer: 'Example Group' });
    await expect(seats.first()).toContainText('Behind the order');
    await button(shown, 'Issue new licenses').click();
    await expect(shown).toContainText('2 new licenses');
    const corrected = { customer: 'Example Group', edition: 'Professional', expires: inYears(2) };
    expect(await licenses()).toMatchObject([corrected, corrected]);
  });

  await test.step('a revoked seat is freed later', async () => {
    await desk.issuing.revoke({ id: (await licenses())[0].id });
    await page.evaluate(() => dispatchEvent(new Event('focus')));
    await expect(seats.first()).toContainText('Revoked');
    await button(shown, 'Free seat…').first().click();
    const freeing = dialog(page, 'Free this seat?');
    await expect(button(freeing, 'Cancel')).toBeFocused();
    await page.evaluate(() => addEventListener('submit', () => (globalThis.submitted = true), true));
    await freeing.getByLabel('Reason').press('Enter');
    expect(await page.evaluate('globalThis.submitted')).toBeUndefined();
    await submit(freeing, 'Cancel');
    await act('Free seat…', 'Free this seat?', 'Free seat', { Reason: 'Stolen' });
    await expect(shown).toContainText(`The seat of ${uidOf(1)} is free`);
    await expect(shown).toContainText('In use: 1 of 2');
  });

  await test.step('lifting the limit lets a third computer in', async () => {
    await addComputer(3);
    await expect(shown).not.toContainText('is free, and');
    await button(shown, 'Issue for a computer…').click();
    const full = dialog(page, /^Issue for order/);
    await fillIn(full, { [MACHINE]: uidOf(4) });
    await button(full, 'Generate license').click();
    await expect(full.getByRole('alert')).toContainText('seats');
    await submit(full, 'Cancel');
    await act('Lift limit…', 'Lift the limit of PO-1042?', 'Lift limit');
    await addComputer(4);
    await expect(shown).toContainText('In use: 3, no limit');
  });

  await test.step('end, refund and reopen', async () => {
    await act('End…', /^End order/, 'End order');
    await expect(button(shown, 'Issue for a computer…')).toHaveCount(0);
    expect(await desk.orders.find(name)).toMatchObject({ state: 'ended', used: 3 });
    await act('Refund…', /^Refund order/, 'Mark as refunded');
    await expect(button(shown, 'Revocation list…')).toBeVisible();
    expect((await desk.ledger.list({ state: 'active' })).entries).toEqual([]);
    await expectAccessible(page, 'issuer-order-refunded');
    await act('Reopen…', /^Reopen order/, 'Reopen');
    await expect(seats).toHaveCount(3);
  });

  await test.step('freeing a seat takes the earlier news away', async () => {
    await act('End…', /^End order/, 'End order');
    await act('Reopen…', /^Reopen order/, 'Reopen');
    await expect(shown).toContainText('No computer needed a new license');
    await act('Free seat…', 'Free this seat?', 'Free seat');
    await expect(shown).not.toContainText('No computer needed a new license');
  });
});

test('the list of orders is searched and paged', async ({ start, desk }) => {
  const named = (number) => ({ product: product.appName, order: `PO-${1000 + number}` });
  for (let number = 1; number <= 55; number += 1) {
    const term = number % 2 ? { length: { years: 1 } } : { terms: { expires: '2041-06-30' } };
    const contact = { customer: `Customer ${number}`, email: `buyer${number}@example.com` };
    await desk.orders.set({ ...named(number), ...contact, ...term, edition: 'Standard', seats: 3 });
  }
  await desk.orders.refund(named(54));
  const { page } = await start({ locked: true });
  const rows = (await goTo(page, 'Orders')).getByRole('rowheader');
  const list = screen(page);
  await expect(rows).toHaveCount(50);
  await expectAccessible(page, 'issuer-order-list');
  await rows.last().getByRole('button').click();
  await expect(list.getByRole('table', { name: 'Orders' })).toBeHidden();
  await expect(list.getByRole('heading', { level: 1 })).toBeInViewport();
  await goTo(page, 'Orders');
  await button(list, 'Older').click();
  await expect(rows).toHaveCount(5);
  await fillIn(list, { State: 'Refunded' });
  await expect(rows).toHaveText(['PO-1054']);
  await fillIn(list, { State: 'Any state', 'Find an order': await desk.orders.key(named(7)) });
  await expect(rows).toHaveText(['PO-1007']);
  await fillIn(list, { 'Find an order': 'buyer33' });
  await button(list, 'PO-1033').click();
  await button(list, 'All orders').click();
  await expect(rows).toHaveText(['PO-1033']);

  await button(list, 'New order…').click();
  const creating = dialog(page, 'New order');
  await fillIn(creating, { 'Order number or name': 'po-1033' });
  await button(creating, 'Save').click();
  await expect(creating.getByRole('alert')).toContainText('already an order "PO-1033", of Customer 33');
  expect(await desk.orders.find(named(33))).toMatchObject({ seats: 3, customer: 'Customer 33' });
});

test('an order that only a license has named keeps its term when it is upgraded', async ({ start, desk }) => {
  const name = { product: product.appName, order: 'OLD-1' };
  const terms = { customer: 'Example Ltd', expires: '2041-06-30' };
  await desk.issuing.issue({ ...name, uid: uidOf(1), edition: 'Standard', terms });
  const { page } = await start();
  const shown = await goTo(page, 'Orders');
  await button(shown, 'OLD-1').click();
  await button(shown, 'Upgrade…').click();
  const upgrade = dialog(page, 'Upgrade order OLD-1');
  await expect(upgrade.getByLabel('Standard', { exact: true })).toBeChecked();
  await submit(upgrade, 'Upgrade', { Professional: true });
  await button(shown, 'Issue for a computer…').click();
  await submit(dialog(page, /^Issue for order/), 'Generate license', { [MACHINE]: uidOf(2) });
  const seat = { license: { edition: 'Professional', ...terms } };
  expect(await desk.orders.show(name)).toMatchObject({ seats: null, machines: [seat, seat] });
});
