import { formatPrivateKeyXml } from '@keyseal/licensing/issuing';
import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { monoProgram } from '../../../test/support/mono.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';
import { xmlsecAccepts } from '../../../test/support/xmlsec.js';
import { signManifest } from '../src/authoring.js';
import { createConnection, decryptSecret, encryptSecret, openConfig, protectConfig } from '../src/index.js';
import { rsaProvider, setConfigValue } from '../src/index.js';
import { APP_CONFIG, configWith, fixture, folderWith, ORDERS, privateKey, publicKey, reasonOf } from './support.js';
import { rsa, signed, signer } from './support.js';

const program = monoProgram(join(import.meta.dirname, 'ConfigPeer.cs'));
const keyXml = formatPrivateKeyXml(privateKey);
const VALUES = { Endpoint: 'https://api.example.test', Orders: ORDERS };

/** Runs the peer on these files, with its key store in their folder. */
function peer(verb, files = {}, { args = [], input } = {}) {
  const path = folderWith({ 'key.xml': keyXml, ...files });
  vi.stubEnv('HOME', path());
  vi.stubEnv('XDG_CONFIG_HOME', path());
  const output = program([verb, path('key.xml'), ...Object.keys(files).map(path), ...args], JSON.stringify(input));
  return { result: JSON.parse(output), path };
}
afterEach(() => vi.unstubAllEnvs());

const AWKWARD = {
  plain: APP_CONFIG,
  crlf: APP_CONFIG.replaceAll('\n', '\r\n'),
  namespaces: `<configuration xmlns:a="urn:a" xmlns:Z="urn:z"><runtime><assemblyBinding xmlns="urn:asm" Z:b="1" a:c="2"><x xmlns="" /></assemblyBinding></runtime></configuration>`,
  defaultNamespace: `<configuration xmlns="http://schemas.microsoft.com/.NetConfiguration/v2.0"><appSettings /></configuration>`,
  language: `<configuration xml:lang="de" xml:space="preserve"><a xml:lang="fr">é</a></configuration>`,
  instructions: `<?xml version="1.0"?>\n<?before a="1"?>\n<!-- c -->\n<configuration><?inside  x ?><a/><?bare?></configuration>\n<?after?>`,
  cdata: configWith('<a><![CDATA[]]></a><b><![CDATA[<&>]]>x<![CDATA[]]></b>'),
  attributes: configWith(`<a b="one\r\n  two\tthree" c='say "x" &amp; &#10; >' />`),
  separators: configWith('<a b="\u0085\u2028">\u2028\u2029 \u{1F511}</a>'),
  empty: '<configuration />',
};

