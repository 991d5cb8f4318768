import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith } from '../../../test/support/tools.js';
import { runOnWindowsNode } from '../../../test/support/wine.js';
import { openConfig, openStoredKey, systemProvider } from '../src/index.js';
import { coded, configWith, folderWith } from './support.js';

describeWith('wine')('DPAPI under Wine', () => {
  test('protects a section and a key that a later process opens, and that nothing elsewhere does', async () => {
    const path = folderWith({
      'app.config': configWith('<connectionStrings configSource="config\\db.config" />'),
      'config/db.config':
        '<connectionStrings><add name="Orders" connectionString="Password=größe" /></connectionStrings>',
    });
    const onWindows = async (...args) => {
      const { status, stdout, stderr } = await runOnWindowsNode(join(import.meta.dirname, 'wine-entry.ts'), args, {
        cwd: path(),
      });
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    };
    const { protector, secret } = await onWindows();
    expect(protector).toBe('dpapi');
    expect(readFileSync(path('config/db.config'), 'utf8')).toMatch(
      /^<connectionStrings configProtectionProvider.*<KeyName>dpapi</,
    );
    expect(await onWindows(secret)).toEqual({
      entries: { Orders: 'Password=größe', Logs: 'added' },
      secret: 'a token',
      dotnet: { A: 'é', B: '2' },
      keepsDotnetForm: true,
    });

    const here = openConfig(path('app.config'), { providers: [systemProvider()] });
    await expect(here.get('connectionStrings/Orders')).rejects.toEqual(coded('protector-unavailable'));
    await expect(openStoredKey(path('stored.key'))).rejects.toEqual(coded('protector-unavailable'));
  });
});

describeWith('wine', 'acl')('an edit under Wine', () => {
  const entry = join(import.meta.dirname, 'wine-scope-entry.ts');
  const LOCAL_MACHINE = 4;

  /** Gives the flags of each call to CryptProtectData, from Wine's own trace. */
  async function flagsOf(path, args) {
    const { status, stderr } = await runOnWindowsNode(entry, args, { cwd: path(), env: { WINEDEBUG: '-all,+crypt' } });
    expect(status, stderr.slice(-2000)).toBe(0);
    return [...stderr.matchAll(/CryptProtectData called[^]*?dwFlags: 0x(\w+)/g)].map(([, hex]) => parseInt(hex, 16));
  }

  test('keeps the scope that was chosen or declared, and the file itself with its rights', async () => {
    const sections = ['user', 'machine', 'dotnetMachine', 'dotnetUser'];
    const expected = [0, LOCAL_MACHINE, LOCAL_MACHINE, 0];
    const declaration = '<providers><add name="PerUser" useMachineProtection="false" keyEntropy="" /></providers>';
    const body = sections.map((name) => `<${name} a="1" />`).join('');
    const path = folderWith({
      'web.config': configWith(`<configProtectedData>${declaration}</configProtectedData>${body}`),
    });
    const file = path('web.config');
    const edit = (from, to) => writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
    execFileSync('setfacl', ['-m', 'u:4003:r', file]);
    const identity = () => [statSync(file).ino, execFileSync('getfacl', ['-np', file]).toString(), readdirSync(path())];
    const before = identity();

    expect(await flagsOf(path, ['protect', ...sections])).toEqual(expected);
    edit(/(?<=<dotnetUser configProtectionProvider=")\w+/, 'PerUser');
    expect(await flagsOf(path, ['set', ...sections])).toEqual(expected);
    expect(
      openConfig(file)
        .sections()
        .map(({ scope }) => scope),
    ).toEqual(['user', 'machine', 'machine', 'user']);
    expect(identity()).toEqual(before);

    edit('keyEntropy=""', 'keyEntropy="pepper"');
    const { stderr } = await runOnWindowsNode(entry, ['set', 'dotnetUser'], { cwd: path() });
    expect(stderr).toContain('cannot-decrypt');
  });

  test("uses the entropy that the file declares for .NET's provider", async () => {
    const declaration = '<add name="DataProtectionConfigurationProvider" keyEntropy="pepper" />';
    const frame = `<configProtectedData><providers>${declaration}</providers></configProtectedData>`;
    const path = folderWith({ 'web.config': configWith(`${frame}<dotnetMachine a="1" />`) });
    for (const verb of ['protect', 'set'])
      expect(await flagsOf(path, [verb, 'dotnetMachine'])).toEqual([LOCAL_MACHINE]);
  });
});
