import { existsSync } from 'node:fs';
import { button } from '../support/activation.js';
import { dialog, fillIn, goTo, issue, licenseText, screen } from '../support/issuer.js';
import { expect, MACHINE, product, test, uidOf } from './fixtures.js';

const name = { product: product.appName, order: 'PO-1041' };
const sold = { ...name, seats: 3, edition: 'Standard', customer: 'Berg', terms: { expires: '2041-06-30' } };
const box = (page, label) => screen(page).getByLabel(label, { exact: true });
const comeBack = (page) => page.evaluate(() => dispatchEvent(new Event('focus')));

test('the Issue page follows what happens to its order elsewhere', async ({ start, desk }) => {
  await desk.orders.set(sold);
  const { page } = await start();
  const form = screen(page);

  await test.step('a mistyped order is asked about before the empty form that it causes', async () => {
    await fillIn(form, { [MACHINE]: uidOf(1), Order: 'PO-1014' });
    await button(form, 'Generate license').click();
    const asked = page.getByRole('alertdialog', { name: 'Is PO-1014 a new order?' });
    await button(asked, 'Create order and sign').click();
    await button(page.getByRole('alertdialog', { name: /no features/ }), 'Back to the form').click();
    expect(await desk.orders.find({ ...name, order: 'PO-1014' })).toBeUndefined();
    await button(form, 'Generate license').click();
    await button(asked, 'PO-1041').click();
    await expect(box(page, 'Expires')).toHaveValue('2041-06-30');
  });

  const changes = [
    [() => desk.orders.renew({ ...name, length: { years: 1 } }), '2042-06-30'],
    [() => desk.orders.set({ ...name, terms: { expires: '2043-06-30' } }), '2043-06-30'],
    [() => desk.orders.refund(name).then(() => desk.orders.reopen(name)), '2043-06-30'],
    [() => desk.orders.refund(name), '2043-06-30'],
  ];
  for (const [change, expires] of changes) {
    await button(form, 'Generate license').click();
    await expect(licenseText(form)).toBeVisible();
    await change();
    await comeBack(page);
    await expect(licenseText(form)).toHaveCount(0);
    await expect(box(page, 'Expires')).toHaveValue(expires);
  }
  await expect(form).toContainText('It has been revoked.');
});

test("an erased customer leaves the form, and their draft the issuer's folder", async ({ start, desk }) => {
  const { page, app } = await start();
  await app.evaluate(({ shell }) => void (shell.openPath = async (path) => void (globalThis.draft = path)));
  async function sellAndDraft(number, Customer, Email) {
    await issue(page, { [MACHINE]: uidOf(number), Standard: true, Customer, Email });
    await button(screen(page), 'Mail…').click();
    const mailing = dialog(page, 'Mail the license');
    await button(mailing, 'Open a draft').click();
    await button(mailing, 'Close').click();
    return app.evaluate(() => globalThis.draft);
  }
  const drafts = [await sellAndDraft(1, 'Bo', 'bo@example.com'), await sellAndDraft(2, 'Ada', 'ada@example.com')];
  expect(drafts.map((file) => existsSync(file))).toEqual([true, true]);

  await button(await goTo(page, 'Customers'), 'Ada').click();
  await button(screen(page), 'Erase…').click();
  await dialog(page, 'Erase Ada?').getByRole('checkbox').check();
  await button(dialog(page, 'Erase Ada?'), 'Erase').click();
  await button(dialog(page, 'The customer is erased'), 'Close').click();
  expect(drafts.map((file) => existsSync(file))).toEqual([true, false]);
  const form = await goTo(page, 'Issue');
  for (const label of ['Customer', 'Email', MACHINE]) await expect(box(page, label)).toHaveValue('');
  await expect(licenseText(form)).toHaveCount(0);
  await expect(form).not.toContainText('Ada');

  await test.step('also where only an order has filled the form', async () => {
    await desk.orders.set({ ...sold, email: 'berg@example.com' });
    await fillIn(form, { Customer: 'Berg', Order: name.order });
    await expect(box(page, 'Email')).toHaveValue('berg@example.com');
    await desk.customers.erase('berg@example.com');
    await comeBack(page);
    for (const label of ['Customer', 'Email']) await expect(box(page, label)).toHaveValue('');
  });
});

test('a clock that is behind the ledger is told above the form', async ({ start, desk }) => {
  await desk.issuing.issue({ product: product.appName, uid: uidOf(1) });
  const { page, app } = await start({ locked: true });
  await expect(screen(page)).not.toContainText("This computer's date");
  await app.evaluate(() => {
    const { now } = Date;
    Date.now = () => now() - 3 * 86_400_000;
  });
  await comeBack(page);
  await expect(screen(page)).toContainText('Correct the clock before you sign');
});
