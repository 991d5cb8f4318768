import { identifyText } from '@keyseal/licensing';
import { issueRevocationList } from '@keyseal/licensing/issuing';
import { describe, expect, it } from 'vitest';
import { decode, demo, encode, issue, otherMachine, signer, uid, verify } from './support.js';

const order = { fields: { EnableFeature01: true }, terms: { customer: 'Jürgen >>>>>> ?????? =3D' } };
const text = await issue(order);
const xml = decode(text);
const clean = await verify(text);

const lines = (value, width = 76) => value.match(new RegExp(`.{1,${width}}`, 'gs'));
const mail = (body) => `Hello Ann,\r\n\r\nhere is order 1=2 <b>:\r\n\r\n${body}\r\n\r\nBest regards\r\n-- \r\nSales`;
const printable = (value) =>
  [...Buffer.from(value)]
    .map((byte) => (byte === 61 || byte > 126 ? `=${byte.toString(16).toUpperCase()}` : String.fromCharCode(byte)))
    .map((token, index) => (index % 60 === 59 ? `${token}=\r\n` : token))
    .join('');
const quoted = (value) => value.replace(/^/gm, '> > ');
const attached = (body) =>
  `Content-Type: text/plain\r\nContent-Transfer-Encoding: base64\r\n\r\n${lines(encode(body)).join('\r\n')}\r\n--b--`;

describe('a license as it really arrives', () => {
  it.each(
    Object.entries({
      wrapped: lines(text).join('\r\n'),
      'in a mail': mail(lines(text).join('\r\n')),
      'in a quoted reply': quoted(mail(lines(text).join('\r\n'))),
      'quoted with initials': lines(text)
        .map((line) => `AB> ${line}`)
        .join('\n'),
      'quoted-printable': printable(mail(lines(text, 50).join('\u00a0'))),
      'quoted-printable, then quoted': quoted(printable(lines(text, 50).join('\u200b'))),
      'in HTML': `<html><p>${lines(text).join('<wbr><br/>&gt;&nbsp;').replaceAll('+', '&#43;')}</p></html>`,
      'in quoted-printable HTML': printable(`<div dir="ltr">${lines(text).join('<br class="x">')}</div>`),
      'as a mail attachment': attached(text),
      'in a Base64 mail body': attached(mail(text)),
      'in a chat': `[10:31] Sales: \`\`\`${text}\`\`\` enjoy 🎉`,
      'in several chat messages': lines(text, 500)
        .map((line) => `[10:31] Sales Team: ${line}`)
        .join('\n'),
      'with speaker lines between its pieces': lines(text, 500)
        .map((line) => `Sales Team\nToday at 10:31\n${line}`)
        .join('\n'),
      'as strings joined in a program': `var license = "${lines(text).join('" +\n  "')}";`,
      'encoded twice': encode(text),
      'as Base64 of UTF-16': Buffer.from(xml, 'utf16le').toString('base64'),
      'as indented XML': xml.replaceAll('><', '>\r\n  <'),
      'as wrapped XML': lines(xml).join('\r\n'),
      'as XML with no-break spaces': xml.replaceAll(' ', '\u00a0'),
      'with invisible characters': lines(text, 7).join('\u200b\u00ad\u2060\ufeff'),
      'full width': text.replace(/./g, (character) => String.fromCharCode(character.charCodeAt(0) + 0xfee0)),
      'without padding, before a word': `${text.replace(/=+$/, '')} thanks`,
      'in JSON': JSON.stringify({ license: lines(text).join('\r\n') }).replaceAll('+', '\\u002B'),
      'in a URL': `app://activate?license=${encodeURIComponent(text)}&x=1`,
      'URL-safe': Buffer.from(xml).toString('base64url'),
      'with spaces for pluses': text.replaceAll('+', ' '),
      'saved by WordPad': `{\\rtf1\\ansi\\f0 ${lines(text).join('\\par\r\n')}\\par}`,
      'after a cut-off copy': `${text.slice(0, 800)}\nSorry, again:\n${text}`,
      'with a mark inside the Base64': encode(`\uFEFF${xml}`),
      'as XML': `${xml}\r\n`,
      'as XML in a mail': mail(xml),
      'as quoted-printable XML': printable(xml),
      'as quoted-printable XML, then quoted': printable(xml).replaceAll('\n', '\n> '),
      'as XML in HTML': `<pre>${xml.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</pre>`,
      'as XML saved as ANSI': Buffer.from(xml, 'latin1'),
      'as UTF-8 with a mark': Buffer.from(`\uFEFF${text}`),
      'as UTF-16': Buffer.from(`\uFEFF${text}\r\n`, 'utf16le'),
      'as big-endian UTF-16 XML': Buffer.from(`\uFEFF${xml}`, 'utf16le').swap16(),
      'as UTF-16 without a mark': Buffer.from(text, 'utf16le'),
      'as UTF-32': Buffer.from(Uint32Array.from(`\uFEFF${text}`, (character) => character.charCodeAt(0)).buffer),
    }),
  )('%s', async (_, delivered) => {
    expect(clean.valid).toBe(true);
    expect(await verify(delivered)).toEqual(clean);
  });

  it('takes the newest valid license of a thread', async () => {
    const older = await issue({ createdAt: new Date('2020-01-01') });
    const elsewhere = await issue({ uid: '1-2-3-4', createdAt: new Date(Date.now() + 1000) });
    expect(await verify([older, elsewhere, text].map(mail).join('\n'))).toEqual(clean);
    expect((await verify(mail(text) + quoted(older), { hardware: otherMachine })).license).toEqual(clean.license);
  });
});

describe('text that is not a whole license', () => {
  it.each([
    ['cut off', text.slice(0, 901), 'truncated', /end of the license is missing/],
    ['cut off in a mail', mail(text.slice(0, 900)), 'truncated', /end of the license is missing/],
    ['cut off at the last tag', text.slice(0, -8), 'truncated', /end/],
    ['cut off early', text.slice(0, 20), 'truncated', /end/],
    ['cut-off XML', xml.slice(0, 700), 'truncated', /end/],
    ['cut off at the start', text.slice(101), 'truncated', /beginning of the license is missing/],
    ['short of one character', text.slice(0, 700) + text.slice(701), 'malformed', /damaged/],
    ['a UID', uid, 'not-a-license', /This is a UID/],
    ['a greeting', 'Hello, how are you?', 'not-a-license', /holds no license/],
    ['empty', ' \n', 'not-a-license', /no license here yet/],
    ['no text at all', undefined, 'not-a-license', /no license/],
    ['too long', 'A'.repeat(1024 * 1024 + 1), 'too-large', /too large/],
  ])('%s', async (_, delivered, reason, message) => {
    expect(await verify(delivered)).toMatchObject({
      valid: false,
      status: 'cracked',
      reason,
      message: expect.stringMatching(message),
    });
  });

  it('tells the kinds of text apart', async () => {
    const list = await issueRevocationList({ product: demo, signer, number: 1, ids: [] });
    expect([text, text.slice(0, 300), list, uid, '', 'hi'].map(identifyText)).toEqual([
      'license',
      'license',
      'revocation-list',
      'uid',
      'empty',
      'unknown',
    ]);
    expect((await verify(list)).messageId).toBe('is-revocation-list');
  });
});
