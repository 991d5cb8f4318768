import { createPrivateKey, createPublicKey } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { KeysealError } from '../errors.js';
import type { Der } from './der.js';
import { describeCertificate, describeKey, keyOfCertificate, sameKey } from './describe.js';
import { decryptPkcs8 } from './encryption.js';
import { asKeyError } from './errors.js';
import { findKeyParts } from './parts.js';
import type { KeyPart } from './parts.js';
import { createUnlock } from './password.js';
import type { PasswordSource, Unlock } from './password.js';
import { chooseKey } from './thumbprint.js';
import type { OpenedKey } from './types.js';

export interface OpenKeyOptions {
  /** A function is called only when the file needs a password. */
  password?: PasswordSource | undefined;
  /** Chooses among several keys in one file. */
  thumbprint?: string | undefined;
}

type PfxReader = (pfx: Der, unlock: Unlock) => Promise<KeyPart[]>;

/** Opens a private key in PEM, DER or RSAKeyValue XML. PFX files are left to `openKey`, to keep apps small. */
export function readPrivateKey(input: string | Uint8Array, options: OpenKeyOptions = {}): Promise<OpenedKey> {
  return openWith(refusePfx, input, options);
}

export async function openWith(
  readPfx: PfxReader,
  input: string | Uint8Array,
  { password, thumbprint }: OpenKeyOptions,
): Promise<OpenedKey> {
  // A cancelled prompt is the caller's own error, and says nothing about the file.
  let promptError: unknown;
  const ask = async (prompt: () => Promise<string>): Promise<string> => {
    try {
      return await prompt();
    } catch (error) {
      throw (promptError = error);
    }
  };
  const unlock = createUnlock(typeof password === 'function' ? () => ask(password) : password);
  try {
    const parts: KeyPart[] = [];
    for (const part of findKeyParts(input)) {
      parts.push(...(part.kind === 'pfx' ? await readPfx(part.element, unlock) : [part]));
    }
    return chooseKey(await openParts(parts, unlock), thumbprint, 'the file');
  } catch (error) {
    throw promptError ?? asKeyError(error);
  }
}

async function openParts(parts: KeyPart[], unlock: Unlock): Promise<OpenedKey[]> {
  const certificates = parts.flatMap((part) => (part.kind === 'certificate' ? [part.der] : []));
  const keys: OpenedKey[] = [];
  for (const part of parts) {
    const privateKey = await privateKeyOf(part, unlock);
    if (!privateKey) continue;
    const bare = describeKey(createPublicKey(privateKey));
    const own = certificates.filter((der) => carries(der, bare.publicKey)).map(describeCertificate);
    keys.push(...(own.length > 0 ? own : [bare]).map((info) => ({ ...info, privateKey })));
  }
  if (keys.length > 0) return keys;
  throw new KeysealError(
    'no-private-key',
    'There is no private key in this file, only the public half. Choose the .pfx or PEM file that has the private key.',
  );
}

async function privateKeyOf(part: KeyPart, unlock: Unlock): Promise<KeyObject | undefined> {
  switch (part.kind) {
    case 'private':
      return createPrivateKey(part.source);
    case 'encrypted-pkcs8':
      return createPrivateKey({ key: (await decryptPkcs8(part.element, unlock)).bytes, format: 'der', type: 'pkcs8' });
    case 'encrypted-pem':
      // This old form derives its key in one round, so it cannot block.
      return unlock(async ({ utf8 }) => {
        try {
          return createPrivateKey({ key: part.pem, passphrase: utf8 });
        } catch {
          return undefined;
        }
      });
    default:
      return undefined;
  }
}

function carries(certificate: Buffer, publicKey: KeyObject): boolean {
  try {
    return sameKey(keyOfCertificate(certificate), publicKey);
  } catch {
    // Others in a chain may use algorithms that this runtime lacks.
    return false;
  }
}

function refusePfx(): never {
  throw new KeysealError(
    'unsupported-key',
    'A PFX file cannot be used here. Convert it to PEM: openssl pkcs12 -in KEY.pfx -out KEY.pem',
  );
}
