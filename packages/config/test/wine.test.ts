import { readFileSync } from 'node:fs';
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
