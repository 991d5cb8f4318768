import type { DpapiBindings } from '@primno/dpapi';
import { KeysealError } from '../errors.js';
import { whyNotLoaded } from '../native.js';
import type { Protector } from './types.js';

/** Encrypts nothing: the secret is guarded by its file's permissions alone. */
export const ownerOnly: Protector = {
  name: 'owner-only',
  protect: async (plain) => Uint8Array.from(plain),
  unprotect: async (stored) => Uint8Array.from(stored),
};

/**
 * The best protection that plain Node has here: DPAPI for the current user on Windows, else `owner-only`.
 *
 * @example
 * const protector = await systemProtector();
 * const stored = await protector.protect(secret);
 */
export async function systemProtector(): Promise<Protector> {
  return (process.platform === 'win32' && (await loadDpapi()).protector) || ownerOnly;
}

export async function loadDpapi(): Promise<{ protector?: Protector; problem?: string }> {
  try {
    const { Dpapi, isPlatformSupported } = await import('@primno/dpapi');
    // The module keeps its loader's error on a stand-in.
    if (!isPlatformSupported) throw (Dpapi as { error?: unknown }).error;
    return { protector: dpapiProtector(Dpapi) };
  } catch (error) {
    // The dependency is optional, and an app may ship without it.
    const cause = whyNotLoaded(error, process.platform, process.arch);
    return { problem: `The module @primno/dpapi could not be loaded. ${cause}` };
  }
}

function dpapiProtector(bindings: DpapiBindings): Protector {
  const attempt = async (method: keyof DpapiBindings, bytes: Uint8Array, refusal: string): Promise<Uint8Array> => {
    try {
      // An empty array has no address, and Windows refuses a null one.
      return bindings[method](bytes.length > 0 ? bytes : Buffer.alloc(1).subarray(0, 0), null, 'CurrentUser');
    } catch (cause) {
      throw new KeysealError('protector-unavailable', refusal, { cause });
    }
  };
  return {
    name: 'dpapi',
    protect: (plain) =>
      attempt('protectData', plain, 'Windows refuses to protect the data. Sign in with a full user profile.'),
    unprotect: (stored) =>
      attempt('unprotectData', stored, 'Windows refuses to open the data. Sign in as the user who stored it.'),
  };
}
