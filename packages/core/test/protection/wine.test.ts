import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { describeWith } from '../../../../test/support/tools.js';
import { runOnWindowsNode, windowsPath } from '../../../../test/support/wine.js';
import { readProtectedFile } from '../../src/protection/file.js';
import { systemProtector } from '../../src/protection/system.js';

async function onWindows(path, { secret = [], dpapi = true } = {}) {
  const entry = join(import.meta.dirname, 'wine-entry.ts');
  const { status, stdout, stderr } = await runOnWindowsNode(entry, [windowsPath(path), secret].flat(), { dpapi });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describeWith('wine')('DPAPI under Wine', () => {
  test('encrypts a secret that a later process opens, and nothing without DPAPI does', async () => {
    const path = join(scratchFolder(), 'device');
    const expected = { protector: 'dpapi', opened: 'a device key', foreign: 'protector-unavailable' };
    expect(await onWindows(path, { secret: 'a device key' })).toEqual(expected);
    expect(Buffer.from(JSON.parse(readFileSync(path, 'utf8')).data, 'base64').includes('a device key')).toBe(false);

    expect(await onWindows(path)).toEqual(expected);
    expect(await onWindows(path, { dpapi: false })).toEqual({ code: 'protector-unavailable' });
    await expect(readProtectedFile(path, await systemProtector())).rejects.toMatchObject({
      code: 'protector-unavailable',
    });
  });

  test('the diagnosis tries DPAPI, and names the module when it is missing', async () => {
    const entry = join(import.meta.dirname, 'wine-diagnose-entry.ts');
    const diagnose = async (dpapi) => JSON.parse((await runOnWindowsNode(entry, [], { dpapi })).stdout);
    expect(await diagnose(true)).toEqual({ protection: 'dpapi' });
    expect(await diagnose(false)).toEqual({
      protection: 'owner-only',
      problem: expect.stringContaining("'@primno/dpapi' is not installed"),
    });
  });

  test('an app shipped without the optional module falls back to owner-only', async () => {
    const result = await onWindows(join(scratchFolder(), 'device'), { secret: 'a device key', dpapi: false });
    expect(result).toMatchObject({ protector: 'owner-only', opened: 'a device key' });
  });
});
