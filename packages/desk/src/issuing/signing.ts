import { KeysealError, quote } from '@keyseal/core';
import { issueNotices } from '@keyseal/licensing';
import type { IssueNotice, KeyAlgorithm, License, ProductDefinition } from '@keyseal/licensing';
import { createSigner, otherSecretName } from '@keyseal/licensing/issuing';
import type { Signer } from '@keyseal/licensing/issuing';
import { activeKey, keyNamed } from '../keyring/file.js';
import { featuresOf } from '../keyring/versions.js';
import { detailsOf } from '../ledger/rows.js';
import type { StoredLicense } from '../ledger/rows.js';
import type { LedgerEntry } from '../ledger/types.js';
import { restoreSecrets } from '../ledger/withheld.js';
import type { Parts } from '../parts.js';
import type { LicenseRow } from '../storage/schema.js';
import type { Delivery, SigningOptions } from './types.js';

export interface SigningKey {
  signer: Signer;
  thumbprint: string;
  algorithm: KeyAlgorithm;
  onToken?: boolean;
}

export function keyringKey(
  { vault }: Parts,
  product: string,
  { thumbprint }: SigningOptions,
): ReturnType<typeof activeKey> {
  const content = vault.file.read();
  return thumbprint === undefined ? activeKey(content, product) : keyNamed(content, thumbprint);
}

export async function signingKey(parts: Parts, product: string, options: SigningOptions): Promise<SigningKey> {
  if (options.key) {
    const key = await options.key();
    await parts.certificates.remember(key);
    await parts.certificates.noteSigning(key, product);
    return { signer: createSigner(key), thumbprint: key.thumbprint, algorithm: key.algorithm };
  }
  const key = keyringKey(parts, product, options);
  if (key) {
    const { thumbprint, algorithm, token } = key;
    return { signer: await parts.vault.signer(key), thumbprint, algorithm, onToken: token !== undefined };
  }
  throw new KeysealError(
    'no-active-key',
    `${quote(product)} has no active key. Add one to the keyring, or give a key file.`,
  );
}

/** The features whose secret, if they have one, this license would carry. */
export function carriedFeatures(
  { fields, request }: Pick<License, 'fields' | 'request'>,
  unsealed?: boolean,
): string[] {
  return request || unsealed ? Object.keys(fields).filter((name) => fields[name] === true) : [];
}

export async function secretsFor(
  { vault }: Parts,
  product: string,
  features: readonly string[],
  { secrets = {} }: SigningOptions,
  before?: readonly string[],
): Promise<Record<string, string>> {
  const missing = features.filter((feature) => !Object.hasOwn(secrets, feature));
  return { ...(await vault.secrets(product, missing, before)), ...secrets };
}

/** Returns a function that gives the notices for one of the product's licenses. */
export function noticesFor(
  { vault }: Parts,
  product: ProductDefinition,
  options: SigningOptions & { algorithm?: KeyAlgorithm; unsealed?: boolean },
): (license: License) => IssueNotice[] {
  const content = vault.file.read();
  const stored = content.secrets.filter((secret) => secret.product === product.appName).map(({ feature }) => feature);
  const context = {
    product,
    algorithm: options.algorithm ?? (options.key ? undefined : activeKey(content, product.appName)?.algorithm),
    secretFeatures: [...new Set([...stored, ...Object.keys(options.secrets ?? {})])],
    allowUnsealedSecrets: options.unsealed,
  };
  return (license) => issueNotices(license, context);
}

/** A successor that keeps a feature but not its secret would take a working feature from the customer. */
export function lostSecretNotices(old: LedgerEntry, { entry, notices }: Delivery): IssueNotice[] {
  const lost = old.secretFeatures.filter((name) => entry.fields[name] === true && !entry.secretFeatures.includes(name));
  if (lost.length === 0 || notices.some(({ code }) => code === 'secret-left-out')) return [];
  const message = `${lost.join(', ')} will stop running: the old license carried its secret, and this desk does not have it. Attach the secret and upgrade this license before you send it.`;
  return [{ code: 'secret-left-out', message }];
}

/** For a successor that was given each feature's newest secret as its main one. */
export function newerSecretNotices({ vault }: Parts, old: LicenseRow, { entry }: Delivery): IssueNotice[] {
  const { secretFeatures: before = [] } = detailsOf(old);
  const changed = vault.file.read().secrets.filter(({ product, feature, earlier = [] }) => {
    const wasMain = earlier.some(({ fingerprint = '' }) => !before.includes(otherSecretName(feature, fingerprint)));
    return product === old.product && wasMain && before.includes(feature) && entry.secretFeatures.includes(feature);
  });
  const message = `${changed.map(({ feature }) => feature).join(', ')} now has the newest secret as its main one. An older version of the app that asks for only one secret needs an update first.`;
  return changed.length > 0 ? [{ code: 'secret-newer', message }] : [];
}

/** A recorded license's text as it was delivered. */
export async function wholeText(parts: Parts, stored: StoredLicense, options: SigningOptions): Promise<string> {
  const { wholeHash, secretFeatures = [] } = detailsOf(stored);
  if (!wholeHash) return stored.text;
  const secrets = await secretsFor(parts, stored.product, featuresOf(secretFeatures), options, secretFeatures);
  return restoreSecrets(stored.text, wholeHash, secrets);
}
