import { expect, it, vi } from 'vitest';
import { electronProtector } from '../src/shell/protector.js';

// The flows cover Electron 33's synchronous calls. This stands in for an Electron that has only the asynchronous ones.
vi.mock('electron', () => ({
  app: { whenReady: async () => undefined },
  safeStorage: {
    getSelectedStorageBackend: () => 'gnome_libsecret',
    isAsyncEncryptionAvailable: async () => true,
    encryptStringAsync: async (text) => Buffer.from(text).reverse(),
    decryptStringAsync: async (bytes) => ({ result: Buffer.from(bytes).reverse().toString() }),
  },
}));

it("uses safeStorage's asynchronous calls where they exist", async () => {
  const protector = await electronProtector();
  const stored = await protector.protect(Buffer.from([0, 255, 7]));
  expect([protector.name, Buffer.from(stored).toString()]).toEqual(['safe-storage', 'H8PA']);
  expect([...(await protector.unprotect(stored))]).toEqual([0, 255, 7]);
});
