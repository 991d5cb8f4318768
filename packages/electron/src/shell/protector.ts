import type { Protector } from '@keyseal/licensing';
import { app, safeStorage } from 'electron';

// Electron 33 has only the synchronous calls, which later versions deprecate. The newer calls read what the older wrote.
const hasAsyncCalls = (): boolean => typeof safeStorage.encryptStringAsync === 'function';

const safeStorageProtector: Protector = {
  name: 'safe-storage',
  async protect(plain) {
    const text = Buffer.from(plain).toString('base64');
    return hasAsyncCalls() ? safeStorage.encryptStringAsync(text) : safeStorage.encryptString(text);
  },
  async unprotect(stored) {
    const bytes = Buffer.from(stored);
    const text = hasAsyncCalls()
      ? (await safeStorage.decryptStringAsync(bytes)).result
      : safeStorage.decryptString(bytes);
    return Buffer.from(text, 'base64');
  },
};

async function isAvailable(): Promise<boolean> {
  return hasAsyncCalls() ? safeStorage.isAsyncEncryptionAvailable() : safeStorage.isEncryptionAvailable();
}

/** Electron's `safeStorage` where a real key store is behind it, else `systemProtector()`. It may prompt, so call it late. */
export async function electronProtector(): Promise<Protector> {
  await app.whenReady();
  // `basic_text` encrypts with a password that is printed in Chromium's source.
  const pretends = process.platform === 'linux' && safeStorage.getSelectedStorageBackend() === 'basic_text';
  if (!pretends && (await isAvailable())) return safeStorageProtector;
  return (await import('./on-demand.js')).systemProtector();
}
