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

/** What only Windows' protection can be told. */
export interface DpapiOptions {
  /** `machine` lets every account on this computer open the data. Default: `user`. */
  scope?: 'user' | 'machine' | undefined;
  /** Further bytes that are needed to open the data. */
  entropy?: Uint8Array | undefined;
}

/**
 * The best protection that plain Node has here: DPAPI for the current user on Windows, else `owner-only`.
 *
 * @example
 * const protector = await systemProtector();
 * const stored = await protector.protect(secret);
 */
export async function systemProtector(options: DpapiOptions = {}): Promise<Protector> {
  return (process.platform === 'win32' && (await loadDpapi(options)).protector) || ownerOnly;
}

export async function loadDpapi(options: DpapiOptions = {}): Promise<{ protector?: Protector; problem?: string }> {
  try {
    const { Dpapi, isPlatformSupported } = await import('@primno/dpapi');
    // The module keeps its loader's error on a stand-in.
    if (!isPlatformSupported) throw (Dpapi as { error?: unknown }).error;
    return { protector: dpapiProtector(Dpapi, options) };
  } catch (error) {
    // The dependency is optional, and an app may ship without it.
    const cause = whyNotLoaded(error, process.platform, process.arch);
    return { problem: `The module @primno/dpapi could not be loaded. ${cause}` };
  }
}

function dpapiProtector(bindings: DpapiBindings, { scope, entropy }: DpapiOptions): Protector {
  const audience = scope === 'machine' ? 'LocalMachine' : 'CurrentUser';
  const attempt = async (method: keyof DpapiBindings, bytes: Uint8Array, refusal: string): Promise<Uint8Array> => {
    try {
      // An empty array has no address, and Windows refuses a null one.
      return bindings[method](bytes.length > 0 ? bytes : Buffer.alloc(1).subarray(0, 0), entropy ?? null, audience);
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
