import { isRecord, KeysealError, quote } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import { normalizeThumbprint } from '@keyseal/licensing';
import type { StoredAccount } from '../mail/account.js';
import { damagedFile, formatStored, readStored, withFileLock } from '../stored-json.js';
import type { Format } from '../stored-json.js';
import type { PasswordLock } from './cipher.js';
import type { KeyInfo } from './types.js';
import type { StoredSecret } from './versions.js';

export const KEYRING_FORMAT = { format: 'keyseal-keyring', version: 1 };

export interface StoredKey extends Omit<KeyInfo, 'unlocked'> {
  /** PEM of the certificate, or of the public key where there is none. */
  publicPem: string;
  /** PKCS#8 under the data key. A token's key has none. */
  encrypted?: string;
}

export interface KeyringContent extends Format {
  lock?: PasswordLock;
  keys: StoredKey[];
  secrets: StoredSecret[];
  /** The SMTP server, with its password under the data key. */
  mail?: StoredAccount;
}

/** Read anew on every use, since another process may have changed it. */
export class KeyringFile {
  constructor(readonly path: string) {}

  read(): KeyringContent {
    const content = readStored<KeyringContent>(this.path, KEYRING_FORMAT);
    return content ? checkKeyring(content, this.path) : { ...KEYRING_FORMAT, keys: [], secrets: [] };
  }

  change<Result>(edit: (content: KeyringContent) => Result): Promise<Result> {
    return withFileLock(this.path, async () => {
      const content = this.read();
      const result = edit(content);
      await writeFileAtomic(this.path, formatStored(content), { mode: 0o600 });
      return result;
    });
  }
}

export function checkKeyring(content: KeyringContent, path: string): KeyringContent {
  const { keys, secrets } = content;
  const isKey = (key: unknown): boolean =>
    isRecord(key) && typeof key.publicPem === 'string' && Array.isArray(key.products);
  if (Array.isArray(keys) && keys.every(isKey) && Array.isArray(secrets) && secrets.every(isRecord)) return content;
  throw damagedFile(path);
}

/** Also takes the start of a thumbprint, as the issuer shows it. */
export function keyNamed({ keys }: KeyringContent, thumbprint: string): StoredKey {
  const start = thumbprint.trim().toUpperCase();
  if (/^[\dA-F]{8,39}$/.test(start)) {
    const [only, other] = keys.filter((candidate) => candidate.thumbprint.startsWith(start));
    if (only && !other) return only;
    const fault = only ? 'Several keys of the keyring begin' : 'No key of the keyring begins';
    throw new KeysealError('invalid-thumbprint', `${fault} with ${start}. List its keys, and give all 40 digits.`);
  }
  const wanted = normalizeThumbprint(thumbprint);
  const key = keys.find((candidate) => candidate.thumbprint === wanted);
  if (key) return key;
  throw new KeysealError('unknown-thumbprint', `The keyring has no key ${quote(thumbprint)}. List its keys.`);
}

export function activeKey({ keys }: KeyringContent, appName: string): StoredKey | undefined {
  return keys.find(({ products }) => products.some(({ product, state }) => product === appName && state === 'active'));
}

/** Makes `key` the product's active one, which retires the one before. */
export function activate(content: KeyringContent, key: StoredKey, product: string): void {
  for (const use of content.keys.flatMap(({ products }) => products))
    if (use.product === product) use.state = 'retired';
  key.products = [...key.products.filter((use) => use.product !== product), { product, state: 'active' }];
}
