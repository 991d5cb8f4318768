import { openDesk } from '@keyseal/desk';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isInstalled } from '../../scripts/lib/system-tools.mjs';
import { startPostgres } from '../../test/support/postgres.js';
import { button } from '../support/activation.js';
import { dialog, fillIn, goTo, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { chooseIn, expect, product, test, uidOf } from './fixtures.js';

const { appName } = product;

async function chooseSheet(running, scratch, name, lines) {
  writeFileSync(join(scratch, name), lines.join('\n'));
  await goTo(running.page, 'Batch');
  await running.answerOpen(join(scratch, name));
  await button(running.page, 'Choose a sheet…').click();
  await running.page.getByRole('button', { name: /^Issue \d/ }).waitFor({ timeout: 60_000 });
  await running.answerOpen(join(scratch, 'out'));
}

test('a sheet makes orders, and removing the product says how much it has', async ({ start, desk, scratch }) => {
  const running = await start();
  const { page } = running;
  const [edition] = Object.keys(product.editions);
  await chooseSheet(running, scratch, 'orders.csv', [
    'Order,Customer,Email,Edition,Quantity,Days,UID',
    `PO-1,Berg & Holm,it@berg.example,${edition},5,365,`,
    `PO-2,City Library,desk@city.example,${edition},2,,`,
    `PO-1,,,,,,${uidOf(1)}`,
  ]);
  await expect(page.getByRole('table', { name: 'Orders' })).toContainText(/PO-1.*Berg & Holm.*5.*after the first/);
  await expectAccessible(page, 'issuer-batch-orders');
  await button(page, 'Issue 1 license and create 2 orders…').click();
  await expect(screen(page)).toContainText('Issued 1 license. Created 2 orders.');
  expect(await desk.orders.find({ product: appName, order: 'PO-1' })).toMatchObject({ seats: 5, used: 1, edition });

  await goTo(page, 'Products');
  await button(page, 'Remove…').click();
  const removing = page.getByRole('dialog');
  await expect(removing).toContainText('It has 1 license (1 active) and 2 orders.');
  await expectAccessible(page, 'issuer-remove-product');
  await submit(removing, 'Remove');
  expect([await desk.products.list(), (await desk.ledger.overview()).total]).toEqual([[], 1]);
});

test('closing the window during a batch asks first, and the next start mentions it', async ({
  start,
  desk,
  scratch,
}) => {
  const running = await start();
  await running.app.evaluate(({ dialog }) => {
    const answers = ['Keep running', 'Stop and close'];
    let count = 0;
    dialog.showMessageBox = async (_, { message, buttons }) => {
      console.log(`${(count += 1)}: ${message}`);
      return { response: buttons.indexOf(answers[count - 1]) };
    };
  });
  const rows = Array.from({ length: 20_000 }, (_, index) => uidOf(index));
  await chooseSheet(running, scratch, 'june.csv', ['UID', ...rows]);
  await button(running.page, 'Issue 20,000 licenses…').click();
  await expect(screen(running.page)).toContainText(/[1-9]\d* of 20,000 rows/, { timeout: 60_000 });
  const closeWindow = () => running.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  // The inspector may lose an answer while the main process is busy, so the questions tell what happened.
  const asked = async (count) => {
    const question = running.app.waitForEvent('console', (message) => message.text().startsWith(`${count}: `));
    await closeWindow().catch(() => undefined);
    return (await question).text();
  };
  expect(await asked(1)).toBe('1: A batch is running. Stop it and close?');
  await expect(running.page.getByRole('progressbar')).toBeVisible();
  await Promise.all([running.app.waitForEvent('close', { timeout: 60_000 }), asked(2)]);
  const { total } = await desk.ledger.overview();
  expect(total).toBeLessThan(20_000);
  expect(readdirSync(join(scratch, 'out')).filter((name) => name.endsWith('.lic'))).toHaveLength(total);

  const { page } = await start({ locked: true });
  await expect(screen(page)).toContainText(/The batch june\.csv .* did not finish/);
  await expectAccessible(page, 'issuer-batch-unfinished');
  await button(page, 'Dismiss').click();
  await expect(screen(page)).not.toContainText('did not finish');
});

test("a team's backup is shown before it is restored, and leaves its questions in sight", async ({
  start,
  desk,
  office,
  scratch,
}) => {
  test.skip(!isInstalled('postgresql'), 'PostgreSQL is not installed.');
  const server = await startPostgres();
  const team = await openDesk({ home: join(scratch, 'colleague'), ledgerUrl: await server.createDatabase() });
  try {
    const signing = { key: async () => office.key };
    const [file, list] = [join(scratch, 'team.backup'), join(scratch, 'list.txt')];
    await team.products.save({ ...product, supportEmail: 'team@example.com' });
    const { entry } = await team.issuing.issue({ product: appName, uid: uidOf(1), order: 'PO-1' }, signing);
    await team.archive.backup(file);
    await team.issuing.revoke({ id: entry.id });
    writeFileSync(list, (await team.revocations.publish({ product: appName }, signing)).text);

    const running = await start();
    const { page } = running;
    await goTo(page, 'Settings');
    await button(page, 'Restore…').click();
    const restoring = dialog(page, 'Restore a backup');
    await chooseIn(running, restoring, file);
    await expect(restoring).toContainText(/team's ledger on PostgreSQL.*1 license\..*The support address/);
    await expectAccessible(page, 'issuer-restore-preview');
    await button(restoring, 'Restore').click();
    await expect(restoring).toContainText('Tick the box');
    expect((await desk.ledger.overview()).total).toBe(0);
    await restoring.getByLabel('Restore it as a private copy').check();
    await submit(restoring, 'Restore');
    await expect(screen(page)).toContainText("This is a private copy of the team's ledger");
    await expectAccessible(page, 'issuer-restore-alerts');

    await test.step('the other version of the product is chosen', async () => {
      await button(page, 'Compare…').click();
      await expectAccessible(page, 'issuer-product-versions');
      await submit(page.getByRole('dialog'), 'Use the other version');
      expect((await desk.products.get(appName)).supportEmail).toBe('team@example.com');
    });

    await test.step('no list is published before the last one is taken in', async () => {
      await goTo(page, 'Ledger');
      await page.getByRole('button', { name: /^Revocation/ }).click();
      const lists = dialog(page, 'Revocation list');
      await expect(lists).toContainText('restored from a backup');
      await expectAccessible(page, 'issuer-revocations-restored');
      await button(lists, 'Publish a new list…').click();
      await expect(lists).toContainText('Take in the last list');
      await running.answerOpen(list);
      await button(lists, 'Open the last list…').click();
      await expect(lists).toContainText('Took in list 1, with 1 revocation');
      await button(lists, 'Close').click();
    });

    await test.step("once connected, an edit does not undo a colleague's", async () => {
      await button(page, 'Connect…').click();
      await fillIn(page.getByRole('dialog'), { 'Connection URL': (await team.settings.locate()).url });
      await submit(page.getByRole('dialog'), 'Connect');
      await expect(screen(page)).not.toContainText('private copy');
      await goTo(page, 'Products');
      await button(page, 'Edit…').click();
      await team.products.save({ ...(await team.products.get(appName)), supportEmail: 'later@example.com' });
      await page.getByRole('dialog').getByRole('button', { name: /^Save/ }).click();
      await expect(page.getByRole('dialog')).toContainText('later@example.com in theirs');
    });
  } finally {
    await team.close();
    await server.stop();
  }
});
