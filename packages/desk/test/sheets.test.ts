import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDate, readDateTime } from '../src/sheets/dates.js';
import { readNumber } from '../src/sheets/numbers.js';
import { csvLine } from '../src/sheets/write.js';
import { machine, product, testDesk, uidOf } from './support.js';
import { workbook } from './workbook.js';

const [A, B] = [uidOf('a'), uidOf('b')];
const CLEAN = `UID,Customer,Export,Price,Expires\n${A},"Müller, Söhne",true,1299.5,2031-06-26\n${B},Acme,false,0,\n`;
const SEMICOLONS = `Orders, June;;;\r\n;;\r\n uid ;CUSTOMER;Export to PDF;price;Expiry date\r\n${A.toLowerCase()};Müller, Söhne;WAHR;1.299,5 €;26.06.2031\r\n;;;\r\n${B};Acme;Nein;0;never`;
const TABS = SEMICOLONS.replaceAll(';', '\t');
const ORDERS = [
  ['June'],
  [],
  ['UID', 'Customer', 'Export', 'Price', 'Expires'],
  [A, 'Müller, Söhne', true, 1299.5, { day: 48025 }],
  [B, 'Acme', false, 0],
];

const preview = async (sheet, options) => (await testDesk()).batch.preview({ product, sheet, ...options });
const meaning = ({ rows, problems }) => ({ problems, rows: rows.map(({ line, ...row }) => row) });

test.each([
  ['a byte-order mark', Buffer.from(`\uFEFF${CLEAN}`)],
  ['bare carriage returns', CLEAN.replaceAll('\n', '\r')],
  ['spaces after commas', CLEAN.replace(/,(?! )/g, ', ')],
  ['a title, empty rows and German values in Windows-1252', Buffer.from(SEMICOLONS.replace('€', '\x80'), 'latin1')],
  ['tabs in UTF-16', Buffer.from(`\uFEFF${TABS}`, 'utf16le')],
  ['a sep= line', `sep=~\n${SEMICOLONS.replaceAll(';', '~')}`],
  ['repeated titles', CLEAN.replace(`\n${B}`, `\n${CLEAN.split('\n')[0]}\n${B}`)],
  ['decomposed accents', CLEAN.normalize('NFD')],
  ['a workbook with a sheet of notes', workbook({ Notes: [['Read me']], Orders: ORDERS })],
])('a sheet with %s reads like a clean one', async (_name, sheet) => {
  const clean = meaning(await preview(CLEAN));
  expect(clean.rows[0]).toMatchObject({
    uid: A,
    customer: 'Müller, Söhne',
    expires: '2031-06-26',
    fields: { Export: true, Price: '1299.5' },
  });
  expect(meaning(await preview(sheet))).toEqual(clean);
});

test('every bad row is named by its line and column', async () => {
  const rows = [
    `${A},"Two\r\nlines",,`,
    '',
    'NOT A UID,,,',
    `${A},,maybe,`,
    `${A},,,01/02/2031`,
    ',Nobody,,',
    `${A},Müller, Söhne,,2031-01-01`,
  ];
  const { problems } = await preview(['UID,Customer,Export,Expires', ...rows].join('\r\n'));
  expect(problems).toMatchObject([
    { line: 5, code: 'bad-uid' },
    { line: 6, column: 'Export', code: 'bad-field-value' },
    {
      line: 7,
      code: 'ambiguous-date',
      message: expect.stringMatching(/^Line 7, column "Expires".*"01\/02\/2031".*date order/),
    },
    { line: 8, code: 'bad-uid' },
    { line: 9, code: 'bad-row' },
  ]);
  expect((await preview(workbook({ Orders: [[], ['UID'], [], ['x']] }))).problems).toMatchObject([{ line: 4 }]);
});

test("a workbook's failed formula is no empty cell, which would never expire", async () => {
  const { problems } = await preview(
    workbook({
      Orders: [
        ['UID', 'Expires', 'Customer'],
        [A, { error: '#N/A' }, 'x'],
        [A, { formula: 'TODAY()+365' }, 'x'],
        [A, null, { error: '#REF!' }],
      ],
    }),
  );
  expect(problems.map(({ line }) => line)).toEqual([2, 3, 4]);
});

