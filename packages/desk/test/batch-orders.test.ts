import { addDays, localDate } from '@keyseal/licensing';
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { allEntries, issue, machine, onBothDatabases, product, sheetOf, signing, testDesk, uidOf } from './support.js';

const [A, B] = ['a', 'b'].map(uidOf);
const PO1 = { product: 'Studio', order: 'PO-1' };
const statusesOf = ({ resultSheet }) =>
  parse(readFileSync(resultSheet), { columns: true, bom: true }).map(({ Status }) => Status);

async function setUp(options) {
  const desk = await testDesk(options);
  const out = scratchFolder();
  return {
    desk,
    run: (sheet, input, options = signing) => desk.batch.run({ product, sheet, out, ...input }, options),
    preview: (sheet, input) => desk.batch.preview({ product, sheet, ...input }),
  };
}

onBothDatabases((newDesk) => {
  test('a sheet without UIDs makes orders, needs no key, and changes none when it is run again', async () => {
    const { desk, run, preview } = await setUp(await newDesk());
    const sheet = `Order,Customer,Email,Edition,Quantity,Expires,Days\nPO-1,Ann,ann@example.com,pro,3,2099-01-02,\nPO-2,Bo,,Basic,,,30`;
    expect(await preview(sheet)).toMatchObject({ toIssue: 0, warnings: [], orders: { toCreate: 2, existing: 0 } });
    expect((await desk.orders.search()).orders).toEqual([]);
    const onSold = vi.fn();
    expect(await run(sheet, {}, { onSold })).toMatchObject({ issued: 0, orders: { created: 2, existing: 0 } });
    expect(onSold).toHaveBeenCalledWith({ order: PO1 });
    expect(await desk.orders.find(PO1)).toMatchObject({
      ...{ customer: 'Ann', email: 'ann@example.com', edition: 'Pro', seats: 3, expires: '2099-01-02' },
    });
    expect(await desk.orders.find({ ...PO1, order: 'PO-2' })).toMatchObject({ seats: 1, length: { days: 30 } });

    await desk.orders.set({ ...PO1, seats: 9 });
    await desk.orders.refund(PO1);
    await desk.orders.rename({ ...PO1, order: 'PO-2', to: 'PO-20' });
    const again = await run(sheet, {}, {});
    expect(again).toMatchObject({
      orders: { created: 0, existing: 2 },
      warnings: [expect.stringContaining('9 seats')],
    });
    expect(statusesOf(again)).toEqual(['order refunded', 'order exists']);
    expect((await desk.orders.search()).orders).toHaveLength(2);
  });

  test('rows with a UID fill in from their order, which the same sheet may make, and start its length', async () => {
    const { desk, run, preview } = await setUp(await newDesk());
    const sheet = `UID,Order,Customer,Edition,Computers,Days\n${A},po-1,,,,\n,PO-1,Ann,Pro,2,30\n${B},PO-1,,,,`;
    expect((await preview(`${sheet}\n${uidOf('c')},PO-1,,,,`)).problems).toMatchObject([{ line: 5, code: 'no-seats' }]);
    expect(statusesOf(await run(sheet))).toEqual(['issued', 'order created', 'issued']);
    const expires = addDays(localDate(new Date()), 30);
    const license = { customer: 'Ann', edition: 'Pro', order: 'PO-1', expires, fields: { Export: true } };
    expect(await allEntries(desk)).toMatchObject([license, license]);
    expect(await desk.orders.show(PO1)).toMatchObject({
      expires,
      machines: [{ outdated: false }, { outdated: false }],
    });
    await desk.orders.end(PO1);
    expect(await run(sheet)).toMatchObject({ issued: 0, alreadyIssued: 2, orders: { existing: 1 } });
    await expect(run(`UID,Order\n${uidOf('c')},PO-1`)).rejects.toThrow(/^Line 2: Order "PO-1" has ended/);
    const shop = await preview(`Name,Financial Status,UID\nPO-1,paid,${uidOf('c')}\n#2,paid,${A}`);
    expect(shop).toMatchObject({ toIssue: 1, problems: [], skippedRows: [{ line: 2, reason: 'cancelled' }] });
  });

  test('the same computer never takes a second seat of an order, within a sheet or across sheets', async () => {
    const { desk, run, preview } = await setUp(await newDesk());
    await desk.orders.set({ ...PO1, product, seats: 2 });
    const request = await machine('a').request();
    const first = await issue(desk, { request, order: 'PO-1', edition: 'Basic' });
    const sheet = `UID,Order\n${A},PO-1\n${B},PO-1\n${B.toLowerCase()},po-1`;
    expect(statusesOf(await run(sheet))).toEqual(['already issued', 'issued', 'skipped: same-computer']);
    expect(await run(sheet)).toMatchObject({ issued: 0, skipped: 1 });

    const upgrade = `UID,Order,Edition\n${A},PO-1,Pro`;
    expect((await preview(`${upgrade}\n"${request}",PO-1,Basic\n`)).toIssue).toBe(1);
    expect((await preview(`UID,Order,Edition\n${A},PO-9,Pro\n"${request}",PO-9,Basic`)).problems).toMatchObject([
      { code: 'same-computer' },
    ]);
    expect(await run(upgrade)).toMatchObject({ issued: 1, warnings: [expect.stringContaining('keeps its seat')] });
    const { used, machines } = await desk.orders.show(PO1);
    expect(used).toBe(2);
    const { license } = machines.find(({ uid }) => uid === A);
    expect(license).toMatchObject({ edition: 'Pro', replaces: first.entry.id, fromRequest: true });
    await desk.issuing.revoke({ id: license.id });
    await expect(run(`UID,Order,Expires\n${A},PO-1,2099-01-01`)).rejects.toThrow('is revoked');
  });

  test('a computer that gets its seat elsewhere during the run does not get another', async () => {
    const { desk, run } = await setUp(await newDesk());
    const key = async () => (await issue(desk, { order: 'PO-1', uid: uidOf(1) }), signing.key());
    await expect(run(sheetOf(2, 'PO-1'), {}, { key })).rejects.toMatchObject({ code: 'order-changed' });
    expect(await run(sheetOf(2, 'PO-1'))).toMatchObject({ issued: 1, alreadyIssued: 1 });
    expect(await desk.orders.find(PO1)).toMatchObject({ used: 2 });
  });
});

