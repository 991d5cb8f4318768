import { findProductKey } from '@keyseal/licensing';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MAIL_FROM, startSmtp } from '../../test/support/smtp.js';
import { button } from '../support/activation.js';
import { dialog, fillIn, goTo, issue, submit, unlock } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, MACHINE, PASSWORD, product, test as base, uidOf } from './fixtures.js';

const login = { user: 'shop', password: 'smtp-password' };

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  smtp: async ({}, use) => {
    const smtp = await startSmtp({ login });
    await use(smtp);
    await smtp.stop();
  },
});

test('a vendor sets the server, edits a template, mails a license, and mends a mail that failed', async ({
  start,
  smtp,
  desk,
  verify,
}) => {
  const { page } = await start();
  const sidebar = page.getByRole('navigation');
  const mail = await goTo(page, 'Mail');

  await test.step('the server', async () => {
    await expect(mail).toContainText('No mail yet');
    await expectAccessible(page, 'issuer-mail-empty');
    await button(mail, 'Set a server').click();
    await button(mail, 'Set the server…').click();
    const form = dialog(page, 'Mail server');
    await fillIn(form, {
      Server: '127.0.0.1',
      Encryption: 'Only if offered',
      Port: String(smtp.port),
      User: login.user,
      Password: 'wrong',
      Sender: MAIL_FROM,
    });
    await expectAccessible(page, 'issuer-mail-server-form');
    await submit(form, 'Save');
    await button(mail, 'Send a test mail…').click();
    const trial = dialog(page, 'Send a test mail');
    await button(trial, 'Send').click();
    await expect(trial).toContainText('did not accept the login');
    await expectAccessible(page, 'issuer-mail-test');
    await button(trial, 'Cancel').click();
    await button(mail, 'Change…').click();
    await expect(form.getByLabel('Password')).toHaveValue('');
    await submit(form, 'Save', { Password: login.password });
    await button(mail, 'Send a test mail…').click();
    await submit(trial, 'Send');
    expect(smtp.mails).toMatchObject([{ recipients: ['licenses@example.com'] }]);
    await expectAccessible(page, 'issuer-mail-server');
  });

  await test.step('a template', async () => {
    await button(mail, 'Templates').click();
    const preview = mail.getByRole('group', { name: 'Preview', exact: true });
    await expect(preview.getByText('Hello Example Customer,')).toBeVisible();
    await expectAccessible(page, 'issuer-mail-templates');
    await mail.getByText('Your own HTML').click();
    const style =
      '<style>b { color: rgb(0, 100, 0) }</style><img src="logo.png" alt="Logo" onerror="document.title=1">';
    await fillIn(mail, { HTML: `${style}<b style="font-size:20px">Hi {{customer}}</b>{{licenses}}` });
    await expect(preview.getByText('Hi Example Customer')).toHaveCSS('color', 'rgb(0, 100, 0)');
    await expect(preview.getByText('Hi Example Customer')).toHaveCSS('font-size', '20px');
    await expect(preview.locator('img')).toHaveCount(0);
    await fillIn(mail, { HTML: '', Subject: 'For {{custmer}}' });
    await expect(preview).toContainText('{{custmer}}, which is not a placeholder');
    await fillIn(mail, { Subject: 'For {{customer}}' });
    await button(preview, 'Text').click();
    await expect(preview).toContainText('For Example Customer');
    await button(mail, 'Save').click();
    await expect(mail.getByText('Saved. Mail that')).toBeVisible();
    await mail.getByText('Placeholders', { exact: true }).click();
    await expectAccessible(page, 'issuer-mail-templates-text');
  });

  await test.step('a license, with the keys locked meanwhile', async () => {
    smtp.refuse = (to) => to === 'ada@example.com' && '550 No such user';
    await issue(page, {
      [MACHINE]: uidOf(1),
      Customer: 'Ada <b>',
      Email: 'ada@example.com',
      'Column statistics': true,
    });
    await button(page, 'Lock').click();
    await button(page.getByRole('main'), 'Mail…').click();
    const sending = dialog(page, 'Mail the license');
    await expect(sending.getByLabel('To')).toHaveValue('ada@example.com');
    await expectAccessible(page, 'issuer-mail-send');
    await sending.getByLabel('To').press('Enter');
    await unlock(page, PASSWORD);
    await expect(sending).toContainText('550 No such user');
    await expectAccessible(page, 'issuer-mail-refused');
    await button(sending, 'Close').click();
    await expect(sidebar).toContainText('1 failed');
    expect((await desk.ledger.overview()).total).toBe(1);
  });

  await test.step('the failed mail', async () => {
    await button(await goTo(page, 'Mail'), 'Outbox').click();
    await expect(mail.getByRole('table')).toContainText('Failed');
    await expectAccessible(page, 'issuer-mail-outbox');
    await mail.getByRole('button', { name: /^Details/ }).click();
    const details = dialog(page, 'License mail');
    await fillIn(details, { To: 'right@example.com' });
    await expectAccessible(page, 'issuer-mail-details');
    await button(details, 'Try again').click();
    const [, got] = await smtp.received(2);
    expect(got).toMatchObject({ subject: 'For Ada <b>', recipients: ['right@example.com'] });
    expect((await verify(got.text)).reason).toBe('ok');
    await expect(details.getByRole('row')).toContainText(['Tried', '250', '550']);
    await button(details, 'Close').click();
    await expect(sidebar).not.toContainText('failed');
  });

  await test.step('what another process has queued', async () => {
    const order = { product: product.appName, order: 'PO-1' };
    await desk.orders.set({ ...order, email: 'bo@example.com' });
    await desk.mail.queueKeys([order]);
    expect(findProductKey((await smtp.received(3))[2].text)).toBe(await desk.orders.key(order));
  });
});