describeWith('mono')('.NET', () => {
  const signAll = async () =>
    Object.fromEntries(
      await Promise.all(Object.entries(AWKWARD).map(async ([name, xml]) => [name, await signed(xml)])),
    );

  test('SignedXml accepts our signatures, and refuses an edited file', async () => {
    const files = await signAll();
    files.edited = files.plain.replace('api.', 'evil.');
    const { result } = peer('verify', files);
    expect(Object.keys(files).filter((_, index) => !result[index])).toEqual(['edited']);
  });

  test.each([
    ['keep-layout', 'sha256', 'crlf'],
    ['keep-layout', 'sha1', 'namespaces'],
    ['keep-layout', 'sha256', 'instructions'],
    ['indent', 'sha256', 'plain'],
  ])('we accept its signature: %s, %s, %s', (layout, hash, name) => {
    const content = readFileSync(peer('sign', { app: AWKWARD[name] }, { args: [layout, hash] }).path('app'), 'utf8');
    expect(reasonOf(content)).toBe('ok');
    expect(reasonOf(content.replace('<configuration', '<configuration x="1"'))).toBe('altered');
    expect(reasonOf(content, { allowLegacy: false })).toBe(layout === 'indent' || hash === 'sha1' ? 'untrusted' : 'ok');
  });

  test('it can check chosen sections as the manual describes', async () => {
    const app = await signed(APP_CONFIG, { sections: ['connectionStrings'] });
    expect(peer('verify-scope', { app: app.replace('api.', 'mine.') }).result).toBe(true);
    expect(peer('verify-scope', { app: app.replace('db.', 'evil.') }).result).toBe(false);
  });

  test('System.Configuration loads signed files, and only because the sections are declared', async () => {
    const whole = await signed(AWKWARD.crlf);
    const { result } = peer('load', {
      whole,
      sections: await signed(APP_CONFIG, { sections: ['appSettings'] }),
      utf16: await signed(Buffer.from(`\uFEFF${APP_CONFIG.replace('utf-8', 'utf-16')}`, 'utf-16le')),
      authenticated: await signed((await protectConfig(APP_CONFIG, 'connectionStrings', rsa)).content),
      undeclared: whole.replace(/<section .*/, ''),
    });
    expect(result).toMatchObject([
      VALUES,
      VALUES,
      VALUES,
      { Endpoint: VALUES.Endpoint },
      expect.stringContaining('Signature'),
    ]);
  });

  test('its RSA provider reads the dotnet form, also after a value is added', async () => {
    const { content } = await protectConfig(APP_CONFIG, 'connectionStrings', rsaProvider({ publicKey, dotnet: true }));
    const added = await setConfigValue(content, 'connectionStrings/Logs', 'a="b"', { providers: [rsa] });
    expect(peer('load', { app: await signed(added.content) }).result).toMatchObject([{ ...VALUES, Logs: 'a="b"' }]);
  });

  test.each([
    ['tripledes', 'pkcs1'],
    ['aes128', 'oaep'],
    ['aes192', 'pkcs1'],
    ['aes256', 'pkcs1'],
  ])('we read its %s section with %s, and keep that form', async (cipher, padding) => {
    const { path } = peer('encrypt', { app: APP_CONFIG }, { args: [cipher, padding] });
    const providers = [rsaProvider({ privateKey: keyXml })];
    expect(await openConfig(path('app'), { providers }).get('connectionStrings/Orders')).toBe(ORDERS);
    const { content } = await setConfigValue(readFileSync(path('app'), 'utf8'), 'connectionStrings/A', 'b', {
      providers,
    });
    expect(content).toMatch(new RegExp(`"OurOwnRsaProvider".*#${cipher}-cbc`));
  });

  test('we read a section of which it encrypted only the content', async () => {
    const { path } = peer('encrypt', { app: APP_CONFIG }, { args: ['aes256', 'pkcs1', 'content'] });
    expect(await openConfig(path('app'), { providers: [rsa] }).get('connectionStrings/Orders')).toBe(ORDERS);
  });

  test('it loads a protected group, which it cannot when the group is encrypted as a whole', async () => {
    const provider = rsaProvider({ publicKey, dotnet: true });
    const mail = '<mailSettings><smtp><network password="hush" /></smtp></mailSettings>';
    const xml = configWith(`<system.net>${mail}</system.net>`);
    const whole = `<mailSettings configProtectionProvider="${provider.name}">${await provider.encrypt(mail)}</mailSettings>`;
    const { result } = peer('load-mail', {
      outer: (await protectConfig(xml, 'system.net', provider)).content,
      inner: (await protectConfig(xml, 'system.net/mailSettings', provider)).content,
      whole: xml.replace(mail, whole),
    });
    expect(result).toEqual([{ Password: 'hush' }, { Password: 'hush' }, expect.stringContaining('Unrecognized')]);
  });

  test("we know every group of Mono's machine.config", async () => {
    const machine = readFileSync('/etc/mono/4.5/machine.config', 'utf8');
    const [groups, open] = [[], []];
    for (const [, name] of machine.matchAll(/<sectionGroup name="([^"]+)"|<\/sectionGroup>/g)) {
      if (name) groups.push([...open, name]);
      if (name) open.push(name);
      else open.pop();
    }
    expect(groups.length).toBeGreaterThan(8);
    for (const steps of groups) {
      const xml = configWith(steps.reduceRight((inner, name) => `<${name}>${inner}</${name}>`, '<x />'));
      expect((await protectConfig(xml, steps.join('/'), rsa)).content).toContain('<x configProtectionProvider');
    }
  });

  test('we read a section that its RSA provider protected', async () => {
    const { path } = peer('protect', { app: APP_CONFIG });
    expect(readFileSync(path('app'), 'utf8')).not.toContain('Password');
    expect(await openConfig(path('app'), { providers: [rsa] }).get('connectionStrings/Orders')).toBe(ORDERS);
  });

  test('rsa-blocks goes both ways, at and around the block size', async () => {
    const texts = ['', 'x', ...[106, 107, 108, 214].map((length) => 'ü'.repeat(length)), '\u{1F511}'.repeat(120)];
    const ours = await Promise.all(texts.map((text) => encryptSecret(text, publicKey, { format: 'rsa-blocks' })));
    const theirs = peer('encrypt-blocks', {}, { input: texts }).result;
    expect(peer('decrypt-blocks', {}, { input: ours }).result).toEqual(texts);
    expect(await Promise.all(theirs.map((text) => decryptSecret(text, keyXml)))).toEqual(texts);
    expect(ours.map(({ length }) => length)).toEqual(theirs.map(({ length }) => length));
  });

  test.each(['sqlserver', 'oracle', 'postgresql', 'mysql'])('DbConnectionStringBuilder parses %s back', (driver) => {
    const unit = fc.oneof(
      fc.constantFrom(...` \t\n;='"{}\\é\u0085\u00A0\u180E\u2028`),
      fc.string({ unit: 'grapheme', maxLength: 1 }),
    );
    const passwords = [`a;b="c'`, ' lead', 'trail ', '"', "'", '==', ...fc.sample(fc.string({ unit }), 200)];
    const texts = passwords.map((password) =>
      createConnection({
        driver,
        server: 'db',
        database: 'app',
        user: 'u;1',
        password,
        options: { 'Application Name': `<${password}>` },
      }).connectionString(),
    );
    const { result } = peer('parse', {}, { input: texts });
    expect(result.map((parsed) => parsed.password ?? '')).toEqual(passwords);
    expect(result.map((parsed) => parsed['application name'])).toEqual(passwords.map((password) => `<${password}>`));
    expect(new Set(result.map((parsed) => parsed['user id'] ?? parsed.username))).toEqual(new Set(['u;1']));
  });

  test('SqlConnectionStringBuilder knows every keyword', () => {
    const base = { driver: 'sqlserver', server: 'db\\main', database: 'my db' };
    const input = [
      { ...base, port: 1444, user: 'app', password: `p;"'`, options: { 'Connect Timeout': 5 } },
      { ...base, integratedSecurity: true, tls: 'unverified' },
    ].map((settings) => createConnection(settings).connectionString());
    expect(peer('parse-sql', {}, { input }).result).toMatchObject([
      {
        DataSource: 'db\\main,1444',
        InitialCatalog: 'my db',
        UserID: 'app',
        Password: `p;"'`,
        Encrypt: true,
        TrustServerCertificate: false,
        ConnectTimeout: 5,
      },
      { IntegratedSecurity: true, Password: '', Encrypt: true, TrustServerCertificate: true },
    ]);
  });
});