test('rows without a number make the same orders each time, and a doubt stops the run', async () => {
  const { run, preview } = await setUp();
  const sheet = 'Customer,Email,Seats\nAnn,ann@example.com,2\nAnn,ann@example.com,2';
  expect(await run(sheet)).toMatchObject({ orders: { created: 2 } });
  expect(await run(sheet.replaceAll('Ann,', 'Ann Berg,'))).toMatchObject({ orders: { created: 0, existing: 2 } });
  await expect(run(sheet.replace(',2', ',5'))).rejects.toThrow('For a further purchase, give the row an Order.');
  const bad = 'Order,Email,Quantity\n1,a@example,com,1\n2,nobody,1\n3,,0\n4,,1\n4,,1\n,,1';
  expect((await preview(bad)).problems.map(({ line, code }) => `${line} ${code}`)).toEqual([
    ...['2 bad-row', '3 bad-email', '4 bad-cell', '6 bad-order', '7 bad-order'],
  ]);
  await expect(preview(`Order,Customer,Box\n1,Ann,${A}`)).rejects.toThrow('map that column to UID');
});

test("a shop's export makes an order of each paid sale that has no UID", async () => {
  const { desk, run, preview } = await setUp();
  const titles = 'Name,Financial Status,Email,Lineitem name,Lineitem quantity';
  const rows = ['#1,paid,a@example.com,Studio Pro,4', '#1,,,Mouse pad,1', '#2,refunded,b@example.com,Studio Pro,1'];
  const sheet = [titles, ...rows].join('\n');
  const result = await run(sheet, { mapping: { 'Lineitem name': 'Edition' } });
  expect(statusesOf(result)).toEqual(['order created', 'skipped: other-item', 'skipped: refunded']);
  expect((await desk.orders.search()).orders).toMatchObject([{ order: '#1', seats: 4, edition: 'Pro' }]);
  expect((await preview(sheet.replace('paid', 'refunded'))).warnings.join()).toContain('the order #1 is in force');

  const mixed = `${titles},UID\n#3,paid,c@example.com,Studio Pro,1,${A}\n#4,paid,d@example.com,Studio Pro,2,`;
  expect(await run(mixed)).toMatchObject({ issued: 1, skipped: 1, orders: { created: 1 } });
  expect(await run(mixed + B)).toMatchObject({ issued: 1, alreadyIssued: 1 });
  expect(await desk.orders.find({ ...PO1, order: '#4' })).toMatchObject({ seats: 2, used: 1 });
});

test('"never" is for ever, and an empty expiry takes the term of the edition', async () => {
  const { preview } = await setUp();
  const yearly = { product: { ...product, editionTerms: { Pro: { days: 10 } } } };
  const shown = await preview(`UID,Order,Edition,Expires\n${A},,Pro,never\n${B},,Pro,\n,1,Pro,never\n,2,Pro,`, yearly);
  expect(shown.rows.map(({ expires }) => expires)).toEqual([null, addDays(localDate(new Date()), 10)]);
  expect(shown.orders.rows.map(({ length }) => length)).toEqual([undefined, { days: 10 }]);
});

test('a row for an order that only a license has named says how they differ, and how to follow the row', async () => {
  const { desk, preview } = await setUp();
  await issue(desk, { order: 'S 1' });
  const { warnings } = await preview('Order,Customer,Edition,Computers,Expires\nS 1,Ann,Pro,3,2090-01-15');
  expect(warnings).toEqual([
    'Line 2: Order "S 1" was made by a license that named it. It has no seat limit (the row: 3), no edition (the row: Pro) and no expiry (the row: 2090-01-15). A sheet never changes an order. If the row is right, edit the order, or run: keyseal order set "S 1" --product Studio --seats 3 --edition Pro --expires 2090-01-15',
  ]);
});
