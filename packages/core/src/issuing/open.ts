import { openWith } from '../keys/private.js';
import type { OpenKeyOptions } from '../keys/private.js';
import type { OpenedKey } from '../keys/types.js';
import { readPfx } from './pfx-read.js';

/**
 * Opens a private key in a PFX, PEM, DER or RSAKeyValue XML file, with its certificate when the file has one.
 * Throws `wrong-password`, `no-private-key`, `not-a-key`, `unsupported-key`, `several-keys` or `unknown-thumbprint`.
 *
 * @example
 * const key = await openKey(await readFile('LicenseSign.pfx'), { password });
 * const signer = createSigner(key);
 */
export function openKey(input: string | Uint8Array, options: OpenKeyOptions = {}): Promise<OpenedKey> {
  return openWith(readPfx, input, options);
}
