import type { Protector } from '@keyseal/licensing';
import { app, safeStorage } from 'electron';

const safeStorageProtector: Protector = {
  name: 'safe-storage',
  protect: async (plain) => safeStorage.encryptString(Buffer.from(plain).toString('base64')),
  unprotect: async (stored) => Buffer.from(safeStorage.decryptString(Buffer.from(stored)), 'base64'),
};

/** Electron's `safeStorage` where a real key store is behind it, else `systemProtector()`. It may prompt, so call it late. */
export async function electronProtector(): Promise<Protector> {
  await app.whenReady();
  // `basic_text` encrypts with a password that is printed in Chromium's source.
  const pretends = process.platform === 'linux' && safeStorage.getSelectedStorageBackend() === 'basic_text';
  if (!pretends && safeStorage.isEncryptionAvailable()) return safeStorageProtector;
  return (await import('./on-demand.js')).systemProtector();
}
