import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { workbook } from '../../packages/desk/test/workbook.js';
import { button } from '../support/activation.js';
import { fillIn, goTo, unlock } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, PASSWORD, test, uidOf } from './fixtures.js';

test('a bad sheet is named, a good one is issued once, and a long one can be cancelled', async ({
  start,
  desk,
  scratch,
  verify,
}) => {
  // One signing thread, so that the long sheet lasts several seconds on any computer.
  const { page, answerOpen } = await start({ locked: true, env: { UV_THREADPOOL_SIZE: '1' } });
  const [sheet, out] = [join(scratch, 'orders.csv'), join(scratch, 'out')];
  mkdirSync(out);
  const licenses = () => readdirSync(out).filter((name) => name.endsWith('.lic'));
  const total = async () => (await desk.ledger.overview()).total;
  const batch = await goTo(page, 'Batch');
  await expectAccessible(page, 'issuer-batch');
  const rows = [
    ['UID', 'Customer', 'Column statistics', 'Expires'],
    [uidOf(1), 'Anna', 'ja', '01/02/2041'],
  ];

  const dataTransfer = await page.evaluateHandle(
    (content) => {
      const dropped = new DataTransfer();
      dropped.items.add(new File([content], 'dropped.csv'));
      return dropped;
    },
    [...rows, ['ABC-DEF', 'Ben', 'nein', '']].map((cells) => cells.join(';')).join('\n'),
  );
  await batch.getByText('Drop an order sheet here').dispatchEvent('drop', { dataTransfer });
  await expect(batch.getByRole('listitem')).toHaveText([/Line 2.*ambiguous/, /Line 3.*not a UID/]);
  await expect(batch.getByRole('button', { name: /^Issue/ })).toHaveCount(0);
  await expectAccessible(page, 'issuer-batch-bad');

  const xlsx = join(scratch, 'orders.xlsx');
  writeFileSync(xlsx, workbook({ Orders: [...rows, [uidOf(2), 'Ben', false]] }));
  await answerOpen(xlsx);
  await button(batch, 'Choose another sheet…').click();
  await expect(batch.getByRole('listitem')).toHaveCount(1);
  await fillIn(batch, { 'Date order': 'Day first' });
  await expect(batch.getByRole('row')).toContainText(['Line', /Anna.*2041-02-01Column statistics/, /Ben.*Never/]);
  await expectAccessible(page, 'issuer-batch-preview');
  await answerOpen(out);
  await button(batch, 'Issue 2 licenses…').click();
  await unlock(page, PASSWORD);
  await expect(batch).toContainText('Issued 2 licenses.');
  await expectAccessible(page, 'issuer-batch-done');
  const annas = readFileSync(
    join(
      out,
      licenses().find((name) => name.startsWith('Anna')),
    ),
  );
  expect(await verify(annas)).toMatchObject({ reason: 'ok', license: { fields: { EnableFeature01: true } } });

  writeFileSync(sheet, ['UID', ...Array.from({ length: 8000 }, (_, index) => uidOf(index + 10))].join('\n'));
  await answerOpen(sheet);
  await button(batch, 'Choose another sheet…').click();
  await expect(batch).toContainText('8,000 new');
  await answerOpen(out);
  await button(batch, 'Issue 8,000 licenses…').click();
  await expect(batch).toContainText(/[1-9][\d,]* of 8,000 rows/);
  await expectAccessible(page, 'issuer-batch-running');
  await button(batch, 'Cancel').click();
  await expect(batch).toContainText('Cancelled after');
  const issued = await total();
  expect(issued).toBeLessThan(8002);
  expect(licenses()).toHaveLength(issued);
  await button(batch, 'Go on with the rest').click();
  await expect(batch).toContainText(`${(8002 - issued).toLocaleString('en')} new`);
});

test("a shop's export skips what was not paid, and a mapped column is remembered", async ({ start, desk, scratch }) => {
  const { page, answerOpen } = await start({ locked: true });
  const batch = await goTo(page, 'Batch');
  await answerOpen(join(import.meta.dirname, '../../packages/desk/test/fixtures/shops/shopify.csv'));
  await button(batch, 'Choose a sheet…').click();
  await expect(batch).toContainText(
    'Checked 10 rows from Shopify: 2 new, 0 issued before, 1 new order, 0 made before, 8 skipped.',
  );
  await expectAccessible(page, 'issuer-batch-shop');
  await batch.getByText('Skipped rows (8)').click();
  await expect(batch.getByRole('table', { name: 'Skipped rows' })).toContainText('"Financial Status" says "voided"');
  await expectAccessible(page, 'issuer-batch-skipped');
  await answerOpen(scratch);
  await button(batch, 'Issue 2 licenses and create 1 order…').click();
  await unlock(page, PASSWORD);
  await expect(batch).toContainText(/Issued 2 licenses.*Skipped8 rows/);
  expect((await desk.ledger.overview()).total).toBe(2);

  const choose = async (name: string, row: string) => {
    writeFileSync(join(scratch, name), `Code,Who,Last day,Remark\n${row},\n`);
    await answerOpen(join(scratch, name));
    await button(batch, 'Choose another sheet…').click();
  };
  await choose('june.csv', `${uidOf(1)},Anna,2099-01-02`);
  await expect(batch).toContainText('has no column titled UID');
  await expectAccessible(page, 'issuer-batch-unmapped');
  await fillIn(batch, { 'What Code fills': 'UID' });
  await expect(batch).toContainText('looks like an expiry');
  await fillIn(batch, { 'What Last day fills': 'Expires', 'What Who fills': 'Customer' });
  const rows = batch.getByRole('table', { name: 'Rows', exact: true });
  await expect(rows).toContainText(/Anna.*2099-01-02/);
  await expectAccessible(page, 'issuer-batch-mapped');
  await choose('july.csv', `${uidOf(2)},Ben,2099-02-03`);
  await expect(rows).toContainText(/Ben.*2099-02-03/);
  await expect(batch).toContainText('As you chose before');
});