test('a batch gives drafts and mails, and closing with mail unsent asks first', async ({
  start,
  smtp,
  scratch,
  verify,
}) => {
  const KEYSEAL_SMTP = smtp.url.replace('//', `//${login.user}:${login.password}@`);
  const { app, page, answerOpen } = await start({ env: { ...smtp.env, KEYSEAL_SMTP } });
  const [sheet, out, drafts] = ['orders.csv', 'out', 'drafts'].map((name) => join(scratch, name));
  for (const folder of [out, drafts]) mkdirSync(folder);
  const rows = [
    `${uidOf(1)},Ada,ada@example.com,A`,
    `${uidOf(2)},Ada,ada@example.com,A`,
    `${uidOf(3)},Bo,bo@example.com,B`,
    ',Cy,cy@example.com,C',
    ',Di,di@example.com,D',
  ];
  writeFileSync(sheet, ['UID,Customer,Email,Order,Edition', ...rows.map((row) => `${row},Standard`)].join('\n'));
  const batch = await goTo(page, 'Batch');
  await answerOpen(sheet);
  await button(batch, 'Choose a sheet…').click();
  const run = batch.getByRole('button', { name: /^(Issue|Create) .*…$/ });
  await expect(batch).toContainText('choose a folder for the license files and the result sheet');
  await answerOpen(out);
  await run.click();

  await button(batch, 'Mail the licenses…').click();
  const licenses = dialog(page, 'Mail licenses');
  await expect(licenses.getByRole('row')).toContainText(['Customer', /Ada.*2 licenses/, /Bo.*1 license/]);
  await expectAccessible(page, 'issuer-mail-many');
  await answerOpen(drafts);
  await button(licenses, 'Save 2 drafts…').click();
  await expect(licenses).toContainText('Saved 2 drafts');
  const [adas] = readdirSync(drafts).sort();
  expect((await verify(readFileSync(join(drafts, adas)), { machine: 2 })).reason).toBe('ok');
  await button(licenses, 'Close').click();
  await button(batch, 'Mail the licenses…').click();
  await expect(licenses).toContainText('Left out: 3');
  await expectAccessible(page, 'issuer-mail-left-out');
  await button(licenses, 'Close').click();

  smtp.refuse = (to) => to === 'di@example.com' && '451 Mailbox busy';
  await button(batch, 'Mail the product keys…').click();
  const keys = dialog(page, 'Mail product keys');
  await expect(keys).toContainText('names no activation server');
  await button(keys, 'Send 2 mails').dblclick();
  await expect(keys).toContainText('Mailbox busy');
  expect((await smtp.received(1)).map(({ recipients }) => recipients)).toEqual([['cy@example.com']]);
  await button(keys, 'Close').click();
  await expect(await goTo(page, 'Mail')).toContainText('1 mail waiting');
  await expectAccessible(page, 'issuer-mail-delayed');

  const closeAnswering = (answer) =>
    app.evaluate(({ BrowserWindow, dialog }, label) => {
      dialog.showMessageBox = async (_, { message, buttons }) => (
        (globalThis.asked = message),
        { response: buttons.indexOf(label) }
      );
      BrowserWindow.getAllWindows()[0].close();
    }, answer);
  await closeAnswering('Keep open');
  await expect
    .poll(() => app.evaluate(() => globalThis.asked), { timeout: 20_000 })
    .toBe('1 mail is not sent yet. Close anyway?');
  await Promise.all([app.waitForEvent('close'), closeAnswering('Close')]);
});
