import { statSync } from 'node:fs';
import { messageOf } from '../errors.js';
import { readEnvelope } from './file.js';
import { usesFixedKey } from './fixed-key.js';
import { loadDpapi, ownerOnly } from './system.js';

export interface SystemProtection {
  /** A protector's name, or `unavailable` when secrets cannot be stored at all. */
  protection: string;
  /** Why it is less than this system could give. */
  problem?: string;
}

/** What a secret would get from `systemProtector()` now, found by trying it. */
export async function diagnoseProtection(): Promise<SystemProtection> {
  if (process.platform !== 'win32') return { protection: ownerOnly.name };
  const { protector, problem } = await loadDpapi();
  if (!protector) return { protection: ownerOnly.name, problem };
  try {
    await protector.unprotect(await protector.protect(Buffer.from('trial')));
    return { protection: protector.name };
  } catch (error) {
    return { protection: 'unavailable', problem: messageOf(error) };
  }
}

/**
 * What really guards a protected file: the protector that it names, or `fixed-key` for safeStorage without a key store,
 * or `unprotected` when permissions are its only guard and they let others read it. Undefined if it cannot be read.
 */
export function protectionOfFile(path: string, platform: string = process.platform): string | undefined {
  try {
    const { protector, stored } = readEnvelope(path);
    const isFixed = protector === 'safe-storage' && usesFixedKey(stored, platform);
    if (!isFixed && protector !== ownerOnly.name) return protector;
    if (platform !== 'win32' && (statSync(path).mode & 0o044) !== 0) return 'unprotected';
    return isFixed ? 'fixed-key' : protector;
  } catch {
    return undefined;
  }
}
