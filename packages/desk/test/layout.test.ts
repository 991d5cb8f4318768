import { expect, test } from 'vitest';
import { product, testDesk, uidOf } from './support.js';
import { workbook } from './workbook.js';

const [A, B] = [uidOf('a'), uidOf('b')];
const preview = async (sheet, options) => (await testDesk()).batch.preview({ product, sheet, ...options });

test.each([
  ['UID,Customer\nA-B-C-D,First\n\nUID,Customer,Expires\nE-F-G-H,Second,2031-06-26', /^Line 2 .*line 4/],
  [`UID\nvolume\nUID,Customer\n${B},Second`, /^Line 2 .*line 3/],
  [`${A},First\nUID,Customer\n${B},Second`, /^Line 1 .*line 2/],
])('an order above the titles is refused (%#)', async (sheet, message) => {
  await expect(preview(sheet)).rejects.toThrow(message);
});

test.each(['1', 'true'])('a workbook with date1904="%s" counts its days from 1904', async (flag) => {
  const sheet = workbook(
    {
      Orders: [
        ['UID', 'Expires'],
        [A, { day: 48025 - 1462 }],
      ],
    },
    `date1904="${flag}"`,
  );
  expect((await preview(sheet)).rows[0].expires).toBe('2031-06-26');
});

test.each([
  'Ablaufdatum,Kunde,E-Mail,Bestellnummer',
  'Exp. date,Client,Courriel,Commande',
  'License expires,Cliente,Correo,Pedido',
  '到期日,客户,邮箱,订单号',
])('the titles %s are known', async (titles) => {
  expect((await preview(`UID,${titles}\n${A},2031-06-26,Acme,a@b.example,7`)).rows).toMatchObject([
    { expires: '2031-06-26', customer: 'Acme', email: 'a@b.example', order: '7' },
  ]);
});

test.each([
  ['Subscription ends', ''],
  ['Vertragsablauf', 'soon'],
  ['Päättyy', '01.02.2099'],
])('without Expires, a column %s of "%s" is refused until it is ignored', async (title, value) => {
  const sheet = `UID,${title}\n${A},${value}`;
  await expect(preview(sheet)).rejects.toThrow(`"${title}" is unknown, and looks like an expiry`);
  expect((await preview(sheet, { ignoreColumns: [title] })).toIssue).toBe(1);
  expect((await preview(`Expires,UID,${title}\n,${A},${value}`)).toIssue).toBe(1);
});

test('harmless columns are ignored with a note', async () => {
  const sheet = `UID,Machine ID,Version,Edition,Bought,ZIP,End user,\n${A},PC-7,1.2.30,Gold,2020-01-01,90210,Ann,\n`;
  const { rows, warnings } = await preview(sheet, { product: { ...product, editions: undefined } });
  expect(rows).toMatchObject([{ uid: A, expires: null }]);
  expect(warnings.map((text) => /"(.*?)"/.exec(text)[1]).join()).toBe('Machine ID,Version,Edition,Bought,ZIP,End user');
});

test('a value under no title, or a cut-off row, does not pass unseen', async () => {
  const { problems } = await preview(`UID,Expires,Customer,\n${A},,Müller, Söhne\n${B},,Acme,\n`);
  expect(problems).toMatchObject([{ line: 2, message: expect.stringContaining('"Söhne"') }]);
  expect((await preview(`,UID\n0,${A}`)).warnings).toEqual([expect.stringMatching(/^Line 2.*no title/)]);
  const short = `UID,Customer,Expires\n${A},Ac`;
  expect((await preview(short)).warnings).toEqual([expect.stringMatching(/^Line 2.*"Expires".*cut off/)]);
  expect((await preview(`${short}\n`)).warnings).toEqual([]);
});

test('a cross or a dash is no', async () => {
  const { rows } = await preview(['UID,Edition,Export', ...[...'✗✘-–'].map((mark) => `${A},Pro,${mark}`)].join('\n'));
  expect(rows.map(({ fields }) => fields.Export)).toEqual([false, false, false, false]);
});
