import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, linkSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWith } from '../../../test/support/tools.js';
import { signConfigFile } from '../src/authoring.js';
import { openConfig, protectConfigFile, setConfigFileValue, unprotectConfigFile } from '../src/index.js';
import { APP_CONFIG, configWith, folderWith, rsa, signer } from './support.js';

const providers = [rsa];
const rightsOf = (file) => execFileSync('getfacl', ['-np', file], { encoding: 'utf8' });

describeWith('acl')('owner, mode and access control list', () => {
  function restrict(file) {
    if (process.getuid() === 0) chownSync(file, 4001, 4002);
    execFileSync('setfacl', ['--set', 'u::rw,g::-,o::-,u:4003:r,g:4004:rw', file]);
    return rightsOf(file);
  }

  test.each([
    ['set', (file) => setConfigFileValue(file, 'appSettings/A', '1')],
    ['protect', (file) => protectConfigFile(file, 'appSettings', rsa)],
    ['unprotect', (file) => unprotectConfigFile(file, 'connectionStrings', { providers })],
    ['sign', (file) => signConfigFile(file, signer)],
    ['a copy over it', (out) => signConfigFile(`${out}.source`, signer, { out })],
  ])('outlast %s', async (_, edit) => {
    const path = folderWith({ 'web.config': APP_CONFIG, 'web.config.source': APP_CONFIG });
    await protectConfigFile(path('web.config'), 'connectionStrings', rsa);
    const [rights, content] = [restrict(path('web.config')), readFileSync(path('web.config'), 'utf8')];
    await edit(path('web.config'));
    expect(readFileSync(path('web.config'), 'utf8')).not.toBe(content);
    expect(rightsOf(path('web.config'))).toBe(rights);
    expect(readdirSync(path())).toEqual(['web.config', 'web.config.source']);
  });

  test("outlast an edit of a configSource file, whatever the folder's default list", async () => {
    const path = folderWith({ main: configWith('<appSettings configSource="part" />'), part: '<appSettings />' });
    const rights = restrict(path('part'));
    execFileSync('setfacl', ['-d', '-m', 'u:4005:rw', path()]);
    await setConfigFileValue(path('main'), 'appSettings/A', '1');
    expect(rightsOf(path('part'))).toBe(rights);
  });
});

test('edits at the same time lose no value', async () => {
  const path = folderWith({ main: configWith('<appSettings />') });
  const names = ['A', 'B', 'C', 'D', 'E', 'F'];
  await Promise.all(names.map((name) => setConfigFileValue(path('main'), `appSettings/${name}`, name)));
  expect(Object.values(await openConfig(path('main')).entries('appSettings')).sort()).toEqual(names);
});

test('a copy that is a hard link to its source leaves the source as it is', async () => {
  const path = folderWith({ main: APP_CONFIG });
  linkSync(path('main'), path('copy'));
  await protectConfigFile(path('main'), 'connectionStrings', rsa, { out: path('copy') });
  expect(readFileSync(path('main'), 'utf8')).toBe(APP_CONFIG);
  expect(readFileSync(path('copy'), 'utf8')).not.toContain('Password');
});

test.skipIf(process.platform === 'win32')('a readable copy is no more open than its source', async () => {
  const path = folderWith({ main: APP_CONFIG });
  await protectConfigFile(path('main'), 'connectionStrings', rsa);
  chmodSync(path('main'), 0o600);
  await unprotectConfigFile(path('main'), 'connectionStrings', { providers, out: path('copy') });
  expect(statSync(path('copy')).mode & 0o777).toBe(0o600);
});
