import { KeysealError, messageOf, whyNotLoaded } from '@keyseal/core';
import { realpath } from 'node:fs/promises';
import { FLAG } from './pkcs11.js';
import type { Pkcs11 } from './pkcs11.js';

export interface Library {
  api: Pkcs11;
  /** A digest of the PIN that each slot is logged in with. */
  logins: Map<string, Buffer>;
  release(): void;
}

// A module is initialized once per process, and finalizing it ends everyone's sessions: so its users are counted.
const loaded = new Map<string, Library & { users: number }>();

export async function acquireLibrary(module: string): Promise<Library> {
  const Binding = await loadBinding();
  const path = await realpath(module).catch(() => {
    throw badModule(module, 'there is no such file');
  });
  const library = loaded.get(path) ?? load(new Binding(), path);
  library.users += 1;
  return library;
}

function load(api: Pkcs11, path: string): Library & { users: number } {
  let initializedHere = true;
  try {
    api.load(path);
    api.C_Initialize({ flags: FLAG.osLocking });
  } catch (error) {
    initializedHere = false;
    if (messageOf(error) !== 'CKR_CRYPTOKI_ALREADY_INITIALIZED') throw badModule(path, messageOf(error));
  }
  const library = {
    api,
    logins: new Map<string, Buffer>(),
    users: 0,
    release(): void {
      library.users -= 1;
      if (library.users > 0) return;
      loaded.delete(path);
      if (initializedHere) api.C_Finalize();
    },
  };
  loaded.set(path, library);
  return library;
}

async function loadBinding(): Promise<new () => Pkcs11> {
  try {
    // The cast keeps the compiler from looking for the package.
    const binding = (await import('pkcs11js' as string)) as { default: { PKCS11: new () => Pkcs11 } };
    return binding.default.PKCS11;
  } catch (cause) {
    throw new KeysealError(
      'token-support-missing',
      'Tokens need the optional package pkcs11js, which could not be loaded. ' +
        `${whyNotLoaded(cause, process.platform, process.arch)} Run "npm install pkcs11js"; it needs a C++ compiler.`,
      { cause },
    );
  }
}

function badModule(path: string, cause: string): KeysealError {
  return new KeysealError(
    'bad-token-module',
    `Cannot load the PKCS#11 module ${path}: ${cause}. Give the path of the .dll, .so or .dylib that came with the token.`,
  );
}
