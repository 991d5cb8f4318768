import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { product, testDesk } from './support.js';
import { workbook } from './workbook.js';

const A = '1K3F9QZ-88A2LM-Z0P41C-1B7T5XE';
const SHEET = 'xl/worksheets/sheet1.xml';
const RELS = 'xl/_rels/workbook.xml.rels';
const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const preview = async (sheet, options) => (await testDesk()).batch.preview({ product, sheet, ...options });
const zipOf = (parts) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)])));

/** A workbook of one order after `change`, which gets its parts and a function that edits one. */
function changed(change) {
  const rows = [
    ['UID', 'Customer', 'Export', 'Expires', 'Note'],
    [A, 'Ann', true, { day: 48025 }, 'x'],
  ];
  const parts = Object.fromEntries(
    Object.entries(unzipSync(workbook({ Orders: rows }))).map(([name, bytes]) => [name, strFromU8(bytes)]),
  );
  const edit = (name, from, to) => {
    expect(parts[name]).toMatch(from);
    parts[name] = parts[name].replace(from, to);
  };
  edit(SHEET, 't="inlineStr"><is><t>Ann</t></is>', 't="s"><v>0</v>');
  edit(RELS, '</Rel', `<Relationship Id="t" Type="${RELATION}/sharedStrings" Target="sharedStrings.xml"/></Rel`);
  parts['xl/sharedStrings.xml'] = '<sst><si><t>Ann</t></si></sst>';
  return zipOf(change(edit, parts) ?? parts);
}

const renamed = (parts, rename) => Object.fromEntries(Object.entries(parts).map(([name, xml]) => [rename(name), xml]));
const withNote = (cell) => changed((edit) => edit(SHEET, /<c r="E2".*?<\/c>/, cell));
const withTab = (kind) => (edit) => {
  edit('xl/workbook.xml', '<sheets>', '<sheets><sheet name="Other" sheetId="9" r:id="c"/>');
  edit(RELS, '</Rel', `<Relationship Id="c" Type="${RELATION}/${kind}" Target="other/sheet1.xml"/></Rel`);
};

