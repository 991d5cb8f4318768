import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import {
  openConfig,
  passphraseProvider,
  protectConfig,
  protectConfigFile,
  readConfig,
  rsaProvider,
} from '../src/index.js';
import {
  secretProvider,
  setConfigFileValue,
  setConfigValue,
  systemProvider,
  unprotectConfig,
  unprotectConfigFile,
} from '../src/index.js';
import { APP_CONFIG, coded, configWith, folderWith, keyStore, ORDERS, privateKey, publicKey, rsa } from './support.js';
import { reasonOf, SECRET, signed, stranger } from './support.js';

const SECTION = 'connectionStrings';
const protect = async (provider, xml = APP_CONFIG, section = SECTION) =>
  (await protectConfig(xml, section, provider)).content;
const orders = (content, ...providers) => readConfig(content, { providers }).get(`${SECTION}/Orders`);
const otherRsa = rsaProvider({ privateKey: async () => stranger() });

/** Flips one bit in the middle of the last ciphertext. */
const damage = (xml) =>
  xml.replace(/([^>]+)(?=<\/CipherValue><\/CipherData><\/EncryptedData>)/, (base64) => {
    const bytes = Buffer.from(base64, 'base64');
    bytes[bytes.length >> 1] ^= 1;
    return bytes.toString('base64');
  });

describe.each([
  ['RSA', rsa, otherRsa],
  ['RSA for .NET', rsaProvider({ privateKey, dotnet: true }), otherRsa],
  ['a passphrase', passphraseProvider('corre\u0301ct horse'), passphraseProvider('wrong')],
  ['a secret', secretProvider(SECRET), secretProvider(`${SECRET}!`)],
  ['the system', systemProvider(keyStore), systemProvider({ ...keyStore, unprotect: async (stored) => stored })],
])('with %s', (_, provider, wrong) => {
  test('a section is unreadable, takes a new value, and reads like a plain one', async () => {
    const { content } = await setConfigValue(await protect(provider), `${SECTION}/Logs`, 'hush hush', {
      providers: [provider],
    });
    expect(content).toMatch(/<connectionStrings configProtectionProvider="\w+"><EncryptedData /);
    expect(content).not.toMatch(/Password|hush hush/);
    const config = readConfig(content, { providers: [provider] });
    expect(await config.entries(SECTION)).toEqual({ Orders: ORDERS, Logs: 'hush hush' });
    expect([config.isProtected(SECTION), config.isProtected('appSettings')]).toEqual([true, false]);
    expect(inspect(config, { depth: 9, showHidden: true })).not.toContain('hush');
    await expect(orders(content)).rejects.toEqual(coded('key-needed'));
  });

  test('a wrong key or damage is an error, and the file is untouched', async () => {
    const content = await protect(provider);
    const path = folderWith({ good: content, bad: damage(content) });
    await expect(unprotectConfigFile(path('good'), SECTION, { providers: [wrong] })).rejects.toEqual(
      coded('cannot-decrypt'),
    );
    await expect(setConfigFileValue(path('bad'), `${SECTION}/A`, '', { providers: [provider] })).rejects.toEqual(
      coded('cannot-decrypt'),
    );
    expect(['good', 'bad'].map((name) => readFileSync(path(name), 'utf8'))).toEqual([content, damage(content)]);
  });
});

test("a vendor's own provider plugs in, and one that returns no XML cannot ruin the file", async () => {
  const hex = {
    name: 'Hex',
    encrypt: async (xml) => `<EncryptedData>${Buffer.from(xml).toString('hex')}</EncryptedData>`,
    decrypt: async (data) => Buffer.from(data.slice(15, -16), 'hex').toString(),
  };
  expect(await orders(await protect(hex), rsa, hex)).toBe(ORDERS);
  for (const bad of ['<', 'bare text'])
    await expect(protect({ ...hex, encrypt: async () => bad })).rejects.toEqual(coded('bad-provider'));
});

test('an old and a new key can be offered together', async () => {
  expect(await orders(await protect(rsa), otherRsa, rsa)).toBe(ORDERS);
});

test('the public key protects, but cannot read', async () => {
  const provider = rsaProvider({ publicKey });
  await expect(orders(await protect(provider), provider)).rejects.toEqual(coded('key-needed'));
});

