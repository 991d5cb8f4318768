// A feature keeps its earlier secrets, because shipped versions of the app were sealed with them.
import { KeysealError, quote } from '@keyseal/core';
import { featureOfSecret, otherSecretName } from '@keyseal/licensing/issuing';
import { createHash } from 'node:crypto';
import type { SecretName } from './types.js';

/** A keyring's first secrets had neither a fingerprint nor a date. */
export interface StoredVersion {
  encrypted: string;
  fingerprint?: string;
  addedAt?: string;
}

/** Its own members are the newest secret, which is all that an earlier Keyseal reads. */
export interface StoredSecret extends SecretName, StoredVersion {
  earlier?: StoredVersion[];
}

export interface OpenedVersion {
  secret: string;
  fingerprint: string;
  addedAt?: string;
}

/** Short, so that it tells secrets apart and says little else. Sealing ignores the space around a secret too. */
export function secretFingerprint(secret: string): string {
  return createHash('sha256')
    .update(`keyseal-feature-secret\0${secret.trim()}`)
    .digest('hex')
    .slice(0, 8)
    .toUpperCase();
}

/** The newest first. */
export function versionsOf({ product, feature, earlier = [], ...newest }: StoredSecret): StoredVersion[] {
  return [newest, ...earlier];
}

export function storedSecret(
  { product, feature }: SecretName,
  [newest, ...earlier]: readonly StoredVersion[],
): StoredSecret[] {
  return newest ? [{ product, feature, ...newest, ...(earlier.length > 0 && { earlier }) }] : [];
}

/** Those of another keyring's secrets for the same feature that this one lacks. */
export function lackingVersions(own: StoredSecret, other: StoredSecret): StoredVersion[] {
  const has = ({ encrypted, fingerprint }: StoredVersion): boolean =>
    versionsOf(own).some(
      (version) => version.encrypted === encrypted || (fingerprint && version.fingerprint === fingerprint),
    );
  return versionsOf(other).filter((version) => !has(version));
}

export function versionNamed<Version extends Pick<StoredVersion, 'fingerprint'>>(
  versions: readonly Version[],
  typed: string,
): Version {
  const found = versions.find(({ fingerprint }) => fingerprint === typed.trim().toUpperCase());
  if (found) return found;
  throw new KeysealError(
    'unknown-secret',
    `The feature has no secret with the fingerprint ${quote(typed)}. List its secrets.`,
  );
}

/**
 * The secrets of one feature by their names in a license. The one under the feature's own name is all that
 * `activation.secret` gives: the newest, or for the successor of a license that carried `before`, the same as then.
 */
export function carriedVersions(
  feature: string,
  versions: readonly OpenedVersion[],
  before: readonly string[] = [],
): Array<[string, string]> {
  const nameOf = ({ fingerprint }: OpenedVersion): string => otherSecretName(feature, fingerprint);
  const oldestFirst = versions.toSorted((left, right) => (left.addedAt ?? '').localeCompare(right.addedAt ?? ''));
  // A license names all but its main secret, so that one is the oldest that it does not name.
  const main = before.includes(feature) ? oldestFirst.find((version) => !before.includes(nameOf(version))) : undefined;
  return versions.map((version) => [version === (main ?? versions[0]) ? feature : nameOf(version), version.secret]);
}

export function featuresOf(secretNames: readonly string[]): string[] {
  return [...new Set(secretNames.map(featureOfSecret))];
}
