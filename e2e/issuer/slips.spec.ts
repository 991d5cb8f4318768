import { localDate, uidCheckCode } from '@keyseal/licensing';
import { button } from '../support/activation.js';
import { dialog, fillIn, findLicense, goTo, licenseText, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, MACHINE, product, test, uidOf } from './fixtures.js';

const box = (scope, label) => scope.getByLabel(label, { exact: true });
const question = (page, name) => page.getByRole('alertdialog', { name });

test('the Issue page catches the slips of a busy day', async ({ start, desk }) => {
  await desk.products.save({ ...product, editionTerms: { Standard: { years: 1 } } });
  await desk.products.save({ appName: 'Zebra', licenseClass: 'Zebra', fields: { Stripes: { type: 'boolean' } } });
  const { page } = await start();
  const form = screen(page);
  const issued = async () => (await desk.ledger.list()).entries;
  const uid = uidOf(1);

  await test.step('Enter in a name box does not sign, and a license for nothing asks first', async () => {
    await fillIn(form, { [MACHINE]: uid, Customer: 'Example Ltd' });
    await page.evaluate(() => addEventListener('submit', () => (globalThis.submitted = true), true));
    for (const label of ['Customer', 'Email', 'Order', 'Custom', 'Expires']) await box(form, label).press('Enter');
    expect(await page.evaluate('globalThis.submitted')).toBeUndefined();
    await button(form, 'Generate license').click();
    await expect(button(question(page, 'Sign a license with no features?'), 'Back to the form')).toBeFocused();
    await expectAccessible(page, 'issuer-no-features');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('alertdialog')).toHaveCount(0);
    expect(await issued()).toEqual([]);
  });

  await test.step('an edition fills in its term, and a year ends on the same date', async () => {
    await fillIn(form, { Standard: true });
    const [year, month, day] = localDate(new Date()).split('-');
    const sameDay = `${month}-${day}`.replace('02-29', '02-28');
    await expect(box(form, 'Expires')).toHaveValue(`${Number(year) + 1}-${sameDay}`);
    await fillIn(form, { Professional: true });
    await expect(box(form, 'Expires')).toHaveValue('');
    await fillIn(form, { Standard: true, Starts: '2039-03-01' });
    await expect(box(form, 'Expires')).toHaveValue('2040-03-01');
    await fillIn(form, { Starts: '', Expires: '2041-06-30', Professional: true, Standard: true });
    await expect(box(form, 'Expires')).toHaveValue('2041-06-30');
  });

  await test.step('looking at another product leaves a half-filled form alone', async () => {
    await fillIn(await goTo(page, 'Products'), { Product: 'Zebra' });
    await expect(screen(page)).toContainText('Stripes');
    await goTo(page, 'Issue');
    await expect(box(form, 'Product')).toHaveValue(product.appName);
    await fillIn(form, { Product: 'Zebra' });
    await fillIn(form, { Stripes: true, Product: 'Table Workbench' });
    await expect(box(form, 'Standard')).toBeChecked();
    await expect(box(form, 'Expires')).toHaveValue('2041-06-30');
    await expect(box(form, MACHINE)).toHaveValue(uid);
  });

  await test.step('the year 0028 and an address with a comma are refused', async () => {
    await fillIn(form, { Email: 'it@example,com', Expires: '0028-06-30' });
    await button(form, 'Generate license').click();
    await expect(form.getByRole('alert')).toHaveText([/it has a comma/, /year 28\. Did you mean 2028\?/]);
    await expectAccessible(page, 'issuer-slips');
    await fillIn(form, { Email: 'it@example.com', Expires: '' });
    await box(form, 'Expires').pressSequentially('0630');
    await page.keyboard.press('ControlOrMeta+Enter');
    await expect(form.getByRole('alert')).toHaveText([/The date is incomplete/]);
    expect(await issued()).toEqual([]);
  });

  await test.step('Ctrl+Enter signs once, and the result names what was issued', async () => {
    await fillIn(form, { Expires: '2041-06-30' });
    await page.keyboard.press('ControlOrMeta+Enter');
    await page.keyboard.press('ControlOrMeta+Enter');
    await expect(form.getByRole('group', { name: 'What was issued' }).getByRole('definition')).toHaveText([
      'Table Workbench',
      'Standard',
      `${uid}Check code ${uidCheckCode(uid)}`,
      'Jun 30, 2041',
    ]);
    expect(await issued()).toMatchObject([{ uid, edition: 'Standard', expires: '2041-06-30' }]);
  });

  await test.step("a license's dialogs catch the same slips", async () => {
    const license = await findLicense(page, 'Example');
    await button(license, 'Upgrade…').click();
    const upgrade = dialog(page, 'Upgrade the license');
    await box(upgrade, 'Customer').press('Enter');
    await fillIn(upgrade, { Email: 'it@example,com' });
    await button(upgrade, 'Upgrade').click();
    await expect(upgrade.getByRole('alert')).toContainText('it has a comma');
    await submit(upgrade, 'Cancel');
    await button(license, 'Close').click();
    expect(await issued()).toHaveLength(1);
  });

  await test.step('shortcuts lead to search and to a new license, and are listed', async () => {
    await goTo(page, 'Keys');
    await page.keyboard.press('ControlOrMeta+n');
    await expect(box(form, MACHINE)).toBeFocused();
    await expect(licenseText(form)).toHaveCount(0);
    await expect(box(form, 'Customer')).toHaveValue('');
    await fillIn(form, { Customer: 'Half filled' });
    await page.keyboard.press('ControlOrMeta+n');
    await submit(question(page, 'Start a new license?'), 'Keep it');
    await expect(box(form, 'Customer')).toHaveValue('Half filled');
    await page.keyboard.press('ControlOrMeta+f');
    await expect(box(screen(page), 'Search')).toBeFocused();
    await goTo(page, 'Orders');
    await page.keyboard.press('ControlOrMeta+f');
    await expect(box(screen(page), 'Find an order')).toBeFocused();
    await page.keyboard.press('ControlOrMeta+n');
    await submit(dialog(page, 'New order'), 'Cancel');
    await button(page, 'Shortcuts').click();
    await expect(dialog(page, 'Keyboard shortcuts').getByRole('term')).toHaveText([/F$/, /N$/, /Enter$/, /\/$/]);
    await expectAccessible(page, 'issuer-shortcuts');
  });
});

