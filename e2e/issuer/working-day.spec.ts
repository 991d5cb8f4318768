import { addDays, addLength, localDate } from '@keyseal/licensing';
import { startSmtp } from '../../test/support/smtp.js';
import { button, enterLicense, expectFeatures, openLicensePanel, readRequest } from '../support/activation.js';
import { dialog, fillIn, goTo, issue, ledgerRows, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, MACHINE, product, test, uidOf } from './fixtures.js';

test('an order for two computers is reminded, renewed in bulk, and activated from the mail', async ({
  start,
  startCustomer,
  desk,
}) => {
  const smtp = await startSmtp();
  try {
    await desk.products.save({ ...product, editionTerms: { Standard: { years: 1 } } });
    await desk.issuing.issue({ product: product.appName, uid: uidOf(9), terms: { expires: '2099-01-01' } });
    const expires = addDays(localDate(new Date()), 20);
    const { page } = await start({ env: smtp.env });
    const computers = [(await startCustomer()).page, (await startCustomer()).page];
    const selected = page.getByRole('group', { name: 'Selected licenses' });
    async function send(title, count) {
      await button(dialog(page, title), 'Send').click();
      const mail = (await smtp.received(count)).at(-1);
      await submit(dialog(page, title), 'Close');
      expect(mail.recipients).toEqual(['it@example.com']);
      return mail;
    }

    await test.step('the order and its two computers', async () => {
      await button(await goTo(page, 'Orders'), 'New order…').click();
      await submit(dialog(page, 'New order'), 'Save', {
        'Order number or name': 'PO-1042',
        Seats: '2',
        Customer: 'Berg & Holm',
        Email: 'it@example.com',
        Standard: true,
        'Until a date': true,
        Expires: expires,
      });
      for (const computer of computers) {
        const text = await issue(page, { [MACHINE]: await readRequest(computer), Order: 'PO-1042' });
        expect(await enterLicense(computer, text)).toEqual({ accepted: true });
      }
      await expect(screen(page)).toContainText('0 of 2 seats free');
    });

    await test.step('the reminder', async () => {
      await fillIn(await goTo(page, 'Ledger'), { Expiry: 'Expires in 30 days' });
      await expect(ledgerRows(page)).toHaveCount(2);
      await page.getByRole('checkbox', { name: 'Select all that match' }).click();
      await button(selected, 'Remind…').click();
      const { text } = await send('Remind of the expiry', 1);
      expect(text).toMatch(/Berg & Holm[^]*Table Workbench/);
    });

    const mail = await test.step('the renewal and its mail', async () => {
      await button(selected, 'Renew…').click();
      await button(dialog(page, 'Renew the selected licenses'), 'Renew 2 licenses').click();
      await button(dialog(page, 'Renewed 2 licenses'), 'Mail the new licenses…').click();
      const received = await send('Mail licenses', 2);
      await submit(dialog(page, 'Renewed 2 licenses'), 'Close');
      expect(received.attachments).toHaveLength(2);
      return received;
    });

    const renewed = addLength(expires, { years: 1 });
    await test.step('each computer takes its own license out of that mail', async () => {
      for (const computer of computers) {
        expect(await enterLicense(computer, mail.text)).toEqual({ accepted: true });
        await expectFeatures(computer, [1, 3]);
        const lastDay = new Intl.DateTimeFormat('en', { dateStyle: 'long', timeZone: 'UTC' }).format(new Date(renewed));
        await expect(await openLicensePanel(computer)).toContainText(lastDay);
      }
    });

    await test.step("the order's page has the new term and both mails", async () => {
      const order = await goTo(page, 'Orders');
      await expect(order.getByRole('group', { name: 'Mail' }).getByText('Sent', { exact: true })).toHaveCount(2);
      await order.getByRole('group', { name: 'Mail' }).scrollIntoViewIfNeeded();
      await expectAccessible(page, 'issuer-order-mail');
      const name = { product: product.appName, order: 'PO-1042' };
      expect(await desk.orders.find(name)).toMatchObject({ expires: renewed, used: 2 });
      expect(smtp.mails).toHaveLength(2);
    });
  } finally {
    await smtp.stop();
  }
});
