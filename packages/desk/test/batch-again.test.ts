import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import {
  allEntries,
  key,
  licenseFiles,
  onBothDatabases,
  product,
  sheetOf,
  signing,
  testDesk,
  uidOf,
} from './support.js';

const [A, B] = ['a', 'b'].map(uidOf);
const SHEET = `UID,Customer,Order,Edition,Cloud\n${A},Ann,PO-1,Pro,yes\n${B},Bo,,Basic,no\nvolume,City,PO-3,,yes\nvolume,City,PO-3,,yes`;
const withFields = (fields) => ({ ...product, fields: { ...product.fields, ...fields } });

async function firstRun(desk) {
  const out = scratchFolder();
  await desk.batch.run({ product, sheet: SHEET, out }, signing);
  return licenseFiles(out).map((name) => ({ name, content: readFileSync(join(out, name)) }));
}

onBothDatabases((newDesk) => {
  test('after an import of its files, a sheet is recognised and its licenses join their orders', async () => {
    const desk = await testDesk(await newDesk());
    await desk.archive.importLicenses({
      product,
      files: await firstRun(await testDesk()),
      certificates: [key.publicKey],
    });
    const changed = { ...product, editions: { ...product.editions, Pro: { Export: true, Seats: 9 } } };
    const input = { product: changed, sheet: SHEET };
    expect((await desk.batch.preview(input)).problems).toMatchObject([
      { line: 2, code: 'maybe-issued', message: expect.stringContaining('the same but for Seats') },
    ]);
    expect(await desk.batch.preview({ ...input, issueAnyway: true })).toMatchObject({ toIssue: 1, problems: [] });

    const out = scratchFolder();
    expect(await desk.batch.run({ product, sheet: SHEET, out })).toMatchObject({ alreadyIssued: 4, restored: 4 });
    expect(await desk.orders.find({ product: 'Studio', order: 'PO-1' })).toMatchObject({ used: 1, customer: 'Ann' });
    expect(await allEntries(desk, { search: 'po-3' })).toHaveLength(2);
    const more = `${SHEET}\nvolume,City,PO-3,,yes\n${A},Ann,PO-9,Pro,yes`;
    expect(await desk.batch.run({ product, sheet: more, out }, signing)).toMatchObject({ issued: 2 });
  });
});

test.each([
  ['a new field', withFields({ Cloud: { type: 'boolean' } }), SHEET, /from before the product had Cloud/],
  ['a new field of text', withFields({ Cloud: { type: 'string', optional: true } }), SHEET, /had Cloud/],
  ['a term for the edition', { ...product, editionTerms: { Pro: { days: 30 } } }, SHEET, /^/],
  [
    'a renamed edition',
    { ...product, editions: { Basic: product.editions.Basic, Max: product.editions.Pro } },
    SHEET.replace('Pro', 'Max'),
    /says the same/,
  ],
  ['a new column', product, SHEET.replace('Cloud', 'Email').replaceAll(/yes|no$/gm, 'a@example.com'), /says the same/],
])('a sheet is recognised after %s', async (_, changed, sheet, note) => {
  const desk = await testDesk();
  await firstRun(desk);
  const { toIssue, problems, warnings } = await desk.batch.preview({ product: changed, sheet });
  expect([toIssue, problems, warnings.join()]).toEqual([0, [], expect.stringMatching(note)]);
});

test('a sheet is recognised after a field was removed', async () => {
  const desk = await testDesk();
  await desk.batch.run(
    { product: withFields({ Cloud: { type: 'boolean' } }), sheet: SHEET, out: scratchFolder() },
    signing,
  );
  expect(await desk.batch.preview({ product, sheet: SHEET })).toMatchObject({ toIssue: 0, problems: [] });
});

test.each([
  [SHEET.replace('Bo,', 'Bob,'), "the customer's name or address"],
  [SHEET.replace('Bo,', 'Bo,PO-2'), 'its order'],
])('a row that is nearly an issued one stops the run, and says why', async (sheet, why) => {
  const desk = await testDesk();
  await firstRun(desk);
  await expect(desk.batch.run({ product, sheet, out: scratchFolder() }, signing)).rejects.toThrow(`but for ${why}.`);
});

test('a run that did not get to its end is remembered until one does', async () => {
  const desk = await testDesk();
  const input = { product, sheet: sheetOf(201), out: scratchFolder(), name: 'june.csv' };
  const cancel = new AbortController();
  let meanwhile;
  const onProgress = ({ done }) => (done > 0 ? cancel.abort() : (meanwhile = desk.batch.unfinished()));
  await desk.batch.run(input, { ...signing, signal: cancel.signal, onProgress });
  expect(await meanwhile).toEqual([]);
  expect(await (await testDesk({ home: desk.home })).batch.unfinished()).toMatchObject([
    { name: 'june.csv', product: 'Studio', out: input.out },
  ]);
  await desk.batch.run({ ...input, out: scratchFolder() }, signing);
  expect(await desk.batch.unfinished()).toEqual([]);
});
