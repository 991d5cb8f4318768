import { describe, expect, test } from 'vitest';
import { chooseText } from '../src/strings/choose.js';
import { de } from '../src/strings/de.js';
import { en } from '../src/strings/en.js';
import { zhHans } from '../src/strings/zh-hans.js';

const flat = ({ results, errors, fields, categories, ...phrases }) => ({ ...phrases, ...prefixed(results) });
const prefixed = (results) => Object.fromEntries(Object.entries(results).map(([id, text]) => [`results.${id}`, text]));
const placeholders = (strings) =>
  Object.fromEntries(Object.entries(flat(strings)).map(([key, text]) => [key, text.match(/\{\w+\}/g)?.sort()]));

describe('the shipped languages', () => {
  test.each([de, zhHans])('have every text, with the same values in it (%#)', (strings) => {
    expect(placeholders(strings)).toStrictEqual(placeholders(en));
    expect(Object.keys(strings.errors)).toEqual(expect.arrayContaining(Object.keys(en.errors)));
  });

  test('translate the same errors', () => {
    expect(Object.keys(zhHans.errors)).toEqual(Object.keys(de.errors));
  });
});

describe('choosing a language', () => {
  test.each([
    [['de-AT'], 'de-AT', de],
    [['de_DE'], 'de-DE', de],
    [['zh'], 'zh', zhHans],
    [['zh-SG'], 'zh-SG', zhHans],
    [['zh-TW'], 'en', en],
    [['fr', 'de', 'en'], 'de', de],
    [['not a tag!', 'en-GB'], 'en-GB', en],
    [[], 'en', en],
  ])('%j gives %s', (preferred, language, { cancel }) => {
    expect(chooseText(preferred)).toMatchObject({ language, strings: { cancel } });
  });

  test('an override changes one text and keeps the rest', () => {
    const { strings } = chooseText(['de'], { de: { results: { ok: 'Gut.' }, close: undefined }, en: { cancel: 'No' } });
    expect(strings).toEqual({ ...de, results: { ...de.results, ok: 'Gut.' } });
  });

  test("an added language falls back to the vendor's English, and the user's region wins", () => {
    const overrides = { 'pt-BR': { save: 'Salvar' }, 'pt-PT': { save: 'Guardar' }, en: { activate: 'Unlock' } };
    expect(chooseText(['pt-BR'], overrides).strings).toMatchObject({
      save: 'Salvar',
      activate: 'Unlock',
      copy: 'Copy',
    });
    expect(chooseText(['pt-PT'], overrides).strings.save).toBe('Guardar');
  });
});

describe('explaining', () => {
  const text = chooseText(['de']);

  test("a product's own refusal stays as it was written", () => {
    expect(text.explainResult({ message: 'Too many seats.' })).toBe('Too many seats.');
  });

  test('an error is translated by its code, or else keeps its message', () => {
    expect(text.explainError({ code: 'file-missing', message: 'a.lic' })).toMatch(/nicht gefunden.*a\.lic/);
    expect(text.explainError({ code: 'constructor', message: 'Odd.' })).toBe('Odd.');
    expect(text.explainError('Thrown text')).toBe('Thrown text');
  });

  test('a time that .NET wrote with no zone is shown as written', () => {
    expect(text.dateTime('2016-02-29T23:30:00.1234567')).toMatch(/29\. Februar 2016.*23:30/);
  });
});
