import { openKey } from '@keyseal/licensing/issuing';
import { generateKeyPairSync } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import {
  allEntries,
  licenseFiles,
  onBothDatabases,
  product,
  sheetOf,
  signing,
  testDesk,
  uidOf,
  verify,
} from './support.js';
import { workbook } from './workbook.js';

const [A, B, C] = ['a', 'b', 'c'].map(uidOf);
const resultsOf = ({ resultSheet }) => parse(readFileSync(resultSheet), { columns: true, bom: true });

onBothDatabases((newDesk) => {
  async function setUp() {
    const desk = await testDesk(await newDesk());
    const out = join(scratchFolder(), 'out');
    return { desk, out, run: (sheet, options = signing) => desk.batch.run({ product, sheet, out }, options) };
  }

  test('a sheet gives a license for each row, safely named, and a result sheet', async () => {
    const { out, run } = await setUp();
    const result = await run(`UID,Customer,Edition\n${A},../../CON: <x>,Pro\nvolume,=cmd()|${'長'.repeat(200)},`);
    const [first, second] = resultsOf(result);
    expect(first).toMatchObject({
      Line: '2',
      Status: 'issued',
      File: expect.stringMatching(`^CON-x_${A}_[\\w-]+\\.lic$`),
    });
    expect(second.Customer).toMatch(/^'=cmd/);
    expect(readdirSync(out).sort()).toEqual([first.File, second.File, 'keyseal-results.csv'].sort());
    expect(await verify(readFileSync(join(out, first.File)))).toMatchObject({
      valid: true,
      license: { id: first.Id, fields: { Seats: 5 } },
    });
  });

  test('a bad row or too few seats issues nothing, and asks for no key', async () => {
    const { desk, out, run } = await setUp();
    const key = vi.fn();
    await desk.orders.set({ product: 'Studio', order: 'PO-1', seats: 2 });
    await expect(run(`${sheetOf(2)}\nnonsense,,`, { key })).rejects.toThrow(/^Line 4: .*Nothing was issued/);
    await expect(run(sheetOf(3, 'po-1'), { key })).rejects.toThrow(/^Line 4: Order "PO-1" has too few/);
    expect([key.mock.calls, await allEntries(desk), existsSync(out)]).toEqual([[], [], false]);
  });

  test('a sheet saved in another form, reordered and extended, issues only its new rows', async () => {
    const { desk, run } = await setUp();
    await run(`UID,Customer,Export,Price,Order,Expires\n${A},Müller,true,12.50,007,2031-06-26\n${B},Acme,false,,,`);
    const resaved = [
      ['Expires', 'Price', 'uid', 'Order', 'Export to PDF', 'Customer'],
      [null, null, B, null, null, 'Acme'],
      [null, null, C],
      [{ day: 48025 }, 12.5, A.toLowerCase(), 7, 'ja', 'Müller '],
    ];
    expect(await run(workbook({ Orders: resaved }))).toMatchObject({ issued: 1, alreadyIssued: 2 });
    const grown = { ...product, fields: { ...product.fields, Added: { type: 'integer', default: 3 } } };
    expect(await desk.batch.preview({ product: grown, sheet: `UID\n${C}` })).toMatchObject({ toIssue: 0 });
    expect(await run(`UID,Expires\n${C},2040-01-01`)).toMatchObject({ issued: 1 });
  });

  test('a second run with another key says that the old licenses stay', async () => {
    const { desk, run } = await setUp();
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const pem = privateKey.export({ type: 'pkcs8', format: 'pem' });
    const other = { key: () => openKey(pem) };
    const warnings = [expect.stringMatching(/^2 rows keep .*keyseal upgrade/)];
    await run(sheetOf(2));
    expect(await run(sheetOf(2))).toMatchObject({ warnings: [] });
    expect(await run(sheetOf(2), other)).toMatchObject({ issued: 0, warnings });
    expect(await run(sheetOf(3), other)).toMatchObject({ issued: 1, warnings });
    await desk.keyring.importKey({ file: Buffer.from(pem), products: ['Studio'] });
    expect((await desk.batch.preview({ product, sheet: sheetOf(3) })).warnings).toContainEqual(warnings[0]);
  });

  test('identical rows are a license each', async () => {
    const { out, run } = await setUp();
    const sheet = 'UID,Customer\nvolume,Acme\nvolume,Acme';
    expect(await run(sheet)).toMatchObject({ issued: 2, warnings: [expect.stringMatching(/^Line 3: It repeats/)] });
    expect(await run(`${sheet}\nvolume,Acme`)).toMatchObject({ issued: 1, alreadyIssued: 2 });
    expect(licenseFiles(out)).toHaveLength(3);
  });

  test('a second run mends missing and damaged files without a key, but hands out no revoked license', async () => {
    const { desk, out, run } = await setUp();
    const rows = resultsOf(await run(sheetOf(4)));
    const paths = rows.map(({ File }) => join(out, File));
    const texts = paths.map((path) => readFileSync(path, 'utf8'));
    writeFileSync(paths[0], '');
    [paths[1], paths[2]].forEach((path) => rmSync(path));
    await desk.issuing.revoke({ id: rows[2].Id });
    const again = await run(sheetOf(4), {});
    expect(again).toMatchObject({ issued: 0, alreadyIssued: 4, restored: 2 });
    expect(paths.map((path) => existsSync(path) && readFileSync(path, 'utf8'))).toEqual(texts.with(2, false));
    expect(resultsOf(again)[2]).toMatchObject({ Status: 'revoked', File: '' });
  });

  test('a cancelled run keeps what it did, and two runs at once finish it without doubling', async () => {
    const { desk, out, run } = await setUp();
    const cancel = new AbortController();
    const onProgress = ({ done }) => done > 0 && cancel.abort();
    const first = await run(sheetOf(260), { ...signing, signal: cancel.signal, onProgress });
    expect(first.cancelled).toBe(true);
    expect([licenseFiles(out).length, (await allEntries(desk)).length]).toEqual([first.issued, first.issued]);
    const [one, other] = await Promise.all([run(sheetOf(260)), run(sheetOf(260))]);
    expect([first.issued + one.issued + other.issued, licenseFiles(out).length]).toEqual([260, 260]);
  });
});
