import { defineProduct, formatProductFile, parseFieldValue, parseProductFile } from '@keyseal/licensing';
import { describe, expect, it } from 'vitest';
import { atelier } from './support.js';

const withFields = (fields, rest = {}) => ({ appName: 'A', licenseClass: 'L', fields, ...rest });

describe('defineProduct', () => {
  it.each([
    [withFields({}, { appName: ' ' }), /appName/],
    [withFields({}, { licenseClass: 'My License' }), /licenseClass/],
    [withFields({ 'a b': { type: 'string' } }), /field "a b" needs a name/],
    [withFields({ Signature: { type: 'string' } }), /reserves/],
    [withFields({ A: { type: 'bool' } }), /type "bool"/],
    [withFields({ A: { type: 'enum' } }), /needs values/],
    [withFields({ A: { type: 'integer', default: '1' } }), /default of field "A"/],
    [withFields({ A: { type: 'boolean', defualt: true } }), /unknown option "defualt"/],
    [withFields({}, { trial: { days: 0 } }), /trial.days/],
    [withFields({}, { editions: { Pro: { Nope: true } } }), /edition "Pro".*no field "Nope"/],
    [[], /must be an object/],
  ])('refuses %j', (definition, cause) => {
    expect(() => defineProduct(definition)).toThrow(
      expect.objectContaining({ code: 'bad-product', message: expect.stringMatching(cause) }),
    );
  });
});

describe('the product file', () => {
  const text = formatProductFile({ ...atelier, displayName: 'Größe €' });

  it.each([
    ['UTF-8 with a mark and CRLF', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['edited by hand', `\`\`\`json\n// ours\n${text.replace('"string"', '"string", "label": null, /* x */')}\`\`\``],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ])('reads as %s', (_, bytes) => expect(parseProductFile(bytes)).toEqual({ ...atelier, displayName: 'Größe €' }));

  it('keeps what looks like a comment inside a string, and guesses no other code page', () => {
    expect(parseProductFile(text.replace('Größe €', 'a // b ,] /* c')).displayName).toBe('a // b ,] /* c');
    const cyrillic = Buffer.from(text.replace('Größe €', '\xd1\xf2\xf3\xe4\xe8\xff'), 'latin1');
    expect(() => parseProductFile(cyrillic)).toThrow(/Save it as UTF-8/);
  });

  it('names the line of a slip, and refuses a newer format', () => {
    expect(() => parseProductFile('{\n"appName": "A"\n"x": 1}')).toThrow(/not valid JSON near line 3/);
    expect(() => parseProductFile('{"formatVersion": 2}')).toThrow(/newer Keyseal/);
  });
});

describe('parseFieldValue', () => {
  const parse = (name, typed) => parseFieldValue(name, atelier.fields[name], typed);

  it.each([
    ['Export', ' Yes', true],
    ['Export', '0', false],
    ['Seats', '２５', 25],
    ['Seats', '', undefined],
    ['Price', '10.50', '10.50'],
    ['Edition', 'pro', 'Pro'],
    ['SupportUntil', '2031/3/4', '2031-03-04'],
    ['ShippedAt', '2031-03-04 10:30+08:00', '2031-03-04T10:30:00+08:00'],
    ['Modules', 'Render, Batch', ['Render', 'Batch']],
    ['Modules', '["a,b", ""]', ['a,b', '']],
    ['Owner', 'a\r\nb', 'a\nb'],
  ])('reads %s=%j', (name, typed, value) => expect(parse(name, typed)).toEqual(value));

  it.each([
    ['Export', 'maybe', /true or false/],
    ['Seats', '9007199254740993', /whole number/],
    ['Price', '1,5', /with a point/],
    ['Edition', 'Gold', /one of Basic, Pro, Enterprise/],
    ['SupportUntil', '2031-02-30', /not a real date/],
    ['SupportUntil', '01/02/2031', /YYYY-MM-DD/],
    ['Owner', 'a\u0007', /U\+0007/],
  ])('refuses %s=%j', (name, typed, cause) => expect(() => parse(name, typed)).toThrow(cause));
});
