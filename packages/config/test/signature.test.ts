import { createVerifier, defineProduct, verifyRevocationList } from '@keyseal/licensing';
import { createSigner, issueLicense, issueRevocationList, signXml } from '@keyseal/licensing/issuing';
import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { signConfig, signConfigFile, signManifest } from '../src/authoring.js';
import { openConfig, readConfig, verifyConfig, verifyConfigFile, verifyManifest } from '../src/index.js';
import { APP_CONFIG, coded, configWith, folderWith, reasonOf, signed, signer, stranger, trust } from './support.js';

const append = (xml, added) => xml.replace(/<\/configuration>\s*$/, `${added}$&`);

describe('a whole file', () => {
  test('gains a declaration and a signature on lines of their own, and nothing else', async () => {
    const content = await signed(APP_CONFIG);
    const declaration =
      '  <configSections>\n    <section name="Signature" type="System.Configuration.IgnoreSectionHandler" />\n  </configSections>\n';
    expect(content.replace(/ {2}<Signature .*\n/, '')).toBe(APP_CONFIG.replace('  <!--', `${declaration}  <!--`));
    expect(verifyConfig(content, trust)).toMatchObject({ valid: true, files: [], thumbprint: expect.any(String) });
  });

  test('signing again replaces the signature', async () => {
    const once = await signed(APP_CONFIG);
    expect(await signed(once)).toBe(once);
    const ecdsa = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const { content } = await signConfig(once, createSigner(ecdsa));
    expect([reasonOf(content), reasonOf(content, { certificates: [ecdsa.publicKey] })]).toEqual(['untrusted', 'ok']);
  });

  test.each([
    ['altered', (xml) => xml.replace('api.', 'evil.')],
    ['altered', (xml) => append(xml, '<more />')],
    ['altered', (xml) => xml.replace('  <appSettings>', '<appSettings>')],
    ['altered', (xml) => append(xml, '<SignatureScope version="1"><Section name="a" /></SignatureScope>')],
    ['unsigned', (xml) => xml.replace(/<Signature .*/, '')],
    ['malformed', (xml) => xml.replace(/<Signature .*/, '$&$&')],
    ['malformed', (xml) => xml.slice(0, -30)],
    ['malformed', (xml) => xml.replace('<configuration>', '<!DOCTYPE configuration>$&')],
    ['not-a-config', () => '{}'],
    ['not-a-config', () => ''],
    ['too-large', (xml) => xml + ' '.repeat(5e6)],
    ['ok', (xml) => xml.replace('Ask before', 'Ask me before').replaceAll('\n', '\r\n')],
  ])('is %s after %s', async (reason, edit) => {
    expect(reasonOf(edit(await signed(APP_CONFIG)))).toBe(reason);
  });

  test('does not open unless a trusted key signed it', async () => {
    const content = await signed(APP_CONFIG);
    expect(await readConfig(content, trust).get('appSettings/Endpoint')).toBe('https://api.example.test');
    expect(() => readConfig(content, { certificates: [stranger().publicKey] })).toThrow(coded('untrusted'));
    expect(() => readConfig(APP_CONFIG, trust)).toThrow(coded('unsigned'));
    expect(() => readConfig(content, { certificates: [] })).toThrow(coded('no-certificate'));
  });

  test('with a signature inside a section, only other sections can be signed', async () => {
    const xml = append(APP_CONFIG, '<saml><Signature xmlns="http://www.w3.org/2000/09/xmldsig#" /></saml>');
    await expect(signed(xml)).rejects.toEqual(coded('bad-section'));
    expect(reasonOf(await signed(xml, { sections: ['saml'] }))).toBe('ok');
  });
});