test("one section's data does not open as another", async () => {
  const moved = (await protect(rsa, APP_CONFIG, 'appSettings')).replace(
    /<connectionStrings>[^]*<\/connectionStrings>/,
    '',
  );
  await expect(orders(moved.replaceAll('appSettings', SECTION), rsa)).rejects.toEqual(coded('cannot-decrypt'));
});

test.each([
  ['damaged', (xml) => xml.replace('<CipherValue>', '$&*')],
  ['damaged', (xml) => xml.replace(/<EncryptedData.*<\/EncryptedData>/, '')],
  ['damaged', (xml) => xml.replace(/<KeyInfo.*<\/KeyInfo>/, '')],
  ['cannot-decrypt', (xml) => xml.replace(/<CipherValue>.{8}/, '<CipherValue>')],
  ['unsupported-algorithm', (xml) => xml.replace('aes256-gcm', 'rot13')],
])('%s data is named so', async (code, edit) => {
  await expect(orders(edit(await protect(rsa)), rsa)).rejects.toEqual(coded(code));
});

test(".NET's unauthenticated form can be switched off", async () => {
  const strict = rsaProvider({ privateKey, allowLegacy: false });
  expect(await orders(await protect(rsa), strict)).toBe(ORDERS);
  await expect(orders(await protect(rsaProvider({ publicKey, dotnet: true })), strict)).rejects.toEqual(
    coded('unsupported-algorithm'),
  );
});

test('a passphrase is normalized, and a file cannot demand unbounded work', async () => {
  const provider = passphraseProvider('\u00E9');
  const content = await protect(passphraseProvider('e\u0301'));
  expect(await orders(content, provider)).toBe(ORDERS);
  for (const [from, to] of [
    ['N="131072"', 'N="1073741824"'],
    ['N="131072"', 'N="3"'],
    ['p="1"', 'p="999"'],
    ['r="8"', ''],
  ]) {
    await expect(orders(content.replace(from, to), provider)).rejects.toEqual(coded('damaged'));
  }
  await expect(orders(content.replace('config:1#', 'config:2#'), provider)).rejects.toEqual(coded('newer-format'));
});

test.each([
  ['weak-secret', passphraseProvider('')],
  ['weak-secret', secretProvider('short')],
  ['protector-unavailable', systemProvider({ ...keyStore, name: 'owner-only' })],
])('what would protect nothing is %s', async (code, provider) => {
  await expect(protect(provider)).rejects.toEqual(coded(code));
});

test.each([{ scope: 'machine' }, { dotnet: true }])(
  '%j is never left to a key store that lacks it',
  async (options) => {
    await expect(protect(systemProvider(keyStore, options))).rejects.toThrow(/needs the DPAPI of Windows/);
  },
);

test('sections in a group are protected one by one, and .NET keeps what it needs to start', async () => {
  const xml = configWith('<configSections /><runtime /><system.web><identity password="hush hush" /></system.web>');
  const content = await protect(rsa, xml, 'system.web/identity');
  expect(content).not.toContain('hush hush');
  expect(await readConfig(content, { providers: [rsa] }).get('system.web/identity/password')).toBe('hush hush');
  for (const name of ['configSections', 'runtime'])
    await expect(protect(rsa, xml, name)).rejects.toEqual(coded('bad-section'));
});

describe.each([
  ['GCM', rsa],
  ['CBC', rsaProvider({ privateKey, dotnet: true })],
])('a section of which %s encrypts only the content', (_, provider) => {
  const content = `\n  <add name="Orders" connectionString="${ORDERS}" />\n  <add name="Logs" connectionString="" />\n`;
  const around = (inner, attribute = '') => configWith(`<${SECTION} lockItem="true"${attribute}>${inner}</${SECTION}>`);
  const encrypted = async (type) =>
    around((await provider.encrypt(content)).replace('#Element', type), ' configProtectionProvider="Ours"');
  const providers = [rsa];

  test.each(['#Content', '#Element'])('opens when labelled %s, and not with a wrong key', async (type) => {
    const xml = await encrypted(type);
    expect(await orders(xml, rsa)).toBe(ORDERS);
    expect((await unprotectConfig(xml, SECTION, { providers })).content).toBe(around(content));
    await expect(orders(xml, otherRsa)).rejects.toEqual(coded('cannot-decrypt'));
  });

  test('keeps that form when a value is set', async () => {
    const edited = (await setConfigValue(await encrypted('#Content'), `${SECTION}/Logs`, 'hush hush', { providers }))
      .content;
    expect(edited).toMatch(/ lockItem="true" configProtectionProvider="Ours"><EncryptedData Type="[^"]*#Content"/);
    expect(await readConfig(edited, { providers }).entries(SECTION)).toEqual({ Orders: ORDERS, Logs: 'hush hush' });
  });

  test('hides a value that is set in its start tag', async () => {
    const data = (await provider.encrypt('<host>mx</host>')).replace('#Element', '#Content');
    const xml = configWith(`<mail configProtectionProvider="Ours">${data}</mail>`);
    const edited = (await setConfigValue(xml, 'mail/password', 'hush hush', { providers })).content;
    expect(edited).not.toContain('hush hush');
    expect(await readConfig(edited, { providers }).entries('mail')).toEqual({ host: 'mx', password: 'hush hush' });
  });
});

