import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { newProductKey } from '../../src/issuing.js';
import { findProductKey, isMistypedProductKey, MAX_TEXT_LENGTH } from '../../src/model.js';
import { productKeyOf } from '../../src/online/product-key.js';

const KEY = productKeyOf([0, 1, 27, 10, 11, 12, 14, 17, 19, 20, 2, 3, 22, 26, 29, 30, 31, 1, 0, 9]);
const fixture = (name: string) => readFileSync(new URL(`../fixtures/v1/${name}`, import.meta.url), 'utf8');
const wide = (text: string) => text.replace(/./g, (one) => String.fromCharCode(one.charCodeAt(0) + 0xfee0));
const mail = (encoding: string, body: string) =>
  `Subject: Your key\r\nContent-Transfer-Encoding: ${encoding}\r\nContent-Type: text/html\r\n\r\n${body}\r\n--end--`;

describe('product keys', () => {
  it('keeps the check of keys that were sold', () => {
    expect(KEY).toBe('01VAB-CEHKM-23PTX-YZ109-6MNDA');
  });

  it('makes different keys that use the whole alphabet', () => {
    const keys = Array.from({ length: 500 }, newProductKey);
    expect(new Set(keys).size).toBe(500);
    expect(new Set(keys.map((key) => key[0])).size).toBeGreaterThan(28);
    for (const key of keys) {
      expect(key).toMatch(/^[0-9A-HJKMNP-TV-Z]{5}(-[0-9A-HJKMNP-TV-Z]{5}){4}$/);
      expect(findProductKey(key)).toBe(key);
    }
  });

  it.each([
    ['lower case', KEY.toLowerCase()],
    ['no dashes', KEY.replaceAll('-', '')],
    ['spaces everywhere', [...KEY].join(' ')],
    ['other dashes', KEY.replaceAll('-', ' \u2013\u200B')],
    ['O, I, l and U', KEY.replace('0', 'O').replace('0', 'o').replace('1', 'I').replace('1', 'l').replace('V', 'U')],
    ['Cyrillic letters', KEY.replace('A', 'А').replace('C', 'с')],
    ['full width', `密钥是${wide(KEY)}。`],
    ['a word stuck to it', `Key${KEY}Thanks`],
    ['angle brackets', `<A ${KEY}>`],
    ['a quoted, wrapped mail', `> Order 12345 ABCDE ${KEY.slice(0, 14)}\r\n> ${KEY.slice(14)} works on 3 computers`],
    ['HTML', `<td><b>${KEY.replaceAll('-', '</b>&#8209;&nbsp;<b class="x">')}</b></td>`],
    [
      'quoted-printable',
      mail('quoted-printable', `=C2=A0${KEY.replaceAll('-', '=E2=80=91').replace('E2', 'E=\r\n2')}`),
    ],
    ['a Base64 mail', mail('base64', Buffer.from(`密钥<b>${KEY}</b>`).toString('base64').replace(/.{20}/g, '$&\r\n'))],
    ['a license beside it', `${fixture('ecdsa.lic')}\n${KEY}`],
  ])('reads %s', (_, text) => {
    expect(findProductKey(text)).toBe(KEY);
    expect(isMistypedProductKey(text)).toBe(false);
  });

  it('calls every wrong, missing, extra or swapped character a typo', () => {
    const typos = [...KEY].flatMap((right, at) => {
      if (right === '-') return [];
      const [before, after] = [KEY.slice(0, at), KEY.slice(at + 1)];
      const wrong = [...'0123456789ABCDEFGHJKMNPQRSTVWXYZ'].filter((one) => one !== right);
      const swapped = /^\w/.test(after) && after[0] !== right ? [before + after[0] + right + after.slice(1)] : [];
      const extra = at > 5 && at < 24 ? [`${before}7${right}${after}`] : [];
      return [...wrong.map((one) => before + one + after), before + after, ...swapped, ...extra];
    });
    expect(typos.filter((typo) => findProductKey(typo))).toEqual([]);
    for (const form of [(typo: string) => `Your key is ${typo}. Thanks!`, (typo: string) => typo.replaceAll('-', '')]) {
      expect(typos.map(form).filter((typo) => !isMistypedProductKey(typo))).toEqual([]);
    }
    expect(isMistypedProductKey(KEY.slice(0, 23))).toBe(true);
  });

  it.each([
    ['nothing', ''],
    ['a license', fixture('ecdsa.lic')],
    ['a wrapped license', fixture('qlicense.lic').replace(/.{25}/g, '$&\n')],
    ['a request', fixture('request.txt')],
    ['a receipt', fixture('receipt.txt')],
    ['a UID', 'C9X5BM-1VL5M49-9HSQ6V-10YW8LZ'],
    ['a UUID', '3f2b8c1e-9d4a-4e6b-8a7c-1f2e3d4c5b6a'],
    ['words', 'please send me my license key'],
    ['more than 1 MB', KEY.padEnd(MAX_TEXT_LENGTH + 1)],
    ...['<a', '&#', '=3', 'A-', 'ABCDE ', '\n'].map((piece) => [`1 MB of ${piece}`, ''.padEnd(MAX_TEXT_LENGTH, piece)]),
  ])('sees neither a key nor a typo in %s', (_, text) => {
    expect([findProductKey(text), isMistypedProductKey(text)]).toEqual([undefined, false]);
  });
});
