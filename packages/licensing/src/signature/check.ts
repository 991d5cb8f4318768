import { KeysealError } from '@keyseal/core';
import { readPublicKeys } from '@keyseal/core/keys';
import type { PublicKeyInfo, PublicKeyInput } from '@keyseal/core/keys';
import { createHash, verify } from 'node:crypto';
import type { XmlTree } from '../xml/nodes.js';
import { atOnce } from '../xml/steps.js';
import type { Steps } from '../xml/steps.js';
import { canonicalSteps } from './canonical.js';
import { readSignature } from './profile.js';
import type { SignatureParts } from './profile.js';

export interface TrustOptions {
  /** The keys whose signatures count: the active one and any retired ones. A certificate's dates and chain do not matter. */
  certificates: readonly PublicKeyInput[];
  /** `false` refuses SHA-1 and RSA keys under 2048 bits, which .NET Framework 4.0 and makecert produced. Default: `true`. */
  allowLegacy?: boolean;
}

export interface Trust {
  keys: readonly PublicKeyInfo[];
  allowLegacy: boolean;
}

export interface SignedContent {
  /** The canonical form of everything that the signature covers. */
  canonical: string;
  key: PublicKeyInfo;
}

export function createTrust({ certificates, allowLegacy = true }: TrustOptions): Trust {
  if (!Array.isArray(certificates) || certificates.length === 0) {
    throw new KeysealError(
      'no-certificate',
      'No certificate is trusted. Pass certificates: [the content of LicenseVerify.cer].',
    );
  }
  return { keys: certificates.flatMap((certificate: PublicKeyInput) => readPublicKeys(certificate)), allowLegacy };
}

/**
 * Checks the enveloped signature and removes it from the tree, so that what remains is exactly what was signed.
 * Throws `unsigned`, `bad-xml`, `untrusted` or `altered`.
 */
export function checkSignature(parsed: XmlTree, trust: Trust): SignedContent {
  return atOnce(checkSignatureSteps(parsed, trust));
}

export function* checkSignatureSteps(parsed: XmlTree, trust: Trust): Steps<SignedContent> {
  const parts = readSignature(parsed.root);
  const key = signingKey(parts, yield* canonicalSteps(parts.signedInfo, parts.signedInfoForm), trust);
  if (!key) throw new KeysealError('untrusted', 'None of the trusted keys signed it.');
  const canonical = yield* detachSteps(parsed, parts);
  if (!createHash(parts.digestHash).update(canonical).digest().equals(parts.digest)) {
    throw new KeysealError('altered', 'It was changed after it was signed.');
  }
  return { canonical, key };
}

/** Applies the enveloped transform to the tree, and returns the canonical form of the rest. */
export function detachSignature(parsed: XmlTree, parts: SignatureParts): string {
  return atOnce(detachSteps(parsed, parts));
}

function detachSteps({ document, root }: XmlTree, parts: SignatureParts): Steps<string> {
  root.removeChild(parts.signature);
  return canonicalSteps(document, parts.contentForm);
}

function signingKey(
  parts: SignatureParts,
  signedInfo: string,
  { keys, allowLegacy }: Trust,
): PublicKeyInfo | undefined {
  const { method, digestHash, value } = parts;
  if (!allowLegacy && (method.hash === 'sha1' || digestHash === 'sha1')) return undefined;
  const signed = Buffer.from(signedInfo);
  const strongEnough = ({ algorithm, bits }: PublicKeyInfo): boolean =>
    algorithm !== 'rsa' || bits >= (allowLegacy ? 1024 : 2048);
  const holds = ({ publicKey, algorithm, bits }: PublicKeyInfo): boolean =>
    value.length === (algorithm === 'rsa' ? Math.ceil(bits / 8) : 64) &&
    verify(method.hash, signed, { key: publicKey, dsaEncoding: 'ieee-p1363' }, value);
  return keys.find((key) => key.algorithm === method.key && strongEnough(key) && holds(key));
}
