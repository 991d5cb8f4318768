import { protectorOfFile, readProtectedFile, writeProtectedFile } from '@keyseal/core/protection';
import { safeStorage } from 'electron';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { electronProtector } from '../src/shell/protector.js';

// The flows cover Electron 33's synchronous calls. This stands in for an Electron that has only the asynchronous ones.
vi.mock('electron', () => ({ app: { whenReady: async () => undefined }, safeStorage: {} }));

function keyStore({ platform = 'linux', mark = 'v11', ...calls } = {}) {
  const spy = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  onTestFinished(() => spy.mockRestore());
  Object.assign(safeStorage, {
    getSelectedStorageBackend: () => 'gnome_libsecret',
    isAsyncEncryptionAvailable: async () => true,
    encryptStringAsync: async (text) => Buffer.concat([Buffer.from(mark), Buffer.from(text).reverse()]),
    decryptStringAsync: async (bytes) => ({ result: Buffer.from(bytes.subarray(3)).reverse().toString() }),
    ...calls,
  });
}

const denied = () => Promise.reject(new Error('The user denied access to the Keychain'));
const open = async (path) => Buffer.from(await readProtectedFile(path, await electronProtector())).toString();

async function stored(protector) {
  const path = join(scratchFolder(), 'secret');
  await writeProtectedFile(path, Buffer.from('a device key'), protector ?? (await electronProtector()));
  return path;
}

it("uses safeStorage's asynchronous calls where they exist", async () => {
  keyStore();
  const protector = await electronProtector();
  const bytes = await protector.protect(Buffer.from([0, 255, 7]));
  expect([protector.name, Buffer.from(bytes).toString()]).toEqual(['safe-storage', 'v11H8PA']);
  expect([...(await protector.unprotect(bytes))]).toEqual([0, 255, 7]);
});

it.each([
  ['a Keychain', { platform: 'darwin', mark: 'v10' }, 'safe-storage'],
  ['a denied Keychain', { platform: 'darwin', encryptStringAsync: denied }, 'owner-only'],
  ['a key store that encrypts but does not decrypt', { decryptStringAsync: denied }, 'owner-only'],
  ['a key store that fails to start', { isAsyncEncryptionAvailable: denied }, 'owner-only'],
  ['GNOME with no keyring', { mark: 'v10' }, 'owner-only'],
  ['a portal on an unknown desktop', { mark: 'v12', getSelectedStorageBackend: () => 'basic_text' }, 'safe-storage'],
])('with %s, a secret is stored under its true name and opens', async (_, store, name) => {
  keyStore(store);
  const path = await stored();
  expect([protectorOfFile(path), await open(path)]).toEqual([name, 'a device key']);
});

it("opens what the earlier release stored under Chromium's fixed key", async () => {
  keyStore({ mark: 'v10' });
  const protect = (plain) => safeStorage.encryptStringAsync(Buffer.from(plain).toString('base64'));
  expect(await open(await stored({ name: 'safe-storage', protect }))).toBe('a device key');
});

it('says why when the key store refuses later, and the secret opens once it relents', async () => {
  keyStore();
  const [protector, path] = [await electronProtector(), await stored()];
  keyStore({ encryptStringAsync: denied, decryptStringAsync: denied });
  const refusal = { code: 'protector-unavailable', message: expect.stringContaining('denied access to the Keychain') };
  await expect(stored(protector)).rejects.toMatchObject(refusal);
  await expect(open(path)).rejects.toMatchObject(refusal);
  keyStore();
  expect(await open(path)).toBe('a device key');
});
