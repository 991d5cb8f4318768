import { sameKey } from '@keyseal/core/keys';
import { readPublicKey } from '@keyseal/licensing';
import type { PublicKeyInput } from '@keyseal/licensing';
import { KEY_FILE_NAMES } from '@keyseal/licensing/issuing';
import { parse } from 'node:path';
import type { Content } from '../document/encoding.js';
import { verifyConfig } from '../signature/verify.js';

/** What is known about a key besides the key itself. */
export interface KeyEvidence {
  /** The file that it came from. */
  path?: string | undefined;
  /** Keys that sign licenses, such as those of the keyring. */
  signingKeys?: readonly PublicKeyInput[] | undefined;
  /** The answer of the keyring's `isSigningKey`. */
  signsLicenses?: boolean | undefined;
  /** The configuration being protected, in case this key signed it. */
  config?: { content: Content; folder?: string | undefined } | undefined;
}

/** The key usage extension as `keygen` writes it for RSA: not critical, digital signature and key encipherment. */
const SIGNING_USAGE = Buffer.from('0603551d0f0404030205a0', 'hex');

/**
 * A warning to show when a key that is about to encrypt appears to be a license-signing key; else `undefined`.
 * Decrypting needs the private half where the app runs, and whoever has that half can issue licenses.
 */
export function signingKeyWarning(key: PublicKeyInput, evidence: KeyEvidence = {}): string | undefined {
  const sign = signOfSigning(key, evidence);
  return (
    sign &&
    `This looks like a license-signing key: ${sign}. Decrypting needs its private half, which must never ship. ` +
      'Encrypt with a key from "keyseal secret keygen" instead.'
  );
}

function signOfSigning(key: PublicKeyInput, evidence: KeyEvidence): string | undefined {
  const { path = '', signingKeys = [], signsLicenses, config } = evidence;
  const { publicKey, certificate } = readPublicKey(key);
  if (signsLicenses || signingKeys.some((other) => sameKey(readPublicKey(other).publicKey, publicKey)))
    return 'it signs your licenses';
  if (config) {
    const { reason } = verifyConfig(config.content, { certificates: [publicKey], folder: config.folder });
    if (reason === 'ok' || reason === 'altered') return 'it also signed this file';
  }
  const stem = (file: string): string => parse(file).name.toLowerCase();
  if (Object.values(KEY_FILE_NAMES).some((name) => stem(path).includes(stem(name))))
    return 'its file is named like one';
  if (certificate && Buffer.from(certificate).includes(SIGNING_USAGE))
    return 'its certificate is of the kind that "keyseal keygen" makes';
  return undefined;
}
