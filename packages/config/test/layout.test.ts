import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  protectConfig,
  readConfig,
  readConnectionMap,
  secretProvider,
  setConfigValue,
  unprotectConfig,
} from '../src/index.js';
import { coded, reasonOf, SECRET, signed } from './support.js';

const providers = [secretProvider(SECRET)];
const ENCODINGS = {
  'utf-8': (text) => Buffer.from(text),
  'utf-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'utf-16le': (text) => Buffer.from(`\uFEFF${text}`, 'utf-16le'),
  'utf-16be': (text) => Buffer.from(`\uFEFF${text}`, 'utf-16le').swap16(),
  'utf-32le': (text) => Buffer.from(Uint32Array.from(`\uFEFF${text}`, (one) => one.codePointAt(0)).buffer),
  ansi: (text) => Buffer.from(`<?xml version="1.0" encoding="windows-1252"?>${text}`, 'latin1'),
};

/** A file in some author's style, as a function of one attribute's source text. */
const styles = fc
  .record({
    end: fc.constantFrom('\n', '\r\n', '\r', ''),
    indent: fc.constantFrom('', '  ', '    ', '\t'),
    mark: fc.constantFrom('"', "'"),
    space: fc.constantFrom('', ' ', '\n '),
    comment: fc.constantFrom('', '<!-- é <appSettings> -->', '<?note x?>', '<other><![CDATA[</appSettings>]]></other>'),
    encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
  })
  .map(({ end, indent, mark, space, comment, encoding }) => (value = 'café', after = '') => {
    const entry = `<add key=${mark}A${mark} note=" value='x'>" value${space}=${mark}${value}${mark}${space}/>`;
    const lines = [comment, `<appSettings${space}>`, indent + entry, indent + comment, `</appSettings${space}>`];
    const declared = '<configSections><section name="Signature" type="T" /></configSections>';
    const body = [declared, ...lines].map((line) => end + indent + line).join('');
    return ENCODINGS[encoding](
      `<configuration>${body}${after && (end && end + indent) + after}${end}</configuration>${end}`,
    );
  });

test('protecting and unprotecting gives back every byte', () =>
  fc.assert(
    fc.asyncProperty(styles, async (file) => {
      const { content } = await protectConfig(file(), 'appSettings', providers[0]);
      expect(readConfig(content).isProtected('appSettings')).toBe(true);
      expect((await unprotectConfig(content, 'appSettings', { providers })).content).toEqual(file());
    }),
  ));

test('signing adds the signature and changes no other byte', () =>
  fc.assert(
    fc.asyncProperty(styles, async (file) => {
      const content = await signed(file());
      const [signature] = /<Signature xmlns.*<\/Signature>/.exec(content.toString('latin1').replaceAll('\0', ''));
      expect(content).toEqual(file(undefined, signature));
      expect(reasonOf(content, { allowLegacy: false })).toBe('ok');
    }),
  ));

test('setting a value changes only that value', () =>
  fc.assert(
    fc.asyncProperty(styles, async (file) => {
      expect((await setConfigValue(file(), 'appSettings/a', 'thé')).content).toEqual(file('thé'));
    }),
  ));

test('any name and value read back as they were set', () => {
  const text = fc.string({
    unit: fc.oneof(fc.constantFrom(...`<>&"' \t\r\n/$`), fc.string({ unit: 'grapheme', maxLength: 1 })),
  });
  return fc.assert(
    fc.asyncProperty(styles, text, text, async (file, name, value) => {
      const changed = await setConfigValue(file(), 'appSettings/A', value);
      const { content } = await setConfigValue(changed.content, `appSettings/k${name}`, value);
      expect(await readConfig(content).entries('appSettings')).toMatchObject({ A: value, [`k${name}`]: value });
    }),
  );
});

test.each([
  ['windows-1251', 'c4e0', 'Да'],
  ['Shift_JIS', '93fa967b', '日本'],
  ['gb2312', 'd6d0cec4', '中文'],
  ['windows-1252', '80c3a9', '€Ã©'],
  ['iso-8859-1', 'e9', 'é'],
])('a declared %s is read and kept, with references for what it lacks', async (encoding, hex, text) => {
  const file = (more) => {
    const value = Buffer.from(hex, 'hex').toString('latin1');
    const xml = `<?xml version="1.0" encoding="${encoding}"?><configuration><a value="${value}" /><b value="${more(value)}" /></configuration>`;
    return Buffer.from(xml, 'latin1');
  };
  const original = file(() => '');
  expect(await readConfig(original).get('a')).toBe(text);
  expect((await setConfigValue(original, 'b', `${text}\u{1F511}`)).content).toEqual(
    file((value) => `${value}&#128273;`),
  );
  expect(reasonOf(await signed(original))).toBe('ok');
});

test.each(['klingon', 'utf-7', 'iso-2022-jp'])('the encoding %s is refused by name', (encoding) => {
  expect(() => readConfig(Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><a />`))).toThrow(
    coded('bad-encoding'),
  );
});

test('bytes that the declared encoding does not have are not written over', async () => {
  const file = Buffer.from('<?xml version="1.0" encoding="shift_jis"?><a b="\x81 " />', 'latin1');
  await expect(signed(file)).rejects.toEqual(coded('bad-encoding'));
});

test('an undeclared code page is read only where it looks Western', async () => {
  const file = (bytes) => Buffer.from(`<a>\n<b value="${bytes}" /></a>`, 'latin1');
  expect(await readConfig(file('gr\xF6\xDFe \x80')).get('b')).toBe('größe €');
  for (const bytes of ['\xA8\xA6', '\xEF\xE0\xF0\xEE\xEB\xFC', '\xC3\xA9 and \xE9']) {
    expect(() => readConfig(file(bytes))).toThrow(/line 2 is unclear/);
    await expect(readConnectionMap(Buffer.from(`{"a":"${bytes}"}`, 'latin1'))).rejects.toEqual(coded('bad-encoding'));
  }
});
