import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openConfig, protectConfigFile, readConfig, setConfigFileValue, setConfigValue } from '../src/index.js';
import { coded, configWith, folderWith, rsa } from './support.js';

const WEB = `<configuration>
  <appSettings>
    <add key="Gone" value="1" />
    <clear />
    <add key="Twice" value="first" />
    <add key="twice" value="last" />
    <add key="urls/api" value="slash" />
    <add key="Removed" value="1" />
    <remove key="removed" />
    <add key="Bare" />
  </appSettings>
  <location path="."><connectionStrings><add name="Db" connectionString="text" providerName="Npgsql" /></connectionStrings></location>
  <location path="admin"><appSettings><add key="Twice" value="admin" /></appSettings></location>
  <system.web><identity userName="svc" /></system.web>
  <applicationSettings>
    <App.Settings>
      <setting name="Color" serializeAs="String">
        <value>blue</value>
      </setting>
    </App.Settings>
  </applicationSettings>
  <mail port="25"><host>mx<!-- c -->.test</host><accounts><account name="ops" address="ops@" /></accounts></mail>
</configuration>`;

const READABLE = [
  ['appSettings/TWICE', 'last'],
  ['appSettings/urls/api', 'slash'],
  ['appSettings/Bare', ''],
  ['connectionStrings/Db', 'text'],
  ['connectionStrings/Db/providerName', 'Npgsql'],
  ['system.web/identity/userName', 'svc'],
  ['applicationSettings/App.Settings/Color', 'blue'],
  ['mail/port', '25'],
  ['mail/host', 'mx.test'],
  ['mail/accounts/ops/address', 'ops@'],
];

test.each(READABLE)('reads %s', async (path, value) => {
  expect(await readConfig(WEB).get(path)).toBe(value);
});

test.each([
  ...READABLE.map(([path]) => path),
  ...[
    'appSettings/Removed',
    'connectionStrings/New',
    'applicationSettings/App.Settings/Size',
    'system.web/identity/password',
  ],
])('sets %s', async (path) => {
  const { content } = await setConfigValue(WEB, path, '<a & "b">');
  expect(await readConfig(content).get(path)).toBe('<a & "b">');
});

test.each([
  ['appSettings/Gone', 'no-value'],
  ['appSettings/Removed', 'no-value'],
  ['appSettings/constructor', 'no-value'],
  ['appSettings', 'no-value'],
  ['appSettings/', 'no-value'],
  ['nothing/A', 'no-section'],
  ['', 'no-section'],
])('%j is %s', async (path, code) => {
  await expect(readConfig(WEB).get(path)).rejects.toEqual(coded(code));
  expect(await readConfig(WEB).find(path)).toBeUndefined();
});

test('lists sections and entries', async () => {
  const config = readConfig(WEB);
  const names = ['appSettings', 'connectionStrings', 'system.web/identity', 'applicationSettings/App.Settings', 'mail'];
  expect(config.sections().map(({ name }) => name)).toEqual(names);
  expect(await config.entries('appSettings')).toEqual({ twice: 'last', 'urls/api': 'slash', Bare: '' });
  expect(await config.entries('mail')).toEqual({ port: '25', host: 'mx.test' });
});

test('a section that is there twice is refused, as .NET refuses it', async () => {
  await expect(readConfig(configWith('<appSettings /><appSettings />')).get('appSettings/A')).rejects.toEqual(
    coded('duplicate-section'),
  );
});

test('a new entry and a new section follow the indentation', async () => {
  const first = await setConfigValue('<configuration>\r\n\t<appSettings />\r\n</configuration>', 'appSettings/A', '1');
  const { content } = await setConfigValue(first.content, 'connectionStrings/B', '2');
  expect(content.split('\r\n')).toEqual([
    '<configuration>',
    ...['\t<appSettings>', '\t\t<add key="A" value="1" />', '\t</appSettings>'],
    ...['\t<connectionStrings>', '\t\t<add name="B" connectionString="2" />', '\t</connectionStrings>'],
    '</configuration>',
  ]);
});

test.each([
  ['appSettings/A', '\0', 'bad-value'],
  ['appSettings/', 'x', 'no-value'],
  ['typo/A', 'x', 'no-section'],
  ['mail/no such', 'x', 'no-value'],
])('setting %s to %j is %s', async (path, value, code) => {
  await expect(setConfigValue(WEB, path, value)).rejects.toEqual(coded(code));
});

