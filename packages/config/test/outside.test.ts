import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { signConfigFile } from '../src/authoring.js';
import { openConfig, protectConfigFile, setConfigFileValue, verifyConfigFile } from '../src/index.js';
import { coded, configWith, folderWith, rsa, signer, trust } from './support.js';

const MAIN = 'site/app/web.config';
const SHARED = '<appSettings><add key="Mode" value="shared" /></appSettings>';
const withFile = (file) => configWith(`<appSettings file="${file}"><add key="Mode" value="live" /></appSettings>`);
const mode = (path, options) => openConfig(path(MAIN), options).get('appSettings/Mode');

test.each(['..\\x.config', '../../x.config', '..\\..\\none\\x.config', 'Q:\\secrets\\x.config', '/none/x.config'])(
  'an absent file="%s" stops no reading, setting, protecting or signing',
  async (file) => {
    const path = folderWith({ [MAIN]: withFile(file) });
    expect(await mode(path)).toBe('live');
    await setConfigFileValue(path(MAIN), 'appSettings/Mode', 'test');
    await protectConfigFile(path(MAIN), 'appSettings', rsa);
    await signConfigFile(path(MAIN), signer);
    expect(await mode(path, { ...trust, providers: [rsa] })).toBe('test');
  },
);

test('one that is there is read only from an allowed folder, and never passed over', async () => {
  const path = folderWith({ [MAIN]: withFile('..\\x.config'), 'site/x.config': SHARED, 'site-2/a': '' });
  expect(await mode(path, { allowFolder: path('site') })).toBe('shared');
  for (const allowFolder of [undefined, path('site-2'), path('site/app'), path('absent')]) {
    await expect(mode(path, { allowFolder })).rejects.toMatchObject({
      code: 'outside-folder',
      message: expect.stringContaining('--allow-folder'),
    });
  }
  const set = (name) => setConfigFileValue(path(MAIN), `appSettings/${name}`, '1', { allowFolder: path() });
  await expect(set('Mode')).rejects.toEqual(coded('overridden'));
  expect(await set('Other')).toMatchObject({ changed: true });
});

test('an absolute path counts by where it leads, and so does a link', async () => {
  const path = folderWith({ [MAIN]: '', 'keys/x.config': SHARED });
  writeFileSync(path(MAIN), withFile(path('keys/x.config')));
  await expect(mode(path)).rejects.toEqual(coded('outside-folder'));
  expect(await mode(path, { allowFolder: path('keys') })).toBe('shared');

  writeFileSync(path(MAIN), withFile('../link.config'));
  symlinkSync(path('keys/x.config'), path('site/link.config'));
  await expect(mode(path, { allowFolder: path('site') })).rejects.toEqual(coded('outside-folder'));
});

// Here two slashes are a local path, so the rule can be tried without any share.
test.skipIf(process.platform === 'win32')(
  'on Windows, a share is not even looked at unless it is allowed',
  async () => {
    const path = folderWith({ [MAIN]: '' });
    writeFileSync(path(MAIN), withFile(`/${path('share/x.config')}`.replaceAll('/', '\\')));
    const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
    onTestFinished(() => platform.mockRestore());
    await expect(mode(path)).rejects.toEqual(coded('outside-folder'));
    expect(await mode(path, { allowFolder: path('share') })).toBe('live');
  },
);

test('a configSource may not lead upwards even then, as in .NET', async () => {
  const path = folderWith({
    [MAIN]: configWith('<appSettings configSource="..\\x.config" />'),
    'site/x.config': SHARED,
  });
  await expect(mode(path, { allowFolder: path() })).rejects.toEqual(coded('outside-folder'));
});

test('a signature covers the file, or its absence', async () => {
  const path = folderWith({ [MAIN]: withFile('..\\x.config'), 'site/x.config': SHARED });
  const allowFolder = path('site');
  const reason = () => verifyConfigFile(path(MAIN), { ...trust, allowFolder }).reason;
  expect(await signConfigFile(path(MAIN), signer, { allowFolder })).toEqual({ files: ['../x.config'] });
  expect(await mode(path, { ...trust, allowFolder })).toBe('shared');
  expect(verifyConfigFile(path(MAIN), trust).valid).toBe(false);
  rmSync(path('site/x.config'));
  expect(reason()).toBe('altered');

  expect(await signConfigFile(path(MAIN), signer)).toMatchObject({ absentFiles: ['../x.config'] });
  expect(reason()).toBe('ok');
  writeFileSync(path('site/x.config'), SHARED);
  expect(reason()).toBe('altered');
});
