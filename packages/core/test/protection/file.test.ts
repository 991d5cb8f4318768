import fc from 'fast-check';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { protectorOfFile, readProtectedFile, writeProtectedFile } from '../../src/protection/file.js';
import { ownerOnly } from '../../src/protection/system.js';

const FIXTURE = join(import.meta.dirname, 'fixtures/protected-v1.json');
const SECRET = Buffer.from('a device key');
const invert = async (bytes) => Uint8Array.from(bytes, (byte) => ~byte);
const keyStore = { name: 'safe-storage', protect: invert, unprotect: invert };
const refuse = () => Promise.reject(new Error('locked'));
const locked = { name: 'safe-storage', protect: refuse, unprotect: refuse };

const open = async (path, protector) => Buffer.from(await readProtectedFile(path, protector));
async function stored(protector) {
  const path = join(scratchFolder(), 'keys', 'device');
  await writeProtectedFile(path, SECRET, protector);
  return path;
}

test('stores only the protected form, for the owner alone, and names the protector', async () => {
  const path = await stored(keyStore);
  expect(await open(path, keyStore)).toEqual(SECRET);
  expect(readFileSync(path, 'utf8')).not.toContain(SECRET.toString('base64'));
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(protectorOfFile(path)).toBe('safe-storage');
});

test('opens a version 1 owner-only file, whichever protector the app has now', async () => {
  expect(await open(FIXTURE, locked)).toEqual(SECRET);
});

test('a refused or exclusive write leaves the old secret', async () => {
  const path = await stored(keyStore);
  const write = (protector, options) => writeProtectedFile(path, Buffer.from('new'), protector, options);
  await expect(write(locked)).rejects.toMatchObject({ code: 'protector-unavailable' });
  await expect(write(keyStore, { exclusive: true })).rejects.toMatchObject({ code: 'file-exists' });
  await expect(writeProtectedFile(path, Buffer.alloc(2 ** 20 + 1), keyStore)).rejects.toMatchObject({
    code: 'too-large',
  });
  expect(await open(path, keyStore)).toEqual(SECRET);
  expect(readdirSync(dirname(path))).toEqual(['device']);
});

test.each([
  [locked, '"safe-storage" protection refuses'],
  [ownerOnly, 'it needs "safe-storage" protection'],
])('a whole file that cannot be opened now is not called damaged (%#)', async (protector, cause) => {
  await expect(open(await stored(keyStore), protector)).rejects.toMatchObject({
    code: 'protector-unavailable',
    message: expect.stringContaining(cause),
  });
});

test('tells a newer file and a missing one from a damaged one', async () => {
  const path = join(scratchFolder(), 'device');
  await expect(open(path, ownerOnly)).rejects.toMatchObject({ code: 'file-missing' });
  expect(protectorOfFile(path)).toBeUndefined();
  writeFileSync(path, JSON.stringify({ format: 'keyseal-protected', version: 2 }));
  await expect(open(path, ownerOnly)).rejects.toMatchObject({ code: 'newer-format' });
  writeFileSync(path, '');
  await expect(open(path, ownerOnly)).rejects.toMatchObject({ code: 'protected-file-damaged' });
});

test('a changed byte never gives another secret, nor blames the protector', async () => {
  const path = await stored(keyStore);
  const whole = readFileSync(path);
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (at, byte) => {
      writeFileSync(path, Buffer.from(whole).fill(byte, at, at + 1));
      const outcome = await open(path, keyStore).then(String, ({ code }) => code);
      expect([String(SECRET), 'protected-file-damaged', 'newer-format']).toContain(outcome);
    }),
  );
});