test.each([
  ['', 'bad-sheet', /is empty/],
  ['Name,Mail\nx,y', 'bad-sheet', /no column titled UID/],
  [`UID,Customer\n${A},x\n${B},"open\n`, 'bad-sheet', /Line 3/],
  [`UID,Expirse\n${A},2031-01-01`, 'bad-column', /"Expirse".*Expires/],
  [`UID,Export,Export to PDF\n${A},1,0`, 'bad-column', /both give Export/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'bad-sheet', /\.xls/],
  [workbook({ Orders: ORDERS }).subarray(0, 300), 'bad-sheet', /not a readable/],
  [workbook({ May: ORDERS, June: ORDERS }), 'ambiguous-worksheet', /"May", "June"/],
])('a sheet that cannot be read says why (%#)', async (sheet, code, message) => {
  await expect(preview(sheet)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test('options settle what a sheet leaves open', async () => {
  const cyrillic = Buffer.concat([Buffer.from(`UID,Customer\n${A},`), Buffer.from('c8e2e0edeee2', 'hex')]);
  await expect(preview(cyrillic)).rejects.toMatchObject({ code: 'ambiguous-encoding' });
  expect((await preview(cyrillic, { encoding: 'windows-1251' })).rows[0].customer).toBe('Иванов');
  const open = `UID,Expires,Seats,Notes,Colour\n${A},01/02/2031,1.000,x,red`;
  const settled = await preview(open, { dateOrder: 'mdy', decimalMark: ',', ignoreColumns: ['Notes'] });
  expect(settled.rows[0]).toMatchObject({ expires: '2031-01-02', fields: { Seats: 1000 } });
  expect(settled.warnings.filter((warning) => warning.includes('column'))).toEqual([
    expect.stringContaining('"Colour"'),
  ]);
  expect((await preview(workbook({ May: [['UID']], June: ORDERS }), { worksheet: 'june' })).total).toBe(2);
});

test('a field and a built-in column of one name are both filled, and UID takes a request or "volume"', async () => {
  const fields = { Customer: { type: 'string' }, Edition: { type: 'enum', values: ['Basic', 'Pro'] } };
  const request = (await machine('a').request()).replace(/.{60}/g, '$&\n');
  const { rows, columns } = await preview(`UID,customer,Edition\n"${request}",Acme,pro\nVolume,Zed,`, {
    product: { appName: 'Studio', licenseClass: 'L', fields },
  });
  expect(rows).toMatchObject([{ uid: A, customer: 'Acme', fields: { Customer: 'Acme', Edition: 'Pro' } }, { uid: '' }]);
  expect(columns[1]).toEqual({ title: 'customer', fills: ['Customer'] });
});

test.each([
  ...[
    '2031/6/26',
    '26.06.2031',
    '26/06/2031',
    '6/26/2031',
    '6/26/31',
    '26-Jun-31',
    'June 26th, 2031',
    '26. Juni 2031',
    '26 juin 2031',
  ],
  ...[
    '26 de junio de 2031',
    '26 июня 2031 г.',
    'Thursday, June 26, 2031',
    '2031年6月26日',
    '2031. 6. 26.',
    '２０３１－０６－２６',
    '20310626',
    'Donnerstag, 26. Juni 2031',
    'Do, 26.06.2031',
    'Thurs 26 Jun 2031',
    'quinta-feira, 26 de junho de 2031',
    '26 Haziran 2031 Perşembe',
    '2031年6月26日木曜日',
  ],
  ...['48025', '48025.75', '2031-06-26 00:00:00', '6/26/2031 12:00:00 AM', '2031-06-26T23:30:00-08:00'],
])('%s is 26 June 2031', (text) => expect(readDate(text, {})).toBe('2031-06-26'));

test('a date that may be two days, or none, is refused', () => {
  const codeOf = (text, rules = {}) => {
    try {
      return readDate(text, rules);
    } catch (error) {
      return error.code;
    }
  };
  for (const text of ['01/02/2031', '01.02.2031', '01/02/31']) expect(codeOf(text)).toBe('ambiguous-date');
  for (const text of [
    '2031-02-30',
    '2031',
    '365',
    'June 2031',
    '1 Foo 2031',
    '#N/A',
    '31/04/27',
    '30.02.27',
    '27年6月26日',
  ])
    expect(codeOf(text)).toBe('bad-date');
  expect(codeOf('01.02.2031', { dottedIsDayFirst: true })).toBe('2031-02-01');
  expect(codeOf('6/26/2031', { dateOrder: 'dmy' })).toBe('bad-date');
  expect(codeOf('15/07/31')).toBe('2031-07-15');
  expect(codeOf('31/04/27', { dateOrder: 'ymd' })).toBe('2031-04-27');
  expect(codeOf('mar. 4 mar 2031')).toBe('2031-03-04');
  expect(codeOf('05/05/2031')).toBe('2031-05-05');
  expect(readDateTime('6/26/2031 2:30 PM', {})).toBe('2031-06-26T14:30:00');
});

test('numbers are read in either convention, unless both fit', () => {
  for (const text of ['1299.50', '1299,50', '1,299.50', '1.299,50', '1\u202f299,50', "1'299.50", '$1,299.50']) {
    expect(readNumber(text)).toBe('1299.50');
  }
  expect(['0,125', '1.000.000', '−5'].map((text) => readNumber(text))).toEqual(['0.125', '1000000', '-5']);
  for (const text of ['1.234', '1,234']) expect(() => readNumber(text)).toThrow(/ambiguous/);
  expect(['1.299500e+03', '1E-07', '1.23457E+11'].map((text) => readNumber(text))).toEqual([
    '1299.5',
    '0.0000001',
    '1.23457E+11',
  ]);
  expect(readNumber('1,234', '.')).toBe('1234');
});

test('no written cell is a formula, whichever separator a spreadsheet expects', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@,;\t\r\n" a1＝') });
  fc.assert(
    fc.property(fc.array(text, { minLength: 2, maxLength: 4 }), (cells) => {
      const line = csvLine(cells);
      const [read] = parse(line, { record_delimiter: '\r\n' });
      expect(read.map((cell) => cell.replaceAll("'", ''))).toEqual(cells);
      for (const cell of [...read, ...line.split(/[,;\t\r\n]/)]) {
        if (!/^-1+$/.test(cell)) expect(cell).not.toMatch(/^[\s"]*[=+\-@＝]/);
      }
    }),
  );
});
