import { generateKeyPairSync } from 'node:crypto';
import { chmodSync, copyFileSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const CONFIG = `<configuration>
  <appSettings><add key="Endpoint" value="https://api.example.test" /></appSettings>
  <connectionStrings><add name="Orders" connectionString="Password=größe" /></connectionStrings>
  <mail port="25" />
</configuration>
`;
const MAP = {
  version: 1,
  hosts: [{ host: 'APP01', environment: 'Production', server: 'db', user: 'app', password: 'hush;hush' }],
  connections: [{ name: 'Orders', driver: 'postgresql' }],
};
const encodings = {
  publicKeyEncoding: { type: 'spki', format: 'pem' },
  privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
};
const [a, b] = [1, 2].map(() => generateKeyPairSync('rsa', { modulusLength: 2048, ...encodings }));

function setUp() {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  const files = {
    'app.config': CONFIG,
    'map.json': JSON.stringify(MAP),
    'a.key': a.privateKey,
    'a.pem': a.publicKey,
    'b.key': b.privateKey,
    'b.pem': b.publicKey,
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  const command = commandIn(folder, {
    KEYSEAL_PASSWORD: 'test',
    KEYSEAL_SECRET: undefined,
    KEYSEAL_PASSPHRASE: undefined,
  });
  const run = (line, options) => command(line.split(' '), options);
  const done = (line, options) => {
    const result = run(line, options);
    expect(result.status, result.stderr).toBe(0);
    return result;
  };
  return { run, done, path, read: (name) => readFileSync(path(name), 'utf8') };
}

const failure = (cause) => ({
  status: 2,
  stdout: '',
  stderr: expect.stringMatching(new RegExp(`^keyseal: .*${cause}.*\n$`)),
});

test('verify exits with 1 for an unsigned, foreign or edited file, and with 2 when it cannot check', () => {
  const { run, done, read } = setUp();
  const verdict = (line, options) => {
    const { status, stdout } = run(`config verify ${line} --json`, options);
    return [status, JSON.parse(stdout).reason];
  };
  expect(verdict('app.config --cert a.pem')).toEqual([1, 'unsigned']);
  done('config sign app.config --key a.key --section appSettings');
  expect(done('config verify app.config --cert b.pem --cert a.pem').stdout).toMatch(
    /^Valid[^]*Only sections +appSettings/,
  );
  expect(verdict('app.config --cert b.pem')).toEqual([1, 'untrusted']);
  expect(verdict('app.config --cert a.pem --whole')).toEqual([1, 'not-covered']);
  const input = read('app.config').replace('api.', 'evil.');
  expect(verdict('- --cert a.pem', { input })).toEqual([1, 'altered']);
  expect(run('config get - appSettings/Endpoint --cert a.pem', { input })).toMatchObject({ status: 1, stdout: '' });
  expect(run('config verify missing.config --cert a.pem')).toEqual(failure('no such file'));
});

test('a section is protected once, read, added to and restored', () => {
  const { run, done, read } = setUp();
  expect(run('config status app.config --section connectionStrings').status).toBe(1);
  expect(done('config protect app.config --section connectionStrings --cert a.pem').stderr).not.toContain('Warning');
  const once = read('app.config');
  done('config protect app.config --section connectionStrings --cert a.pem');
  expect(done('config status app.config').stdout).toMatch(/connectionStrings +protected by/);
  expect(done('config get app.config connectionStrings/Orders --key a.key').stdout).toBe('Password=größe\n');
  expect(done('config get app.config mail/port').stdout).toBe('25\n');
  expect(run('config get app.config connectionStrings/Orders')).toEqual(failure('--key'));
  expect(run('config unprotect app.config --section connectionStrings --key b.key')).toEqual(failure('key is wrong'));
  expect(done('config unprotect app.config --section connectionStrings --key a.key --out -').stdout).toBe(CONFIG);
  expect(read('app.config')).toBe(once);

  done('config sign app.config --key b.key');
  expect(done('config set app.config connectionStrings/Logs --key a.key', { input: 'new value\r\n' }).stderr).toContain(
    'Sign it again',
  );
  expect(done('config get app.config connectionStrings/Logs --key a.key').stdout).toBe('new value\n');
  expect(done('config set app.config connectionStrings/Logs typed --key a.key').stderr).toContain('history');
});

test('a file above the folder is read once that folder is allowed, and edits keep the file itself', () => {
  const { run, done, path } = setUp();
  mkdirSync(path('site'));
  writeFileSync(path('site/web.config'), CONFIG.replace('<appSettings>', '<appSettings file="..\\x.config">'));
  chmodSync(path('site/web.config'), 0o660);
  const { ino, mode } = statSync(path('site/web.config'));
  expect(done('config get site/web.config appSettings/Endpoint').stdout).toBe('https://api.example.test\n');
  expect(done('config sign site/web.config --key a.key').stderr).toContain('../x.config is absent, and must stay so');

  writeFileSync(path('x.config'), '<appSettings><add key="Endpoint" value="shared" /></appSettings>');
  expect(run('config get site/web.config appSettings/Endpoint')).toEqual(failure('--allow-folder'));
  done('config set site/web.config appSettings/Other 1 --allow-folder .');
  done('config sign site/web.config --key a.key --allow-folder .');
  done('config verify site/web.config --cert a.pem --allow-folder .');
  expect(done('config get site/web.config appSettings/Endpoint --cert a.pem --allow-folder .').stdout).toBe('shared\n');
  expect(statSync(path('site/web.config'))).toMatchObject({ ino, mode });
});

test('what a system or a driver cannot do is said', () => {
  const { run, done, path } = setUp();
  const mapWith = (settings) =>
    writeFileSync(path('map.json'), JSON.stringify({ ...MAP, connections: [{ name: 'Orders', ...settings }] }));
  expect(done('config protect --help').stdout).toContain('--dotnet is for .NET Framework');
  if (process.platform !== 'win32')
    expect(run('config protect app.config --section mail --machine')).toEqual(failure('needs the DPAPI of Windows'));
  mapWith({ driver: 'oracle', database: 'orders', tls: 'unverified' });
  expect(done('connection encrypt map.json --cert a.pem').stderr).toContain("Warning: Oracle's drivers always check");
  mapWith({ driver: 'postgresql', tls: 'prefer' });
  expect(run('connection get map.json Orders --host app01 --as node')).toEqual(failure('JSON cannot hold'));
});

test('a passphrase and a secret come from the environment or a file', () => {
  const { run, done, path } = setUp();
  const env = { KEYSEAL_PASSPHRASE: 'correct horse' };
  done('secret generate --out feature.secret');
  expect(statSync(path('feature.secret')).mode & 0o077).toBe(0);
  expect(run('secret generate --out feature.secret')).toEqual(failure('already exists'));
  done('config protect app.config --section mail --passphrase', { env });
  done('config protect app.config --section appSettings --secret-file feature.secret');
  expect(done('config get app.config mail/port', { env }).stdout).toBe('25\n');
  expect(run('config get app.config mail/port')).toEqual(failure('KEYSEAL_PASSPHRASE'));
  const KEYSEAL_SECRET = readFileSync(path('feature.secret'), 'utf8');
  expect(done('config get app.config appSettings/Endpoint', { env: { KEYSEAL_SECRET } }).stdout).toContain('api.');
});

test('encrypting for a license-signing key draws a warning, however it is known', () => {
  const { done, path } = setUp();
  const warning = (cert) => done(`config protect app.config --section mail --cert ${cert} --out copy.config`).stderr;
  done('keygen --name Acme --out .');
  copyFileSync(path('LicenseVerify.cer'), path('renamed.cer'));
  expect(warning('LicenseVerify.cer')).toMatch(/named like one.*must never ship/);
  expect(warning('renamed.cer')).toContain('"keyseal keygen" makes');

  writeFileSync(path('product.json'), JSON.stringify({ appName: 'App', licenseClass: 'License', fields: {} }));
  done('issue --product product.json --key a.key --volume');
  expect(warning('a.pem')).toContain('it signs your licenses');
  done('config sign app.config --key b.key');
  expect(warning('b.pem')).toContain('it also signed this file');
});

test('a stored key opens secrets in both formats', () => {
  const { run, done, path } = setUp();
  writeFileSync(path('public.xml'), done('secret keygen --out stored.key --format xml').stdout);
  expect(done('secret export stored.key').stdout).toMatch(/^-----BEGIN PUBLIC KEY/);
  expect(run('secret encrypt - --cert public.xml', { input: Buffer.of(0xe9) })).toEqual(failure('not UTF-8'));
  for (const format of ['jwe', 'rsa-blocks']) {
    const input = done(`secret encrypt - --cert public.xml --format ${format}`, { input: 'two\nlines ü\n' }).stdout;
    expect(done('secret decrypt - --key stored.key', { input }).stdout).toBe('two\nlines ü\n');
    expect(run('secret decrypt - --key a.key', { input })).toEqual(failure('key is wrong'));
  }
});

test('an asset is sealed and opened, and a manifest finds a change', () => {
  const { run, done, read, path } = setUp();
  const env = { KEYSEAL_SECRET: done('secret generate').stdout };
  done('asset seal map.json --out map.sealed', { env });
  expect(done('asset open map.sealed --out -', { env }).stdout).toBe(read('map.json'));
  expect(run('asset open map.sealed --out opened --secret-file a.pem')).toEqual(failure('secret is wrong'));
  expect(existsSync(path('opened'))).toBe(false);

  done('manifest sign map.json map.sealed --key a.key --out files.manifest');
  done('manifest verify files.manifest --cert a.pem');
  writeFileSync(path('map.json'), '{}');
  expect(run('manifest verify files.manifest --cert a.pem')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('"map.json" was changed'),
  });
});

test('a connection shows its password only when it is handed on', () => {
  const { run, done } = setUp();
  done('connection encrypt map.json --cert a.pem --out map.config');
  const get = (more) => done(`connection get map.config orders --key a.key --host app01${more}`).stdout;
  const text = 'Host=db;Username=app;Password="hush;hush";SSL Mode=VerifyFull\n';
  for (const shown of [
    get(''),
    done('connection list map.json').stdout,
    done('connection list map.json --json').stdout,
  ]) {
    expect(shown).toContain('Password=***;');
  }
  expect(get(' --as plain')).toBe(text);
  expect(`${atob(get(' --as base64'))}\n`).toBe(text);
  expect(JSON.parse(get(' --as node')).password).toBe('hush;hush');
  expect(done('secret decrypt - --key b.key', { input: get(' --as encrypted --for b.pem') }).stdout).toBe(text);
  expect(JSON.parse(done('connection decrypt map.config --key a.key').stdout)).toEqual(MAP);
  expect(run('connection get map.json Orders --host other')).toEqual(failure('"other" is not in'));
});

test.each([
  ['config protect app.config --section mail', 'exactly one of'],
  ['config protect app.config --section Mail --cert a.pem', 'The file has: appSettings, connectionStrings, mail'],
  ['config protect app.config --section mail --cert a.key', 'private key'],
  ['config sign map.json --key a.key', 'manifest'],
  ['config sign - --key -', 'Only one input'],
  ['config set app.config mail/port', 'No value'],
  ['asset seal app.config --out app.config', 'would overwrite'],
  ['asset seal app.config --out x --secret-file typed-the-secret-here', 'set KEYSEAL_SECRET'],
])('%s fails in one line and changes nothing', (line, cause) => {
  const { run, read } = setUp();
  const result = run(line);
  expect(result).toEqual(failure(cause));
  expect(result.stderr).not.toContain('typed-the-secret');
  expect(read('app.config')).toBe(CONFIG);
});
