import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openConfig, protectConfig, protectConfigFile, readConfig, setConfigValue } from '../src/index.js';
import { unprotectConfig, unprotectConfigFile } from '../src/index.js';
import { coded, configWith, folderWith, rsa, signed } from './support.js';

const providers = [rsa];
const MAIL = '<mailSettings><smtp from="shop@example.test"><network password="hush hush" /></smtp></mailSettings>';
const NET = configWith(`<system.net><defaultProxy enabled="false" />${MAIL}</system.net>`);
const DECLARED =
  '<configSections><sectionGroup name="acme"><section name="api" type="T" />' +
  '<sectionGroup name="deep"><section name="keys" type="T" /></sectionGroup></sectionGroup>' +
  '<section name="userSettings" type="T" /></configSections>';

const nested = (path) => path.split('/').reduceRight((inner, name) => `<${name}>${inner}</${name}>`, '<x a="1" />');
const protectedIn = (content) =>
  readConfig(content)
    .sections()
    .flatMap(({ name, provider }) => (provider ? name : []));

test.each([
  ['system.net/mailSettings', 'smtp'],
  ['system.web', 'caching/outputCacheSettings'],
  ['system.web/caching', 'sqlCacheDependency'],
  ['system.web.extensions', 'scripting/webServices/authenticationService'],
  ['system.runtime.caching', 'memoryCache'],
  ['system.serviceModel.activation', 'net.tcp'],
  ['system.xml.serialization', 'xmlSerializer'],
  ['applicationSettings', 'App.Settings'],
  ['acme', 'api'],
  ['acme/deep', 'keys'],
])('protecting the group %s protects its section %s', async (group, section) => {
  const xml = configWith(DECLARED + nested(`${group}/${section}`));
  const { content } = await protectConfig(xml, group, rsa);
  expect(protectedIn(content)).toEqual([`${group}/${section}`]);
  expect(await readConfig(content, { providers }).get(`${group}/${section}/x/a`)).toBe('1');
  expect((await unprotectConfig(content, group, { providers })).content).toBe(xml);
});

test('a declaration wins over a well-known name', async () => {
  const { content } = await protectConfig(configWith(DECLARED + nested('userSettings')), 'userSettings', rsa);
  expect(protectedIn(content)).toEqual(['userSettings']);
});

test('a group counts as protected once all its sections are, and the broken signature is named once', async () => {
  const partly = (await protectConfig(NET, 'system.net/defaultProxy', rsa)).content;
  const { content, warnings } = await protectConfig(await signed(NET), 'system.net', rsa);
  expect([partly, content].map((xml) => readConfig(xml).isProtected('system.net'))).toEqual([false, true]);
  expect(warnings).toEqual([expect.stringContaining('Sign it again')]);
});

test("a group's sections are found in a wrapper and in other files, and a failure changes none", async () => {
  const files = {
    'web.config': configWith(
      '<system.web><identity password="hush hush" /><sessionState configSource="state.config" /></system.web>' +
        '<location path="."><system.web><machineKey decryptionKey="hush hush" /></system.web></location>',
    ),
    'state.config': '<sessionState sqlConnectionString="hush hush" />',
  };
  const contents = (path) => Object.keys(files).map((name) => readFileSync(path(name), 'utf8'));
  const path = folderWith(files);
  await protectConfigFile(path('web.config'), 'system.web', rsa);
  expect(contents(path).join()).not.toContain('hush hush');
  expect(openConfig(path('web.config')).isProtected('system.web')).toBe(true);
  await unprotectConfigFile(path('web.config'), 'system.web', { providers });
  expect(contents(path)).toEqual(Object.values(files));

  const broken = folderWith({ ...files, 'state.config': '<other />' });
  await expect(protectConfigFile(broken('web.config'), 'system.web', rsa)).rejects.toEqual(coded('bad-section'));
  expect(contents(broken)[0]).toBe(files['web.config']);
});

test('what .NET needs readable is left out of a group, with a word', async () => {
  const xml = configWith('<system.web><processModel userName="svc" /><identity /></system.web>');
  const { content, warnings } = await protectConfig(xml, 'system.web', rsa);
  expect(protectedIn(content)).toEqual(['system.web/identity']);
  expect(warnings).toEqual([expect.stringContaining('processModel stays readable')]);
});

test.each([
  ['system.net/mailSettings/smtp/network', /Protect system.net\/mailSettings\/smtp\.$/],
  ['system.web/membership/providers', /Protect system.web\/membership\.$/],
  ['system.diagnostics/sources', /Protect system.diagnostics\.$/],
  ['acme/api/login', /Protect acme\/api\.$/],
  ['system.webServer', /IIS/],
  ['system.webServer/security/authentication', /IIS/],
  ['system.runtime.remoting', /must stay readable/],
])('%s is refused', async (path, message) => {
  const refusal = protectConfig(configWith(DECLARED + nested(path)), path, rsa);
  await expect(refusal).rejects.toMatchObject({ code: 'bad-section', message: expect.stringMatching(message) });
});

test('an empty group is refused, and so is a value set in a group', async () => {
  await expect(protectConfig(configWith('<system.net />'), 'system.net', rsa)).rejects.toThrow(/has no section/);
  await expect(setConfigValue(NET, 'system.net/mailSettings/host', 'x')).rejects.toThrow(/group of sections/);
});

test('a group that is encrypted as a whole still opens, and can be mended', async () => {
  const group = 'system.net/mailSettings';
  const whole = `<mailSettings configProtectionProvider="${rsa.name}">${await rsa.encrypt(MAIL)}</mailSettings>`;
  const xml = NET.replace(MAIL, whole);
  expect(await readConfig(xml, { providers }).get(`${group}/smtp/network/password`)).toBe('hush hush');
  const edits = [protectConfig(xml, group, rsa), setConfigValue(xml, `${group}/smtp/from`, 'a', { providers })];
  for (const { warnings } of await Promise.all(edits)) expect(warnings.join()).toContain('.NET cannot load');
  expect((await unprotectConfig(xml, 'system.net', { providers })).content).toBe(NET);
});
