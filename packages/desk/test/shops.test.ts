import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { allEntries, licenseFiles, machine, product, signing, testDesk, uidOf } from './support.js';
import { workbook } from './workbook.js';

const [A, B] = ['1K3F9QZ-88A2LM-Z0P41C-1B7T5XE', '17H51YO-18T817A-1H8TO1I-1MLK1UP'];
const exportOf = (name) => readFileSync(new URL(`fixtures/shops/${name}.csv`, import.meta.url), 'utf8');
const preview = async (sheet, options) => (await testDesk()).batch.preview({ product, sheet, ...options });
const reasonsOf = ({ skippedRows }) => skippedRows.map(({ reason }) => reason).join(' ');

test.each([
  ['stripe', 'Stripe', ['ch_a1', 'ch_a2'], null, 'refunded refunded unpaid unpaid disputed unpaid no-uid'],
  ['paddle', 'Paddle', ['txn_01', 'txn_02'], '2031-06-26', 'unpaid unpaid unpaid unpaid cancelled unpaid'],
  ['paddle-classic', 'Paddle Classic', ['5001', '5002'], null, 'refunded disputed'],
  [
    'shopify',
    'Shopify',
    ['#1001', '#1002'],
    null,
    'other-item refunded refunded cancelled unpaid unpaid cancelled no-uid',
  ],
  ['gumroad', 'Gumroad', ['9001', '9002'], '2027-02-28', 'refunded disputed cancelled unpaid totals'],
  [
    'woocommerce',
    'WooCommerce',
    ['301', '302'],
    null,
    'other-item unpaid unpaid unpaid cancelled refunded unknown-status',
  ],
  ['woocommerce-meta', 'WooCommerce', ['401', '402'], null, 'unpaid'],
  ['woocommerce-analytics', 'WooCommerce', ['501', '502'], null, 'refunded'],
])('the export %s gives licenses to those who paid', async (name, shop, orders, expires, reasons) => {
  const [desk, out, sheet] = [await testDesk(), scratchFolder(), exportOf(name)];
  const shown = await desk.batch.preview({ product, sheet });
  expect([shown.layout.shop, shown.problems, reasonsOf(shown)]).toEqual([shop, [], reasons]);
  expect(shown.warnings.join()).not.toContain('matches no field');

  const result = await desk.batch.run({ product, sheet, out }, signing);
  const skipped = reasons.split(' ').length;
  expect(result).toMatchObject({ issued: 2, skipped, total: 2 + skipped, cancelled: false });
  expect((await allEntries(desk)).sort((left, right) => left.customer.localeCompare(right.customer))).toMatchObject([
    { uid: A, customer: 'Ann Berg', email: 'ann@example.com', order: orders[0], expires },
    { uid: B, customer: 'Bo Lind', email: 'bo@example.com', order: orders[1], expires: null },
  ]);
  expect(licenseFiles(out)).toHaveLength(2);
  const results = parse(readFileSync(result.resultSheet), { columns: true, bom: true });
  expect(results.flatMap(({ Status }) => Status.split('skipped: ').slice(1)).join(' ')).toBe(reasons);
  expect(results.map(({ Line }) => Number(Line))).toEqual(
    results.map(({ Line }) => Number(Line)).sort((a, b) => a - b),
  );

  const [titles, ...rows] = parse(sheet);
  const again = await desk.batch.preview({ product, sheet: workbook({ Sales: [titles, ...rows.reverse()] }) });
  expect(again).toMatchObject({ toIssue: 0, alreadyIssued: 2, skipped });
  expect(again.warnings.join()).not.toContain('revoke');
});

test('skipped rows are counted by reason, and a partial refund is noted', async () => {
  const { warnings, skippedRows } = await preview(exportOf('stripe'));
  expect(warnings).toContain('Skipped 2 rows that are refunded: lines 4, 5.');
  expect(warnings).toContainEqual(expect.stringMatching(/^Skipped 1 row .*without a usable UID: line 10\. Ask/));
  expect(warnings).toContain('Line 3: It was partly refunded, and still gets its license.');
  expect(skippedRows[0]).toEqual({ line: 4, reason: 'refunded', detail: 'The column "Status" says "Refunded".' });
});

test('a later export issues only new sales, and names a license whose sale was refunded since', async () => {
  const desk = await testDesk();
  const head = 'Name,Financial Status,Billing Name,UID';
  await desk.batch.run({ product, sheet: `${head}\n#1,paid,Ann,${A}\n#2,paid,Bo,${B}`, out: scratchFolder() }, signing);
  const sheet = `${head}\n#3,paid,Ann,${A}\n#2,refunded,Bo,${B}\n#1,paid,Ann Berg,${A}`;
  const { rows, warnings } = await desk.batch.preview({ product, sheet });
  expect(rows).toMatchObject([
    { order: '#3', alreadyIssued: false },
    { order: '#1', alreadyIssued: true },
  ]);
  const [{ id }] = await allEntries(desk, { search: B });
  expect(warnings).toContainEqual(expect.stringMatching(`^Line 3 is refunded.*keyseal revoke ${id}$`));
});