test('a mistyped order does not escape its seats, and an order fills the form', async ({ start, desk, verify }) => {
  const name = { product: product.appName, order: 'PO-1042' };
  const sold = { customer: 'Example Ltd', email: 'it@example.com', edition: 'Standard' };
  await desk.orders.set({ ...name, ...sold, seats: 2, terms: { expires: '2041-06-30' } });
  await desk.orders.set({ ...name, ...sold, order: 'PO-9', customer: 'Late Ltd', terms: { expires: '2020-01-31' } });
  const { page } = await start();
  const form = screen(page);

  await test.step('the box suggests orders, and lets go of one that was only on the way', async () => {
    await fillIn(form, { [MACHINE]: uidOf(1), Professional: true, Order: 'example ltd' });
    await expect(form.getByRole('option', { name: /PO-1042/ })).toContainText('2 of 2 seats free');
    await box(form, 'Order').press('ArrowDown');
    await expectAccessible(page, 'issuer-order-suggestions');
    await fillIn(form, { Order: await desk.orders.key(name) });
    await expect(box(form, 'Order')).toHaveValue('PO-1042');
    await expect(box(form, 'Standard')).toBeChecked();
    await fillIn(form, { Order: 'PO-1024' });
    await expect(box(form, 'Professional')).toBeChecked();
    await expect(box(form, 'Customer')).toHaveValue('');
    await expect(box(form, 'Expires')).toHaveValue('');
  });

  await test.step('a name that is no order is questioned', async () => {
    await button(form, 'Generate license').click();
    const asked = question(page, 'Is PO-1024 a new order?');
    await expect(button(asked, 'PO-1042')).toBeVisible();
    await expectAccessible(page, 'issuer-new-order-question');
    await button(asked, 'PO-1042').click();
    await expect(box(form, 'Email')).toHaveValue('it@example.com');
    await button(form, 'Generate license').click();
    const { license } = await verify(await licenseText(form).inputValue());
    expect(license).toMatchObject({ fields: { EnableFeature02: false }, terms: { expires: '2041-06-30' } });
    await expect(form).toContainText('1 of 2 seats free');
    await expectAccessible(page, 'issuer-issued-for-order');
  });

  await test.step('the same computer takes no second seat', async () => {
    const first = await licenseText(form).inputValue();
    await button(form, 'Next computer').click();
    await fillIn(form, { [MACHINE]: uidOf(1) });
    await button(form, 'Generate license').click();
    await expect(licenseText(form)).toHaveValue(first);
    await expect(form).toContainText('Nothing new was signed');
    expect(await desk.orders.find(name)).toMatchObject({ used: 1 });
  });

  await test.step('an expired order gives no expired license', async () => {
    await button(form, 'Next customer').click();
    await fillIn(form, { [MACHINE]: uidOf(2), Order: 'late' });
    await expect(form.getByRole('option', { name: /PO-9/ })).toBeVisible();
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await page.keyboard.press('ControlOrMeta+Enter');
    await expect(form.getByRole('alert')).toContainText('Order PO-9 expired on Jan 31, 2020');
  });

  await test.step('a confirmed order is made from the form', async () => {
    await fillIn(form, { Order: 'WEB-7' });
    await expect(form).toContainText('No order has this number yet.');
    await fillIn(form, { Customer: 'New Ltd', Standard: true });
    await button(form, 'Generate license').click();
    await submit(question(page, 'Is WEB-7 a new order?'), 'Create order and sign', { 'Seats of the new order': '3' });
    await expect(licenseText(form)).toBeVisible();
    const made = await desk.orders.show({ ...name, order: 'WEB-7' });
    expect(made).toMatchObject({ customer: 'New Ltd', edition: 'Standard', seats: 3, machines: [{ outdated: false }] });
    expect(await desk.orders.find({ ...name, order: 'PO-1024' })).toBeUndefined();
  });
});