describe('chosen sections', () => {
  const web = append(APP_CONFIG, '<system.web><identity impersonate="false" /><trace enabled="false" /></system.web>');
  const sections = ['appSettings', 'system.web/identity'];

  test('leave the rest editable, and stay chosen when signed again', async () => {
    const content = append(await signed(web, { sections }), '<mine />')
      .replace('db.', 'mine.')
      .replace('enabled="false"', '');
    expect(verifyConfig(content, trust)).toMatchObject({ valid: true, sections });
    expect(verifyConfig(await signed(content), trust)).toMatchObject({ valid: true, sections });
    expect(verifyConfig(await signed(content, { sections: 'whole' }), trust)).not.toHaveProperty('sections');
  });

  test.each([
    ['an edit', (xml) => xml.replace('api.', 'evil.')],
    ['removal', (xml) => xml.replace(/<appSettings>[^]*<\/appSettings>/, '')],
    ['a duplicate', (xml) => append(xml, '<appSettings />')],
    ['a duplicate in a namespace', (xml) => append(xml, '<x:appSettings xmlns:x="urn:x" />')],
    ['a duplicate in a second group', (xml) => append(xml, '<system.web><identity /></system.web>')],
    ['a location', (xml) => append(xml, '<location path="admin"><appSettings /></location>')],
    [
      'a move into a location',
      (xml) => xml.replace(/<appSettings>[^]*<\/appSettings>/, '<location path="x">$&</location>'),
    ],
    ['file=', (xml) => xml.replace('<appSettings', '$& file="mine.config"')],
    ['configSource', (xml) => xml.replace('<identity', '$& configSource="mine.config"')],
    ['configSource on the group', (xml) => xml.replace('<system.web', '$& configSource="mine.config"')],
    ['another handler', (xml) => xml.replace('</configSections>', '<section name="appSettings" type="Mine" />$&')],
    ['another provider', (xml) => append(xml, '<configProtectedData />')],
    ['a shorter list', (xml) => xml.replace(/<Section name="appSettings".*?>/, '')],
    ['no list', (xml) => xml.replace(/<SignatureScope[^]*<\/SignatureScope>/, '')],
    ['a second list', (xml) => append(xml, '<SignatureScope version="1" />')],
  ])('are altered by %s', async (_, edit) => {
    expect(reasonOf(edit(await signed(web, { sections })))).toBe('altered');
  });

  test('cannot be shadowed by entries elsewhere that spell their path', async () => {
    const decoys = '<add key="appSettings/Endpoint" value="evil" /><add name="appSettings" New="evil" />';
    const config = readConfig(
      append(
        await signed(web, { sections }),
        `${decoys}<system.web><add key="identity/userName" value="evil" /></system.web>`,
      ),
      trust,
    );
    expect(await config.get('appSettings/Endpoint')).toBe('https://api.example.test');
    expect(await config.find('appSettings/New')).toBeUndefined();
    expect(await config.find('system.web/identity/userName')).toBeUndefined();
  });

  test('an app can insist on what is covered', async () => {
    const content = await signed(web, { sections });
    const reasons = [['appSettings'], ['connectionStrings'], ['system.web'], 'whole'].map((mustCover) =>
      reasonOf(content, { mustCover }),
    );
    expect(reasons).toEqual(['ok', 'not-covered', 'not-covered', 'not-covered']);
  });

  test('a misspelt section, or an empty choice, is refused', async () => {
    await expect(signed(web, { sections: ['appsettings'] })).rejects.toThrow(/no section "appsettings".*appSettings/);
    await expect(signed(web, { sections: [] })).rejects.toEqual(coded('no-section'));
  });

  test('a newer list is refused', async () => {
    expect(reasonOf(await signXml(configWith('<SignatureScope version="2" />'), signer))).toBe('newer-format');
  });
});

