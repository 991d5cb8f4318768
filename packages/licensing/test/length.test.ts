import { describe, expect, test } from 'vitest';
import { addLength, checkLength, checkMailAddress, checkPlausibleDate, defineProduct } from '../src/index.js';
import { formatProductFile, parseProductFile } from '../src/index.js';

const coded = (code, message = /./) => expect.objectContaining({ code, message: expect.stringMatching(message) });

describe('a length', () => {
  test.each([
    ['2027-03-15', { years: 1 }, '2028-03-15'],
    ['2028-02-29', { years: 1 }, '2029-02-28'],
    ['2028-02-29', { years: 4 }, '2032-02-29'],
    ['2027-01-31', { months: 1 }, '2027-02-28'],
    ['2027-12-31', { months: 2 }, '2028-02-29'],
    ['2027-01-31', { years: 1, months: 1, days: 2 }, '2028-03-02'],
    ['2027-03-15', { days: 365 }, '2028-03-14'],
    ['9999-06-01', { years: 1 }, '9999-12-31'],
  ])('from %s, %j ends on %s', (date, length, end) => expect(addLength(date, length)).toBe(end));

  test.each([{}, { days: 0 }, { days: -1 }, { months: 1.5 }, { years: '1' }, { weeks: 2 }, { years: 101 }, 30, null])(
    '%j is refused',
    (length) => expect(() => checkLength(length as never)).toThrow(coded('bad-length')),
  );

  test('loses its empty parts', () => expect(checkLength({ days: 0, years: 2 })).toStrictEqual({ years: 2 }));
});

describe('what a person types', () => {
  test.each([
    "o'neil+shop@mail.example.co.uk",
    'jörg@bücher.example',
    '用户@例子.广告',
    'संपर्क@डाटामेल.भारत',
    'a@b.xn--p1ai',
  ])('%s is an address', (address) => expect(checkMailAddress(` ${address}\u200b\n`)).toBe(address));

  test.each([
    '',
    'example,com',
    'a@b',
    'a@example,com',
    'a b@example.com',
    'a@x.com, b@x.com',
    'a@x..com',
    'a.@x.com',
    'a@x.com.',
    'a@x.c',
    '<a@x.com>',
    'a@x.com\nBcc: b',
  ])('%j is no address', (text) => expect(() => checkMailAddress(text)).toThrow(coded('bad-email')));

  test('a year that is a slip is refused', () => {
    expect(() => checkPlausibleDate('0028-01-05', 'expiry date')).toThrow(coded('bad-date', /expiry date.*mean 2028/));
    expect(() => checkPlausibleDate('2208-01-05')).toThrow(coded('bad-date'));
    expect(['2028/1/5', '9999-12-31'].map((date) => checkPlausibleDate(date))).toEqual(['2028-01-05', '9999-12-31']);
  });
});

describe("a product's links and terms", () => {
  const base = { appName: 'Studio', licenseClass: 'StudioLicense', fields: {}, editions: { Pro: {} } };

  test.each(['https://keys.example.com/studio', 'http://127.0.0.1:8080', 'http://localhost', 'http://[::1]:1/'])(
    'travel in its file, with the server %s',
    (serverUrl) => {
      const product = {
        ...base,
        buyUrl: 'https://example.com/buy?p=1#x',
        serverUrl,
        editionTerms: { Pro: { years: 1 } },
      };
      expect(parseProductFile(formatProductFile(product))).toEqual(product);
    },
  );

  test.each([
    [{ buyUrl: 'http://example.com' }, /buyUrl must be/],
    [{ buyUrl: 'example.com/buy' }, /buyUrl must be/],
    [{ serverUrl: 'http://example.com' }, /serverUrl must be/],
    [{ serverUrl: 'https://ada:word@example.com' }, /^(?!.*ada).*user name/],
    [{ serverUrl: 'https://example.com/?' }, /without \? or #/],
    [{ editionTerms: { Gold: { years: 1 } } }, /"Gold", which is not an edition/],
    [{ editionTerms: { Pro: { years: 0 } } }, /edition "Pro": A length must be/],
  ])('%j is refused', (change, message) => {
    expect(() => defineProduct({ ...base, ...change })).toThrow(coded('bad-product', message));
  });
});
