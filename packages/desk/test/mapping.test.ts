import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { allEntries, onBothDatabases, product, signing, testDesk } from './support.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const A = '1K3F9QZ-88A2LM-Z0P41C-1B7T5XE';
const SHEET = `June\nCode;Name;Kunde;Päättyy;;Plätze\n${A};Ann Berg;Reseller;2099-01-02;yes;3\n`;
const MAPPING = { code: 'uid', Name: 'Customer', Päättyy: 'Expires', 'Column 5': 'Export to PDF', Plätze: 'Seats' };
const ROW = { uid: A, customer: 'Ann Berg', expires: '2099-01-02', fields: { Export: true, Seats: 3 } };

test('a sheet that is refused still shows its columns', async () => {
  const { batch } = await testDesk();
  await expect(batch.preview({ product, sheet: SHEET })).rejects.toThrow(/map that column to UID/);
  const { columns, targets } = await batch.layout({ product, sheet: SHEET });
  expect(columns.map(({ title }) => title)).toEqual(['Code', 'Name', 'Kunde', 'Päättyy', 'Column 5', 'Plätze']);
  expect(columns[2]).toEqual({ title: 'Kunde', sample: 'Reseller', fills: ['Customer'], automatic: ['Customer'] });
  expect(targets).toEqual(expect.arrayContaining(['UID', 'Payment status', 'Seats']));
});

test('any column can be mapped, which is remembered for that product and kind of sheet until it is undone', async () => {
  const home = scratchFolder();
  const preview = async (input) => (await testDesk({ home })).batch.preview({ product, sheet: SHEET, ...input });
  expect((await preview({ mapping: MAPPING })).rows).toMatchObject([ROW]);
  const { rows, warnings } = await preview();
  expect(rows).toMatchObject([ROW]);
  expect(warnings.slice(0, 2)).toEqual([
    expect.stringMatching(/^As you chose before, "code" gives UID, "Name" gives Customer/),
    'The column "Kunde" is ignored: "Name" takes its place.',
  ]);
  await expect(preview({ product: { ...product, appName: 'Other' } })).rejects.toThrow(/no column titled UID/);
  const shopify = await preview({ sheet: `Name,Financial Status,UID\n#1,paid,${A}` });
  expect(shopify.rows).toMatchObject([{ order: '#1', customer: '' }]);
  expect((await preview({ ignoreColumns: ['Plätze'] })).rows[0].fields.Seats).toBe(0);
  await preview({ mapping: { name: 'auto', 'Column 5': 'ignore' } });
  expect((await preview()).rows).toMatchObject([{ customer: 'Reseller', fields: { Export: false, Seats: 3 } }]);
});

test('the parts of a name, and the signs of payment, can be mapped too', async () => {
  const { batch } = await testDesk();
  const sheet = `UID,Suku,Etu,Maksettu,Palautus\n${A},Berg,Ann,kyllä,\n${A},,,ei,\n${A},,,kyllä,2026-01-05`;
  const mapping = { Etu: 'First name', Suku: 'Last name', Maksettu: 'Payment status', Palautus: 'Refunded' };
  expect(await batch.preview({ product, sheet, mapping })).toMatchObject({
    rows: [{ customer: 'Ann Berg' }],
    skippedRows: [{ reason: 'unpaid' }, { reason: 'refunded' }],
  });
});

test('a field that comes to stand for a term issues nobody twice, and lasts through its last day', async () => {
  const { batch } = await testDesk();
  const studio = (ends, owner) => ({
    appName: 'Studio',
    licenseClass: 'L',
    fields: { Ends: { type: 'datetime', ...ends }, Owner: { type: 'string', ...owner } },
  });
  const sheet = `UID,Ends,Owner,Buyer Name\n${A},2099-01-02,Acme,Ann`;
  await batch.run({ product: studio(), sheet, out: scratchFolder() }, signing);
  const product = studio({ term: 'expires' }, { term: 'customer' });
  expect((await batch.preview({ product, sheet: `${sheet}\nvolume,never,Zed,Bo` })).rows).toMatchObject([
    { alreadyIssued: true, customer: 'Acme', expires: '2099-01-02', fields: { Ends: '2099-01-02T23:59:59' } },
    { alreadyIssued: false, expires: null },
  ]);
});

