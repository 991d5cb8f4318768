import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { diagnoseProtection, protectionOfFile } from '../../src/protection/diagnose.js';
import { writeProtectedFile } from '../../src/protection/file.js';
import { ownerOnly } from '../../src/protection/system.js';

// Wine's DPAPI never refuses, as Windows does for a sign-in without a profile.
vi.mock('@primno/dpapi', () => ({
  isPlatformSupported: true,
  Dpapi: {
    protectData() {
      throw new Error('Access is denied.');
    },
  },
}));

test('a DPAPI that loads but refuses is not reported as protection', async () => {
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => platform.mockRestore());
  expect(await diagnoseProtection()).toEqual({
    protection: 'unavailable',
    problem: expect.stringContaining('Windows refuses'),
  });
});

test("safeStorage's mark v10 means the fixed key on Linux alone", async () => {
  const path = join(scratchFolder(), 'key');
  await writeProtectedFile(path, Buffer.from('v10...'), { ...ownerOnly, name: 'safe-storage' });
  const protections = ['linux', 'darwin', 'win32'].map((platform) => protectionOfFile(path, platform));
  expect(protections).toEqual(['fixed-key', 'safe-storage', 'safe-storage']);
});
