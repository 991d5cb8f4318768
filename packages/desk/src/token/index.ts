import { KeysealError, quote } from '@keyseal/core';
import { chooseKey } from '@keyseal/core/keys';
import type { Signer } from '@keyseal/licensing/issuing';
import { tokenError } from './errors.js';
import { findKeys } from './objects.js';
import type { StoredKey, TokenKeyInfo } from './objects.js';
import { openSession } from './session.js';
import type { TokenOptions } from './session.js';
import { createTokenSigner } from './signer.js';

export type { TokenKeyInfo, TokenOptions };

export interface OpenedTokenKey {
  signer: Signer;
  info: TokenKeyInfo;
  /** Logs out once the signatures already asked for are done. */
  close(): void;
}

/** The RSA and P-256 signing keys on a PKCS#11 token. */
export async function listTokenKeys(options: TokenOptions): Promise<TokenKeyInfo[]> {
  const session = await openSession(options);
  try {
    return findKeys(session).map(infoOf);
  } catch (error) {
    throw tokenError(error);
  } finally {
    session.close();
  }
}

/**
 * Opens a key that never leaves its token. Throws `wrong-pin`, `pin-locked`, `no-token`, `several-tokens`,
 * `bad-token-module`, `token-support-missing`, `no-private-key`, `several-keys` or `unknown-thumbprint`.
 *
 * @example
 * const { signer, close } = await openTokenKey({ module: '/usr/lib/softhsm/libsofthsm2.so', pin });
 */
export async function openTokenKey(
  options: TokenOptions & { thumbprint?: string | undefined },
): Promise<OpenedTokenKey> {
  const session = await openSession(options);
  try {
    const keys = findKeys(session);
    const place = `the token ${quote(session.token)}`;
    if (keys.length === 0) {
      throw new KeysealError(
        'no-private-key',
        `There is no RSA or P-256 private key in ${place}. Create one with the token's own software.`,
      );
    }
    const key = chooseKey(keys, options.thumbprint, place);
    return { ...createTokenSigner(session, key, options.pin), info: infoOf(key) };
  } catch (error) {
    session.close();
    throw tokenError(error);
  }
}

function infoOf({ handle, needsPin, ...info }: StoredKey): TokenKeyInfo {
  return info;
}