test.each([
  [{ Code: 'Colour' }, /"Code" cannot fill "Colour". Map it to one of UID, /],
  [{ Code: 'UID', Nmae: 'Customer' }, /no column "Nmae"/],
])('a wrong mapping is refused, and not remembered (%#)', async (mapping, message) => {
  const { batch } = await testDesk();
  await expect(batch.preview({ product, sheet: SHEET, mapping })).rejects.toThrow(message);
  expect((await batch.layout({ product, sheet: SHEET })).columns.filter(({ chosen }) => chosen)).toEqual([]);
});

test('mappings of version 1 open, and a damaged or newer file is refused', async () => {
  const { batch, home } = await testDesk();
  const path = join(home, 'columns.json');
  copyFileSync(join(FIXTURES, 'columns-v1.json'), path);
  expect((await batch.preview({ product, sheet: SHEET })).rows).toMatchObject([ROW]);
  for (const [version, code] of [
    [1, 'file-damaged'],
    [2, 'newer-format'],
  ]) {
    writeFileSync(path, JSON.stringify({ format: 'keyseal-columns', version, mappings: [null] }));
    await expect(batch.preview({ product, sheet: SHEET })).rejects.toMatchObject({ code });
  }
});

onBothDatabases((newDesk) => {
  test('changing the mapping issues nobody twice', async () => {
    const desk = await testDesk(await newDesk());
    const run = (sheet, mapping) => desk.batch.run({ product, sheet, mapping, out: scratchFolder() }, signing);
    const own = 'UID,Who,Firm\nvolume,Ann,Acme\nvolume,Bo,Acme';
    expect(await run(own, { Who: 'Customer' })).toMatchObject({ issued: 2 });
    expect(await run(`${own}\nvolume,Cy,Acme`, { Firm: 'Customer' })).toMatchObject({ issued: 1, alreadyIssued: 2 });
    const undone = await run(`${own}\nvolume,Cy,Acme`, { Who: 'auto', Firm: 'auto' });
    expect(undone).toMatchObject({ issued: 0, alreadyIssued: 3 });
    expect(undone.warnings).toContainEqual(expect.stringMatching(/^3 rows keep .*read differently/));
    const shopify = readFileSync(join(FIXTURES, 'shops/shopify.csv'));
    expect(await run(shopify)).toMatchObject({ issued: 2 });
    expect(await run(shopify, { 'Lineitem name': 'Edition' })).toMatchObject({ issued: 0, alreadyIssued: 2 });
  });

  // The backup was written by release 0.1, after it had run these sheets.
  async function released() {
    const desk = await testDesk(await newDesk());
    await desk.archive.restore(join(FIXTURES, 'release-0.1/desk.backup'));
    return desk;
  }

  test.each([
    ['release-0.1/shopify.csv', 1, 1],
    ['release-0.1/own.csv', 2, 0, { Kontakt: 'Customer', 'Order number': 'Order' }],
    ['release-0.1/own.csv', 2, 0, { 'Order ID': 'ignore' }],
    ['release-0.1/moment.xlsx', 1, 0],
    ['shops/woocommerce.csv', 2, 5],
    ['shops/paddle-classic.csv', 2, 2],
    ['shops/woocommerce-analytics.csv', 2, 1],
  ])('%s, which release 0.1 ran, is recognised (%#)', async (name, alreadyIssued, toRevoke, mapping) => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    onTestFinished(() => void vi.unstubAllEnvs());
    const [desk, sheet] = [await released(), readFileSync(join(FIXTURES, name))];
    const result = await desk.batch.run({ product, sheet, mapping, out: scratchFolder() }, signing);
    expect(result).toMatchObject({ issued: 0, alreadyIssued, restored: alreadyIssued });
    expect(result.warnings.filter((text) => text.includes('keyseal revoke'))).toHaveLength(toRevoke);
    expect(await allEntries(desk)).toHaveLength(21);
  });

  test('a later purchase by the same buyer is not taken for the one that release 0.1 issued', async () => {
    const desk = await released();
    vi.useFakeTimers({ toFake: ['Date'], now: new Date('2040-02-01') });
    onTestFinished(() => void vi.useRealTimers());
    const sheet = `Name,Email,Financial Status,Created at,UID\n#2050,ann@example.com,paid,2040-01-05,${A}`;
    expect(await desk.batch.preview({ product, sheet })).toMatchObject({ toIssue: 1 });
  });
});
