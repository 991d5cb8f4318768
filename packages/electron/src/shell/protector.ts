import type { Protector } from '@keyseal/licensing';
import { app, safeStorage } from 'electron';

const TRIAL = Buffer.from('trial');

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

/** Only a trial tells: a current Electron calls itself available with a denied Keychain, or with no keyring at all. */
async function hasKeyStore(): Promise<boolean> {
  try {
    if (!(hasAsyncCalls() ? await safeStorage.isAsyncEncryptionAvailable() : safeStorage.isEncryptionAvailable()))
      return false;
    const stored = await safeStorageProtector.protect(TRIAL);
    if ((await import('./on-demand.js')).usesFixedKey(stored, process.platform)) return false;
    return TRIAL.equals(await safeStorageProtector.unprotect(stored));
  } catch {
    return false;
  }
}

/** Electron's `safeStorage` where a working key store is behind it, else `systemProtector()`. It may prompt, so call it late. */
export async function electronProtector(): Promise<Protector> {
  await app.whenReady();
  if (await hasKeyStore()) return safeStorageProtector;
  return { ...(await (await import('./on-demand.js')).systemProtector()), replaces: safeStorageProtector };
}
