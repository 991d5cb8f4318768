import { generateKeyPair } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { KeysealError, quote } from '../errors.js';
import { writeFileAtomic } from '../files/atomic.js';
import { describeCertificate } from '../keys/describe.js';
import { formatRsaXml } from '../keys/rsa-xml.js';
import type { KeyAlgorithm, OpenedKey } from '../keys/types.js';
import { writePfx } from './pfx-write.js';
import type { PfxOptions } from './pfx-write.js';
import { selfSignedCertificate } from './self-signed.js';

/** The names that QLicense gives the two files. */
export const KEY_FILE_NAMES = { pfx: 'LicenseSign.pfx', certificate: 'LicenseVerify.cer' } as const;

/** X.509's limit for a common name. */
const MAX_NAME_LENGTH = 64;

export interface KeyPairOptions extends PfxOptions {
  /** The certificate's common name, such as the vendor's or the product's. */
  name: string;
  /** Default: `rsa`, with 3072 bits. QLicense apps cannot read licenses signed with ECDSA. */
  algorithm?: KeyAlgorithm | undefined;
}

export interface KeyPair {
  pfx: Uint8Array;
  /** DER. */
  certificate: Uint8Array;
  key: OpenedKey;
}

/**
 * Makes a signing key with a self-signed certificate.
 *
 * @example
 * await writeKeyPair('keys', await createKeyPair({ name: 'Acme', password }));
 */
export async function createKeyPair({ name, algorithm = 'rsa', ...options }: KeyPairOptions): Promise<KeyPair> {
  const subject = checkName(name);
  const privateKey = await generate(algorithm);
  const certificate = selfSignedCertificate(privateKey, subject);
  const key = { ...describeCertificate(certificate), privateKey };
  return { pfx: await exportPfx(key, options), certificate, key };
}

/** A PFX file for a key. A key without a certificate gets a self-signed one, and with it a new thumbprint. */
export async function exportPfx(key: OpenedKey, options: PfxOptions): Promise<Uint8Array> {
  const certificate = key.certificate ?? selfSignedCertificate(key.privateKey, 'Keyseal');
  return writePfx(key.privateKey, certificate, options);
}

/** An RSA private key as .NET's RSAKeyValue XML, which no password protects. */
export function formatPrivateKeyXml(key: KeyObject | { privateKey: KeyObject }): string {
  return formatRsaXml('privateKey' in key ? key.privateKey : key);
}

/** Writes both files of a pair or neither, and gives their paths. Throws `file-exists` rather than replace one. */
export async function writeKeyPair(
  folder: string,
  pair: Pick<KeyPair, 'pfx' | 'certificate'>,
): Promise<{ pfx: string; certificate: string }> {
  const paths = { pfx: join(folder, KEY_FILE_NAMES.pfx), certificate: join(folder, KEY_FILE_NAMES.certificate) };
  // The PFX goes first: after a crash, the certificate can be exported from it.
  await writeFileAtomic(paths.pfx, pair.pfx, { exclusive: true, mode: 0o600 });
  try {
    await writeFileAtomic(paths.certificate, pair.certificate, { exclusive: true });
  } catch (error) {
    await rm(paths.pfx, { force: true });
    throw error;
  }
  return paths;
}

function checkName(typed: string): string {
  const name = typed.trim();
  if (name && [...name].length <= MAX_NAME_LENGTH && !/[\p{Cc}\p{Cs}]/u.test(name)) return name;
  throw new KeysealError(
    'invalid-key-name',
    `${quote(typed)} cannot name a key. Use 1 to ${MAX_NAME_LENGTH} characters on one line.`,
  );
}

async function generate(algorithm: KeyAlgorithm): Promise<KeyObject> {
  const generatePair = promisify(generateKeyPair);
  if (algorithm === 'rsa') return (await generatePair('rsa', { modulusLength: 3072 })).privateKey;
  if (algorithm === 'ecdsa-p256') return (await generatePair('ec', { namedCurve: 'P-256' })).privateKey;
  throw new KeysealError('unsupported-key', `There is no key algorithm ${quote(algorithm)}. Use rsa or ecdsa-p256.`);
}