describeWith('xmlsec1')('xmlsec1', () => {
  test.each(Object.entries({ ...AWKWARD, references: configWith('<a b="&#9;&#13;">&#13;</a>') }))(
    'accepts our signature: %s',
    async (_, xml) => {
      const content = await signed(xml);
      expect(reasonOf(content, { allowLegacy: false })).toBe('ok');
      expect(xmlsecAccepts(scratchFolder(), publicKey, content)).toBe(true);
    },
  );

  test('accepts a manifest, and refuses an edited one', async () => {
    const manifest = await signManifest({ 'a.json': '{}' }, signer);
    expect(xmlsecAccepts(scratchFolder(), publicKey, manifest)).toBe(true);
    expect(xmlsecAccepts(scratchFolder(), publicKey, manifest.replace('a.json', 'b.json'))).toBe(false);
  });

  test.each([false, true])('decrypts an RSA section (dotnet: %s)', async (dotnet) => {
    const path = join(scratchFolder(), 'app.config');
    writeFileSync(
      path,
      (await protectConfig(APP_CONFIG, 'connectionStrings', rsaProvider({ publicKey, dotnet }))).content,
    );
    const plain = execFileSync('xmlsec1', ['--decrypt', '--privkey-pem:Rsa Key', fixture('key.pem'), path]);
    expect(plain.toString()).toContain(ORDERS);
  });
});
