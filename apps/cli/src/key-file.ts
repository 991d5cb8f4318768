import { isKeysealError, KeysealError } from '@keyseal/core';
import { KEY_FILE_LIMIT } from '@keyseal/core/keys';
import { openKey } from '@keyseal/licensing/issuing';
import type { OpenedKey } from '@keyseal/licensing/issuing';
import { readInput } from './framework/io.js';
import { readPassword } from './framework/password.js';

/** Opens a private key file, and asks for its password only if it has one. */
export async function openKeyFile(path: string, thumbprint?: string): Promise<OpenedKey> {
  return withKeyFile(path, (bytes) => openKey(bytes, { password: passwordFor(path), thumbprint }));
}

/** Hands a key file's bytes to `read`, and names the file in its errors. */
export async function withKeyFile<Result>(path: string, read: (bytes: Buffer) => Promise<Result>): Promise<Result> {
  const bytes = readInput(path, KEY_FILE_LIMIT);
  try {
    return await read(bytes);
  } catch (error) {
    if (!isKeysealError(error) || error.code === 'usage') throw error;
    throw new KeysealError(error.code, `${nameOf(path)}: ${error.message}`, { cause: error });
  }
}

export function passwordFor(path: string): string | (() => Promise<string>) {
  // A password that is known up front saves the slow check for an empty one.
  return process.env.KEYSEAL_PASSWORD ?? (() => readPassword({ prompt: `The password for ${nameOf(path)}` }));
}

function nameOf(path: string): string {
  return path === '-' ? 'standard input' : path;
}