test.each([
  ['user', 0],
  ['machine', 4],
])("a blob of Windows' DPAPI names its own scope: %s", async (scope, flags) => {
  const header = Buffer.from('AQAAANCMnd8BFdERjHoAwE/Cl+sBAAAA', 'base64');
  const blob = Buffer.concat([header, Buffer.alloc(16, 0xff), Buffer.of(flags, 0, 0, 0, 2, 0)]).toString('base64');
  const data = `<EncryptedData><CipherData><CipherValue>${blob}</CipherValue></CipherData></EncryptedData>`;
  const xml = configWith(`<a configProtectionProvider="DataProtectionConfigurationProvider">${data}</a>`);
  expect(readConfig(xml).sections()).toMatchObject([{ scope }]);
});

test('says what stays readable', async () => {
  const xml = configWith('<appSettings file="user.config" /><location path="admin"><appSettings /></location>');
  expect((await protectConfig(xml, 'appSettings', rsa)).warnings.join()).toMatch(
    /"user.config" stay readable.*<location>/,
  );
});

test('protecting twice changes nothing, and says when the provider differs', async () => {
  const once = await signed(await protect(rsa));
  expect(await protectConfig(once, SECTION, rsa)).toEqual({
    content: once,
    changed: false,
    needsSigning: false,
    warnings: [],
  });
  expect((await protectConfig(once, SECTION, secretProvider(SECRET))).warnings).toEqual([
    expect.stringContaining('unprotect it first'),
  ]);
});

test.each([
  ['whole', true],
  [[SECTION], true],
  [['appSettings'], false],
])('with %s signed, an edit needs signing again: %s', async (sections, needed) => {
  const content = await signed(APP_CONFIG, { sections });
  for (const edit of [await protectConfig(content, SECTION, rsa), await setConfigValue(content, `${SECTION}/A`, '1')]) {
    expect(edit).toMatchObject({
      needsSigning: needed,
      warnings: needed ? [expect.stringContaining('Sign it again')] : [],
    });
    expect(reasonOf(edit.content)).toBe(needed ? 'altered' : 'ok');
  }
});

describe('configSource', () => {
  const files = {
    'app.config': configWith('<connectionStrings configSource="db.config" />'),
    'db.config': `\uFEFF<!-- mine -->\r\n<connectionStrings><add name="Orders" connectionString="${ORDERS}" /></connectionStrings>`,
  };
  const contents = (path) => Object.keys(files).map((name) => readFileSync(path(name), 'utf8'));

  test('is followed, and only the external file changes', async () => {
    const path = folderWith(files);
    expect(await protectConfigFile(path('app.config'), SECTION, rsa)).toMatchObject({ file: path('db.config') });
    expect(contents(path)).toEqual([files['app.config'], expect.not.stringContaining('Password')]);
    const config = openConfig(path('app.config'), { providers: [rsa] });
    expect(config.sections()).toEqual([{ name: SECTION, provider: 'KeysealRsaProvider', source: 'db.config' }]);
    expect(await config.get(`${SECTION}/Orders`)).toBe(ORDERS);
    await unprotectConfigFile(path('app.config'), SECTION, { providers: [rsa] });
    expect(contents(path)).toEqual(Object.values(files));
  });

  test('as a build step, the sources stay readable and the copy stands alone', async () => {
    const path = folderWith(files);
    await protectConfigFile(path('app.config'), SECTION, rsa, { out: path('dist/app.config') });
    expect(contents(path)).toEqual(Object.values(files));
    expect(await orders(readFileSync(path('dist/app.config')), rsa)).toBe(ORDERS);
  });
});