test('file= overrides entries, and a value that it would hide is not set', async () => {
  const xml = configWith(
    '<appSettings file="user.config"><add key="A" value="1" /><add key="B" value="1" /></appSettings>',
  );
  const path = folderWith({ 'app.config': xml, 'user.config': '<appSettings><add key="A" value="2" /></appSettings>' });
  expect(await openConfig(path('app.config')).entries('appSettings')).toEqual({ A: '2', B: '1' });
  await expect(setConfigFileValue(path('app.config'), 'appSettings/A', '3')).rejects.toEqual(coded('overridden'));
  expect(readFileSync(path('app.config'), 'utf8')).toBe(xml);
  await expect(readConfig(xml).get('appSettings/A')).rejects.toEqual(coded('needs-folder'));
});

test("a section's own file is read and set by the same paths as the configuration", async () => {
  const path = folderWith({
    'app.config': configWith('<appSettings file="user.config" />'),
    'user.config': '<appSettings><add key="A" value="2" /></appSettings>',
  });
  await setConfigFileValue(path('user.config'), 'appSettings/A', '3');
  await setConfigFileValue(path('user.config'), 'appSettings/B', '4');
  await setConfigFileValue(path('user.config'), 'C', '5');
  for (const name of ['app.config', 'user.config']) {
    expect(await openConfig(path(name)).entries('appSettings')).toEqual({ A: '3', B: '4', C: '5' });
  }
  await expect(openConfig(path('user.config')).get('appSettings/D')).rejects.toEqual(coded('no-value'));
  await expect(protectConfigFile(path('user.config'), 'appSettings', rsa)).rejects.toThrow('only the section');
  const { content } = await setConfigValue(
    '<smtp><network /></smtp>',
    'system.net/mailSettings/smtp/network/host',
    'mx',
  );
  expect(await readConfig(content).get('system.net/mailSettings/smtp/network/host')).toBe('mx');
});

test('a protected configSource file is set directly, and stays protected', async () => {
  const path = folderWith({
    'app.config': configWith('<connectionStrings configSource="db.config" />'),
    'db.config': '<connectionStrings><add name="Db" connectionString="old" /></connectionStrings>',
  });
  await protectConfigFile(path('app.config'), 'connectionStrings', rsa);
  await setConfigFileValue(path('db.config'), 'connectionStrings/Db', 'new', { providers: [rsa] });
  const config = openConfig(path('app.config'), { providers: [rsa] });
  expect([config.isProtected('connectionStrings'), await config.entries('connectionStrings')]).toEqual([
    true,
    { Db: 'new' },
  ]);
});

test.each([
  ['connectionStrings', 'name="Db" connectionString="x"', 'Db/providerName', ' providerName="v" />'],
  ['connectionStrings', 'name="Db" connectionString="x"', 'db/providername', ' providerName="v" />'],
  ['endpoints', 'name="Db" url="x"', 'Db/timeout', ' timeout="v" />'],
  ['appSettings', 'key="urls" value="x"', 'urls/api', ' /><add key="urls/api" value="v" />'],
])('in %s with <add %s>, setting %s ends the entry with%s', async (section, entry, name, end) => {
  const around = (rest) => configWith(`<${section}><add ${entry}${rest}</${section}>`);
  expect((await setConfigValue(around(' />'), `${section}/${name}`, 'v')).content).toBe(around(end));
});

test.each([WEB, configWith('')])('the provider of a connection that is not there is refused (%#)', async (xml) => {
  await expect(setConfigValue(xml, 'connectionStrings/Typo/providerName', 'v')).rejects.toThrow('no connection "Typo"');
});

test('a setting that .NET stores as XML takes XML, and nothing else', async () => {
  const list = (item) => `<ArrayOfString><string>${item}</string></ArrayOfString>`;
  const holding = (value) =>
    configWith(`<App><setting name="L" serializeAs="Xml"><value>${value}</value></setting></App>`);
  const set = async (value) => (await setConfigValue(holding(list('a')), 'App/L', value)).content;
  expect(await set(`<?xml version="1.0" encoding="utf-16"?>\n${list('b')}\n`)).toBe(holding(list('b')));
  expect(await set('')).toBe(holding(''));
  for (const bad of ['b', '<a>', '<a /></value><value>']) await expect(set(bad)).rejects.toEqual(coded('bad-value'));
});
