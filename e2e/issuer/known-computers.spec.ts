import { button } from '../support/activation.js';
import { dialog, fillIn, findLicense, goTo, licenseText, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { appOn } from './app-on.js';
import { expect, MACHINE, product, test } from './fixtures.js';

const name = { product: product.appName, order: 'PO-7' };
const sold = { ...name, customer: 'Example Ltd', edition: 'Standard', seats: 1, terms: { expires: '2041-06-30' } };

test('a known computer is offered Resend, Renew and Repair', async ({ start, desk, office, scratch }) => {
  await desk.orders.set(sold);
  const app = appOn(1, { office, scratch });
  const uid = await app.uid();
  const { text } = await desk.issuing.issue({ ...name, uid });
  const { page } = await start();
  const form = screen(page);
  const known = form.getByRole('region', { name: 'Known computer' });
  async function repair(mended, reason) {
    await fillIn(form, { [MACHINE]: await mended.request() });
    await expect(known).toContainText(reason);
    await expectAccessible(page, 'issuer-known-repair');
    await button(known, 'Repair…').click();
    await expectAccessible(page, 'issuer-repair');
    await submit(dialog(page, 'Repair the license?'), 'Repair');
    expect((await mended.activate(await licenseText(form).inputValue())).reason).toBe('ok');
  }

  await fillIn(form, { [MACHINE]: uid });
  await expect(known).toContainText('Example Ltd: Standard, until Jun 30, 2041, order PO-7');
  await expect(known.getByRole('button', { name: /^Re/ })).toHaveText(['Resend', 'Renew…']);
  await button(known, 'Resend').click();
  await expect(licenseText(form)).toHaveValue(text);

  await button(form, 'Next customer').click();
  await fillIn(form, { [MACHINE]: uid });
  await button(known, 'Renew…').click();
  await submit(dialog(page, 'Renew the license'), 'Renew');
  await expect(form.getByRole('group', { name: 'What was issued' })).toContainText('Jun 30, 2042');

  await repair(app, 'made from a UID');
  await repair(appOn(1, { office, scratch }, { boardSerial: 'a new board' }), 'A part of the computer has changed');
  expect(await desk.orders.show(name)).toMatchObject({ used: 1, machines: [{ license: { expires: '2042-06-30' } }] });
  expect((await desk.ledger.list({ state: 'revoked' })).entries).toEqual([]);
});

test('a mail with a receipt and a request is one transfer, and a receipt alone takes back', async ({
  start,
  desk,
  office,
  scratch,
}) => {
  await desk.orders.set(sold);
  let number = 1;
  let app = appOn(number, { office, scratch });
  await app.activate((await desk.issuing.issue({ ...name, request: await app.request() })).text);
  const { page } = await start();
  async function move(transfer) {
    const receipt = await app.deactivate();
    app = appOn((number += 1), { office, scratch });
    const shown = await transfer(`Hello,\nthe old PC said:\n${receipt}\nand the new one:\n${await app.request()}\nAda`);
    expect((await app.activate(await licenseText(shown).inputValue())).reason).toBe('ok');
    expect(await desk.orders.show(name)).toMatchObject({ used: 1, machines: [{ uid: await app.uid() }] });
  }
  const confirm = () => submit(dialog(page, 'Transfer to the new computer?'), 'Transfer');

  await test.step('on the Issue page, where Generate sells no second license', () =>
    move(async (mail) => {
      await fillIn(screen(page), { [MACHINE]: mail });
      await expect(button(screen(page), 'Transfer…')).toBeVisible();
      await expectAccessible(page, 'issuer-move-offer');
      await button(screen(page), 'Generate license').click();
      await expect(dialog(page, /^Transfer to/)).toContainText('The licensed device signed this receipt.');
      await expectAccessible(page, 'issuer-move');
      await confirm();
      return screen(page);
    }));

  await test.step('under Support', () =>
    move(async (mail) => {
      await fillIn(await goTo(page, 'Support'), { 'What the customer sent': mail });
      await button(screen(page), 'Transfer…').click();
      await confirm();
      await expectAccessible(page, 'issuer-support-moved');
      return screen(page);
    }));

  await test.step("on the order's page", () =>
    move(async (mail) => {
      await button(screen(page), 'PO-7').click();
      await button(screen(page), 'Issue for a computer…').click();
      await submit(dialog(page, 'Issue for order PO-7'), 'Transfer', { [MACHINE]: mail });
      return screen(page);
    }));

  await test.step("in a license's dialog", async () => {
    const license = await findLicense(page, await app.uid());
    await move(async (mail) => {
      await button(license, 'Transfer…').click();
      const transfer = dialog(page, 'Transfer the license');
      await fillIn(transfer, { 'Receipt from the old computer': mail });
      await expect(transfer).toContainText(`Activation request of ${await app.uid()}`);
      await submit(transfer, 'Transfer');
      return license;
    });
    await button(license, 'Close').click();
  });

  await test.step('taking back names the license that stays behind', async () => {
    const receipt = await app.deactivate();
    const other = await desk.issuing.issue({ product: product.appName, uid: await app.uid() });
    const support = await goTo(page, 'Support');
    await fillIn(support, { 'What the customer sent': receipt });
    await button(support, 'Take the license back…').click();
    const asking = dialog(page, 'Take the license back?');
    await expect(asking).toContainText(`The old computer also had ${other.entry.id}`);
    await expectAccessible(page, 'issuer-take-back');
    await submit(asking, 'Take back');
    await expect(support).toContainText(new RegExp(`is taken back.*also had ${other.entry.id}`));
    expect(await desk.orders.show(name)).toMatchObject({ used: 0, others: [{ license: { state: 'returned' } }] });
  });
});