test.each([
  ['a chart tab', withTab('chartsheet')],
  ['a dialog tab', withTab('dialogsheet')],
  ['a macro module', (edit) => edit('xl/workbook.xml', '<sheets>', '<sheets><sheet name="M" sheetId="9" r:id=""/>')],
  ['cells without a reference', (edit) => edit(SHEET, / r="[A-Z]\d"/g, '')],
  ['rows without a number', (edit) => edit(SHEET, / r="\d"/g, '')],
  ['neither', (edit) => edit(SHEET, / r="\w+"/g, '')],
  ['some references', (edit) => edit(SHEET, / r="[BD]\d"/g, '')],
  ['empty rows at the end', (edit) => edit(SHEET, '</sheetData>', '<row/><row></row><row><c/></row></sheetData>')],
  ['part names in capitals', (_, parts) => renamed(parts, (name) => name.toUpperCase())],
  ['backslashes in part names', (_, parts) => renamed(parts, (name) => name.replaceAll('/', '\\'))],
  ['backslashes in a target', (edit) => edit(RELS, 'worksheets/', '..\\xl\\Worksheets\\')],
  ['an absolute target', (edit) => edit(RELS, '"worksheets/', '"/xl/worksheets/')],
  [
    'its parts in another folder',
    (_, parts) => ({
      ...renamed(parts, (name) => name.replace('xl/', 'book/').replace('workbook.xml', 'main.xml')),
      '_rels/.rels': `<Relationships><Relationship Id="m" Type="${RELATION}/officeDocument" Target="book/main.xml"/></Relationships>`,
    }),
  ],
  ['prefixed elements', (edit) => edit(SHEET, /<(\/?)(?=\w)/g, '<$1x:')],
  ['single quotes', (edit) => edit(SHEET, /"/g, "'")],
  ['a part in UTF-16', (_, parts) => ({ ...parts, [SHEET]: Buffer.from(`\uFEFF${parts[SHEET]}`, 'utf16le') })],
  ['a byte-order mark', (edit) => edit('xl/workbook.xml', /^/, '\uFEFF')],
  ['a boolean as a word', (edit) => edit(SHEET, 't="b"><v>1', 't="b"><v>true')],
  ['no styles', (_, parts) => void delete parts['xl/styles.xml']],
])('a workbook with %s is read', async (_name, change) => {
  expect(await preview(changed(change))).toMatchObject({
    problems: [],
    rows: [{ line: 2, uid: A, customer: 'Ann', expires: '2031-06-26', fields: { Export: true, Note: 'x' } }],
  });
});

test.each([
  '<c t="d"><v>14:30:00</v></c>',
  '<c t="d"><v>T14:30:00.000</v></c>',
  '<c s="1"><v>0.6041666666666666</v></c>',
])('the cell %s is a time of day, and no date', async (cell) => {
  expect((await preview(withNote(cell))).rows[0].fields.Note).toBe('14:30:00');
  const asExpiry = changed((edit) => edit(SHEET, /<c r="D2".*?<\/c>/, cell));
  expect((await preview(asExpiry)).problems).toMatchObject([{ column: 'Expires', code: 'bad-date' }]);
});

test('a moment stored as text keeps its day in any time zone', async () => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  onTestFinished(() => void vi.unstubAllEnvs());
  const sheet = changed((edit) => edit(SHEET, 's="1"><v>48025', 't="d"><v>2031-06-26T00:00:00'));
  expect((await preview(sheet)).rows[0].expires).toBe('2031-06-26');
});

test.each(['<c><f>A1</f></c>', '<c>\n <f>A1</f>\n <v/>\n</c>', "<c t='e'><v>#N/A</v></c>"])(
  'the formula %j is no empty cell',
  async (cell) =>
    expect((await preview(withNote(cell))).problems).toMatchObject([{ column: 'Note', code: 'bad-cell' }]),
);

const ods = (rows) =>
  zipOf({ 'content.xml': `<o:document-content><t:table t:name="Orders">${rows}</t:table></o:document-content>` });
const odsRow = (text, ofRow = '', ofCell = '') =>
  `<t:table-row ${ofRow}><t:table-cell ${ofCell}><x:p>${text}</x:p></t:table-cell></t:table-row>`;

test.each(['ods', 'xlsx'])("LibreOffice's .%s is read, with its groups, comments and formulas", async (ending) => {
  const { rows, problems } = await preview(readFileSync(new URL(`fixtures/libreoffice.${ending}`, import.meta.url)));
  expect(rows).toMatchObject([
    { line: 2, uid: A, customer: 'Müller & 𠮷田', expires: '2031-06-26', fields: { Export: true, Price: '1299.5' } },
    { line: 5, uid: '', customer: 'Two  spaces', expires: null, fields: { Export: false, Note: '14:30:00' } },
  ]);
  expect(problems).toMatchObject([6, 7].map((line) => ({ line, column: 'Expires', code: 'bad-cell' })));
});

test('repeated rows of an .ods are each an order, and a million empty ones are none', async () => {
  const repeated = (text, times) => odsRow(text, `t:number-rows-repeated="${times}"`);
  const { rows } = await preview(ods(odsRow('UID') + repeated('volume', 2) + repeated('', 1_000_000) + odsRow(A)));
  expect(rows.map(({ line }) => line)).toEqual([2, 3, 1_000_004]);
});

function claimingSize(zip, size) {
  const bytes = Buffer.from(zip);
  bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
  return bytes;
}

test.each([
  ['unpacks to 300 MB', () => claimingSize(ods(randomBytes(400_000).toString('hex')), 300e6), 'too-large', /200 MB/],
  [
    'has a value in the far corner',
    () =>
      changed((edit) =>
        edit(SHEET, '</sheetData>', '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'),
      ),
    'too-large',
    /million cells/,
  ],
  [
    'repeats a row without end',
    () => ods(odsRow('x', 't:number-rows-repeated="9999999"')),
    'too-large',
    /million cells/,
  ],
  [
    'repeats a cell without end',
    () => ods(odsRow('x', '', 't:number-columns-repeated="1e9"')),
    'too-large',
    /million cells/,
  ],
  ['repeats a space without end', () => ods(odsRow('<x:s x:c="1e9"/>')), 'too-large', /million cells/],
  [
    'has a row past the last',
    () => changed((edit) => edit(SHEET, 'row r="2"', 'row r="2000000000"')),
    'bad-sheet',
    /not a readable/,
  ],
  ['lacks a worksheet', () => changed(withTab('worksheet')), 'bad-sheet', /not a readable/],
  [
    'is cut off inside',
    () => zipOf({ 'content.xml': `<d><t:table>${odsRow('UID')}${odsRow(A)}` }),
    'bad-sheet',
    /not a readable/,
  ],
  ['is binary', () => zipSync({ 'xl/workbook.bin': strToU8('x') }), 'bad-sheet', /\.xlsb/],
  ['has a password', () => zipOf({ 'META-INF/manifest.xml': '<m:encryption-data/>' }), 'bad-sheet', /password/],
])('a workbook that %s is refused', async (_name, make, code, message) => {
  await expect(preview(make())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test('a merged expiry is refused, and a merged customer is noted', async () => {
  const merged = (range) =>
    changed((edit) =>
      edit(
        SHEET,
        '</sheetData>',
        `<row r="3"><c r="A3" t="str"><v>volume</v></c></row></sheetData><mergeCells><mergeCell ref="${range}"/></mergeCells>`,
      ),
    );
  await expect(preview(merged('D2:D3'))).rejects.toThrow(/Lines 2 to 3 are merged in the column "Expires"/);
  expect((await preview(merged('B2:B3'))).warnings.join()).toContain('merged in the column "Customer"');
  expect((await preview(merged('D3:D4'))).warnings.join()).not.toContain('merged');

  const pair = (first, second, span = '') =>
    odsRow(first).replace('</t:table-row>', `<t:table-cell ${span}><x:p>${second}</x:p></t:table-cell>$&`);
  const rows = pair('UID', 'Expires') + pair(A, '2031-06-26', 't:number-rows-spanned="2"') + odsRow('volume');
  await expect(preview(ods(rows))).rejects.toThrow(/Lines 2 to 3 are merged/);
});