test("an item's name gives the edition, and another item gets no license", async () => {
  const sheet = exportOf('shopify');
  expect((await preview(sheet)).warnings).toContainEqual(expect.stringMatching(/"Lineitem name".*to Edition/));
  const { rows, skippedRows } = await preview(sheet, { mapping: { 'Lineitem name': 'Edition' } });
  expect(rows).toMatchObject([
    { line: 4, uid: A, customer: 'Ann Berg', fields: { Export: true, Seats: 5 } },
    { uid: B, fields: { Export: false, Print: true } },
  ]);
  expect(skippedRows[0]).toMatchObject({ line: 2, reason: 'other-item', detail: expect.stringContaining('"Mug"') });
});

test("one buyer's slip does not hold up the others", async () => {
  const request = JSON.stringify({ code: await machine('a').request() }).replaceAll('"', '""');
  const rows = [`"${request}"`, `${A} or ${B}`, 'KEYSEAL-REQUEST-1:AAAA', A.slice(0, -8)];
  const shown = await preview(['transaction_id,custom_data', ...rows.map((row, at) => `txn_${at},${row}`)].join('\n'));
  expect(shown).toMatchObject({ rows: [{ uid: uidOf('a') }], problems: [] });
  expect(reasonsOf(shown)).toBe('no-uid no-uid no-uid');
});

test('a UID without digits is found in a note, and four words are none', async () => {
  const shown = await preview(
    'Name,Financial Status,Notes\n#1,paid,It is KQWZXB-TRPLMN-HGFDSA-BVCXZK\n#2,paid,please-bring-after-dinner',
  );
  expect([shown.rows[0].uid, reasonsOf(shown)]).toEqual(['KQWZXB-TRPLMN-HGFDSA-BVCXZK', 'no-uid']);
});

test('each UID of an order gets a license, and what the export leaves open is noted', async () => {
  const head = 'id,Amount Refunded,Description,Quantity,UID';
  const { toIssue, warnings } = await preview(
    `${head}\nch_1,0,,2,${A}\nch_1,0,Subscription update,,${B}\nch_2,0,,,volume`,
  );
  expect(toIssue).toBe(3);
  expect(warnings.join('\n')).toMatch(/Line 2: The quantity is 2.*\nLine 3: .*subscription.*\nLine 4: .*volume/);
});

test('an export without UIDs, or with an expiry that is not understood, is refused', async () => {
  await expect(preview('Name,Financial Status,Device ID\n#1,paid,7')).rejects.toThrow(/No UID .* Shopify export. Map/);
  const withColumn = (title) => preview(`Name,Financial Status,UID,${title}\n#1,paid,${A},2099-01-01`);
  await expect(withColumn('Expirse')).rejects.toThrow(/is it Expires/);
  await expect(withColumn('Päättyy')).rejects.toThrow(/looks like an expiry/);
  await expect(preview(`UID,Next payment due\n${A},2099-01-01`)).rejects.toThrow(/looks like an expiry/);
});

test.each([
  ['Status', 'Refunded', 'refunded'],
  ['Status', 'Storniert', 'cancelled'],
  ['Status', 'VIP', ''],
  ['Status', '', ''],
  ['Payment status', 'VIP', 'unknown-status'],
  ['Paid?', 'no', 'unpaid'],
  ['Paid?', 'ja', ''],
  ['Paid', '2026-06-01', ''],
  ['Refunded', 'x', 'refunded'],
  ['Refunded', '0.00', ''],
  ['Card Exp Year', '2030', ''],
  ['Card expires', '2099-01-01', ''],
])("in a vendor's own sheet, %s of %j skips the row as %j", async (title, value, reason) => {
  const shown = await preview(`UID,${title}\n${A},${value}`);
  expect([reasonsOf(shown), shown.toIssue]).toEqual([reason, reason ? 0 : 1]);
});

test('a totals row is no order, but a customer called Total is', async () => {
  const shown = await preview(`Customer,Price,UID\nTotal,5,${A}\nTotal:,"1,299.50 €",\n,10,Summe\nAnn,5,`);
  expect(shown).toMatchObject({ rows: [{ customer: 'Total' }], problems: [{ line: 5, code: 'bad-uid' }] });
  expect(reasonsOf(shown)).toBe('totals totals');
  expect(reasonsOf(await preview('Purchase ID,Purchase Email,Checked,UID\nTotals,,by Bo,'))).toBe('totals');
});

test('a field called Status keeps its column', async () => {
  const own = { ...product, editions: undefined, trial: undefined, fields: { Status: { type: 'string' } } };
  expect((await preview(`UID,Status\n${A},pending`, { product: own })).rows[0].fields).toEqual({ Status: 'pending' });
});
