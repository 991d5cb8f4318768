import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { product, signing, testDesk } from './support.js';

const [A, B] = ['1K3F9QZ-88A2LM-Z0P41C-1B7T5XE', '17H51YO-18T817A-1H8TO1I-1MLK1UP'];
const preview = async (lines, options) =>
  (await testDesk()).batch.preview({ product, sheet: lines.join('\n'), ...options });

test.each(['uid', 'machineid'])(
  'a Stripe custom field called %s does not make a sale the row of titles',
  async (key) => {
    const head = 'id,Amount Refunded,Status,Checkout Custom Field 1 Key,Checkout Custom Field 1 Value';
    const shown = await preview([head, `ch_1,0,Paid,${key},${A}`, `ch_2,0,Paid,${key},${B}`]);
    expect(shown).toMatchObject({ layout: { shop: 'Stripe' }, rows: [{ uid: A }, { uid: B }], problems: [] });
  },
);

test.each([
  [
    'Order #,Status,Items sold,Net Sales,UID',
    `1,completed,1,49.10,${A}`,
    `2,completed,1,49,${B}`,
    '1,completed,0,-49,',
    '1,completed,0,-0.10,',
    '2,completed,0,-5,',
  ],
  [
    'order_id,billing_email,status,order_total,refund_items,UID',
    `1,,completed,49,amount:40|reason:;amount:9.00|reason:,${A}`,
    `2,,completed,49,amount:5|reason:,${B}`,
  ],
])('refunds that are listed one by one are added up: %s', async (...lines) => {
  const { rows, skippedRows, warnings } = await preview(lines);
  expect([rows, skippedRows[0]]).toMatchObject([[{ uid: B }], { line: 2, reason: 'refunded' }]);
  expect(warnings).toContain('Line 3: It was partly refunded, and still gets its license.');
});

test.each(['Refunded 3 May', 'Cancelled by customer', 'not yet paid'])(
  'a status of %j gets no license',
  async (status) => {
    expect(await preview(['UID,Status', `${A},${status}`])).toMatchObject({
      toIssue: 0,
      skippedRows: [{ reason: 'unknown-status' }],
    });
  },
);

test.each([
  ['cost nothing', 'transaction_id,origin,total,UID', 'txn_1,web,0'],
  ['paid on delivery', 'order_id,billing_email,status,payment_method,UID', '1,,processing,cod'],
  ['quantity is 3', 'id,Captured,Checkout Line Item Summary,UID', 'ch_1,true,Studio (3)'],
  ['quantity is 2', 'order_id,billing_email,line_item_1,UID', '1,,name:Studio|quantity:2|total:9'],
])('a note says %j', async (note, head, row) => {
  const { toIssue, warnings } = await preview([head, `${row},${A}`]);
  expect([toIssue, warnings.join()]).toEqual([1, expect.stringContaining(note)]);
});

test("an item that holds an edition's name, but not the product's, is noted", async () => {
  const rows = ['Mouse Pad Pro', `${product.appName} Pro`, '(Pro)'].map((item, at) => `#${at},${item},${A}`);
  const { warnings } = await preview(['Name,Lineitem name,UID', ...rows], { mapping: { 'Lineitem name': 'Edition' } });
  expect(warnings.filter((text) => text.includes('does not name'))).toEqual([
    expect.stringMatching(/^Line 2: "Mouse Pad Pro"/),
  ]);
});

test('a sale whose id a spreadsheet has destroyed is not issued again', async () => {
  const shown = await preview(['Purchase ID,Purchase Email,UID', `#NAME?,,${A}`]);
  expect(shown).toMatchObject({ toIssue: 0, problems: [{ line: 2, code: 'bad-cell' }] });
});

test('the result sheet says whom to ask for a missing UID', async () => {
  const sheet =
    'Order Number,First Name (Billing),Last Name (Billing),Email (Billing),UID\n7,Ann,Berg,ann@example.com,';
  const { resultSheet } = await (await testDesk()).batch.run({ product, sheet, out: scratchFolder() }, signing);
  expect(parse(readFileSync(resultSheet), { columns: true, bom: true })).toMatchObject([
    { Status: 'skipped: no-uid', Customer: 'Ann Berg', Email: 'ann@example.com', Order: '7' },
  ]);
});

test('an order whose UID has changed since the last export is noted, and a further UID is not', async () => {
  const [desk, head] = [await testDesk(), 'Name,Financial Status,UID'];
  await desk.batch.run({ product, sheet: `${head}\n#1,paid,${A}`, out: scratchFolder() }, signing);
  const notesOf = async (rows) => (await desk.batch.preview({ product, sheet: `${head}\n${rows}` })).warnings.join();
  expect(await notesOf(`#1,paid,${B}`)).toContain(`its order has one already, for ${A}`);
  expect(await notesOf(`#1,paid,${A}\n#1,paid,${B}`)).not.toContain('revoke');
});

test('an item with two editions is refused as such', async () => {
  const options = { product: { ...product, editions: { Lite: {}, Pro: {} } }, mapping: { 'Lineitem name': 'Edition' } };
  const { problems } = await preview(['Name,Lineitem name,UID', `#1,Lite to Pro,${A}`], options);
  expect(problems[0].message).toContain('names the editions Lite and Pro');
});