describe('external files', () => {
  const files = {
    'app.config': configWith('<appSettings file="user.config" /><connectionStrings configSource="sub\\db.config" />'),
    'sub/db.config': '<connectionStrings>\n<add name="A" connectionString="signed" /></connectionStrings>',
  };

  test.each([['whole'], [['appSettings', 'connectionStrings']]])(
    'are signed with %s, even in their absence',
    async (sections) => {
      const path = folderWith(files);
      const check = () => verifyConfigFile(path('app.config'), trust);
      await signConfigFile(path('app.config'), signer, { sections });
      writeFileSync(path('sub/db.config'), files['sub/db.config'].replace('\n', '\r\n'));
      expect(check()).toMatchObject({ valid: true, files: ['user.config', 'sub/db.config'] });

      const opened = openConfig(path('app.config'), trust);
      writeFileSync(path('sub/db.config'), files['sub/db.config'].replace('signed', 'evil'));
      expect(check()).toMatchObject({
        reason: 'altered',
        message: expect.stringContaining('"sub/db.config" was changed'),
      });
      expect(await opened.get('connectionStrings/A')).toBe('signed');
      rmSync(path('sub/db.config'));
      expect(check().message).toContain('is missing');
      writeFileSync(path('user.config'), '<appSettings />');
      expect(check().message).toContain('"user.config" was changed');
    },
  );

  test('of sections that are not chosen stay editable', async () => {
    const path = folderWith(files);
    await signConfigFile(path('app.config'), signer, { sections: ['connectionStrings'] });
    writeFileSync(path('user.config'), '<appSettings><add key="Theme" value="dark" /></appSettings>');
    expect(await openConfig(path('app.config'), trust).get('appSettings/Theme')).toBe('dark');
  });

  test("that another tool's signature leaves out are named, and not read", async () => {
    const path = folderWith({ ...files, 'app.config': await signXml(files['app.config'], signer) });
    expect(verifyConfigFile(path('app.config'), trust)).toMatchObject({ valid: true, unsignedFiles: { length: 2 } });
    expect(verifyConfigFile(path('app.config'), { ...trust, mustCover: 'whole' }).reason).toBe('not-covered');
    await expect(openConfig(path('app.config'), trust).get('connectionStrings/A')).rejects.toEqual(
      coded('not-covered'),
    );
  });

  test.each([
    ['../db.config', 'outside-folder'],
    ['sub\\..\\..\\db.config', 'outside-folder'],
    ['C:\\db.config', 'outside-folder'],
    ['/db.config', 'outside-folder'],
    ['link.config', 'outside-folder'],
    ['missing.config', 'file-missing'],
  ])('%s is refused', async (source, code) => {
    const xml = configWith(`<connectionStrings configSource="${source}" />`);
    const path = folderWith({ 'app/app.config': xml, 'db.config': files['sub/db.config'] });
    symlinkSync(path('db.config'), path('app/link.config'));
    await expect(signConfigFile(path('app/app.config'), signer)).rejects.toEqual(coded(code));
    await expect(openConfig(path('app/app.config')).get('connectionStrings/A')).rejects.toEqual(coded(code));
    expect(readFileSync(path('app/app.config'), 'utf8')).toBe(xml);
  });
});

test('a license, a revocation list, a manifest and a configuration never pass for each other', async () => {
  const product = defineProduct({ appName: 'App', licenseClass: 'License', fields: {} });
  const xmlOf = (issued) => Buffer.from(issued.text ?? issued, 'base64').toString();
  const documents = {
    license: xmlOf(await issueLicense({ product, volume: true, signer })),
    revocations: xmlOf(await issueRevocationList({ product, number: 1, ids: [], signer })),
    manifest: await signManifest({ a: '' }, signer),
    config: await signed(APP_CONFIG),
  };
  const accepts = {
    license: async (xml) => (await createVerifier({ product, ...trust }).verify(xml)).valid,
    revocations: async (xml) => Boolean(verifyRevocationList(xml, { product, ...trust })),
    manifest: async (xml) => verifyManifest(xml, { a: '' }, trust).valid,
    config: async (xml) => verifyConfig(xml, trust).valid,
  };
  for (const [kind, xml] of Object.entries(documents)) {
    for (const [reader, accept] of Object.entries(accepts)) {
      expect(await accept(xml).catch(() => false), `${kind} as ${reader}`).toBe(kind === reader);
    }
    if (kind !== 'config') await expect(signed(xml)).rejects.toEqual(coded('not-a-config'));
  }
});
