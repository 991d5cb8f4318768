import { isKeysealError, KeysealError, withoutUndefined } from '@keyseal/core';
import { sameKey } from '@keyseal/core/keys';
import { normalizeThumbprint, readPublicKey } from '@keyseal/licensing';
import type { KeyAlgorithm, PublicKeyInfo, PublicKeyInput } from '@keyseal/licensing';
import { createKeyPair, exportPfx, KEY_FILE_NAMES, openKey } from '@keyseal/licensing/issuing';
import type { OpenedKey, Signer } from '@keyseal/licensing/issuing';
import { listTokenKeys, openTokenKey } from '../token/index.js';
import type { TokenOptions } from '../token/index.js';
import { publicPemOf } from './certificates.js';
import type { Certificates } from './certificates.js';
import { createLock } from './cipher.js';
import { activate, activeKey, keyNamed } from './file.js';
import type { KeyringContent, StoredKey } from './file.js';
import type { ExportedFile, KeyInfo, KeyringStatus } from './types.js';
import type { LockListener, Vault } from './vault.js';

export interface NewKeyOptions {
  /** The `appName` of each product whose active key it becomes, which retires their key before. */
  products?: readonly string[];
}

export type TokenKeyChoice = Pick<KeyInfo, 'thumbprint' | 'name' | 'algorithm' | 'bits'>;

/**
 * The signing keys, encrypted at rest under one password: that of the first key, until `setPassword`.
 * What needs a private key throws `keyring-locked` or `token-locked`; the rest works while locked.
 */
export class Keyring {
  /** @internal */
  constructor(
    private readonly vault: Vault,
    private readonly certificates: Certificates,
  ) {}

  async status(): Promise<KeyringStatus> {
    const content = this.vault.file.read();
    return {
      state: !content.lock ? 'new' : this.vault.isOpen(content) ? 'unlocked' : 'locked',
      emptyPassword: content.lock?.emptyPassword ?? false,
      keys: content.keys.map((key) => this.infoOf(content, key)),
    };
  }

  /** The key that signs for a product. */
  async activeKey(product: string): Promise<KeyInfo | undefined> {
    const content = this.vault.file.read();
    const key = activeKey(content, product);
    return key && this.infoOf(content, key);
  }

  /** Throws `wrong-password`. A `new` keyring takes the password as its own. */
  unlock(password: string): Promise<void> {
    return this.vault.unlock(password);
  }

  /** Logs in to a key's token until the keyring locks. The PIN is never stored. */
  async unlockToken({ thumbprint, pin }: { thumbprint: string; pin: string }): Promise<void> {
    await this.vault.unlockToken(keyNamed(this.vault.file.read(), thumbprint), pin);
  }

  lock(): void {
    this.vault.lock('asked');
  }

  /** Counts as activity, so that the idle time starts again. */
  touch(): Promise<void> {
    return this.vault.touch();
  }

  /** Tells when the keyring locks; never for idleness during a batch. Returns a function that stops it. */
  onLock(listener: LockListener): () => void {
    this.vault.listeners.add(listener);
    return () => void this.vault.listeners.delete(listener);
  }

  /** Changes the password of an unlocked keyring, or sets that of a `new` one. */
  async setPassword(password: string): Promise<void> {
    if (!this.vault.file.read().lock) return this.vault.unlock(password);
    const lock = await createLock(await this.vault.open(), password);
    await this.vault.file.change((content) => (content.lock = lock));
  }

  /** Makes a key. `password` unlocks the keyring or becomes its password; an unlocked one needs none. */
  async createKey(
    options: NewKeyOptions & { name: string; password?: string; algorithm?: KeyAlgorithm },
  ): Promise<KeyInfo> {
    const { key } = await createKeyPair({ name: options.name, algorithm: options.algorithm, password: '' });
    if (options.password !== undefined && !this.vault.isOpen(this.vault.file.read()))
      await this.unlock(options.password);
    return this.store(key, await this.holding(key), options);
  }

  /**
   * Adds the key of a PFX, PEM or XML file. The file's password becomes that of a `new` keyring. A locked keyring
   * with another password throws `keyring-locked`. Adding a key again only assigns it to `products`.
   */
  async importKey(
    options: NewKeyOptions & { file: Uint8Array; password?: string; thumbprint?: string },
  ): Promise<KeyInfo> {
    const { file, password = '', thumbprint } = options;
    const key = await openKey(file, { password, thumbprint });
    if (!this.vault.isOpen(this.vault.file.read())) {
      await this.unlock(password).catch((error: unknown) => {
        if (!isKeysealError(error, 'wrong-password')) throw error;
      });
    }
    return this.addKey(key, options);
  }

  /** Adds a key that is already open. */
  async addKey(key: OpenedKey, options: NewKeyOptions = {}): Promise<KeyInfo> {
    // It came from somewhere, so there is a copy.
    return this.store(key, { ...(await this.holding(key)), backedUpAt: new Date().toISOString() }, options);
  }

  /** Notes that a copy of a key, or of every key, has been saved, which ends the reminders. */
  async noteBackup(thumbprint?: string): Promise<void> {
    if (thumbprint === undefined && this.vault.file.read().keys.length === 0) return;
    await this.vault.file.change((content) => {
      const backedUpAt = new Date().toISOString();
      for (const key of thumbprint === undefined ? content.keys : [keyNamed(content, thumbprint)])
        key.backedUpAt = backedUpAt;
    });
  }

  /** The signing keys on a token, to choose from. */
  async listTokenKeys(options: TokenOptions): Promise<TokenKeyChoice[]> {
    const keys = await listTokenKeys(options);
    return keys.map(({ thumbprint, label, algorithm, bits }) => ({ thumbprint, name: label, algorithm, bits }));
  }

  /** Notes where a token's key is. It needs no keyring password, and stays locked until `unlockToken`. */
  async addTokenKey(options: NewKeyOptions & TokenOptions & { thumbprint?: string }): Promise<KeyInfo> {
    const { info, close } = await openTokenKey(options);
    close();
    return this.store(info, { name: info.label, token: { module: options.module, label: info.token } }, options);
  }

  /** Makes a key a product's active one, which retires the one before. A key may serve several products. */
  async activate({ thumbprint, product }: { thumbprint: string; product: string }): Promise<void> {
    await this.vault.file.change((content) => activate(content, keyNamed(content, thumbprint), product));
    await this.certificates.share();
  }

  /** Stops a key from signing for one product, or for all. Its licenses stay valid. */
  async retire({ thumbprint, product }: { thumbprint: string; product?: string }): Promise<void> {
    await this.vault.file.change((content) => {
      for (const use of keyNamed(content, thumbprint).products) {
        if (use.product === (product ?? use.product)) use.state = 'retired';
      }
    });
  }

  /** Deletes a key for good, and takes its certificate out of the team's trust, a colleague's too. Throws `key-active` for one that a product still signs with. */
  async remove(thumbprint: string): Promise<void> {
    const isOwn = this.vault.file.read().keys.some((key) => key.thumbprint === normalizeThumbprint(thumbprint));
    if (!isOwn && (await this.certificates.withdraw(thumbprint))) return;
    await this.vault.file.change((content) => {
      const key = keyNamed(content, thumbprint);
      const use = key.products.find(({ state }) => state === 'active');
      if (use) throw new KeysealError('key-active', `This key signs for ${use.product}. Retire it first.`);
      content.keys = content.keys.filter((other) => other !== key);
    });
    await this.certificates.withdraw(thumbprint);
  }

  /** The file that an app ships: the certificate as DER, or PEM for a key that has none. */
  async exportCertificate(thumbprint: string): Promise<ExportedFile> {
    const { publicPem } = keyNamed(this.vault.file.read(), thumbprint);
    const bytes = Uint8Array.from(readPublicKey(publicPem).certificate ?? Buffer.from(publicPem));
    return { fileName: KEY_FILE_NAMES.certificate, bytes };
  }

  /** A backup of the private key under `password`. Write it to a file; keep it from a renderer. */
  async exportPfx(options: { thumbprint: string; password: string; legacy?: boolean }): Promise<ExportedFile> {
    const key = await this.vault.privateKey(keyNamed(this.vault.file.read(), options.thumbprint));
    return { fileName: KEY_FILE_NAMES.pfx, bytes: Uint8Array.from(await exportPfx(key, options)) };
  }

  /** Signs something other than a license, such as a configuration file. Keep the signer no longer than `work`. */
  withSigner<Result>(thumbprint: string, work: (signer: Signer) => Promise<Result>): Promise<Result> {
    return this.vault.hold(async () => work(await this.vault.signer(keyNamed(this.vault.file.read(), thumbprint))));
  }

  /** Whether this is one of our license signing keys: in the keyring, or a file that has signed here. */
  async isSigningKey(key: PublicKeyInput): Promise<boolean> {
    const { publicKey } = readPublicKey(key);
    return (await this.certificates.all()).some((ours) => sameKey(ours.publicKey, publicKey));
  }

  private async holding({
    thumbprint,
    privateKey,
    subject = '',
  }: OpenedKey): Promise<Pick<StoredKey, 'name' | 'encrypted'>> {
    return {
      name: subject,
      encrypted: await this.vault.encrypt(thumbprint, privateKey.export({ type: 'pkcs8', format: 'der' })),
    };
  }

  private async store(
    key: PublicKeyInfo,
    holding: Pick<StoredKey, 'name' | 'encrypted' | 'token' | 'backedUpAt'>,
    { products = [] }: NewKeyOptions,
  ): Promise<KeyInfo> {
    const { thumbprint, algorithm, bits } = key;
    const info = await this.vault.file.change((content) => {
      let stored = content.keys.find((other) => other.thumbprint === thumbprint);
      if (!stored) {
        const addedAt = new Date().toISOString();
        stored = { thumbprint, algorithm, bits, addedAt, products: [], publicPem: publicPemOf(key), ...holding };
        content.keys.push(stored);
      }
      Object.assign(stored, holding);
      for (const product of products) activate(content, stored, product);
      return this.infoOf(content, stored);
    });
    await this.certificates.share();
    return info;
  }

  private infoOf(content: KeyringContent, key: StoredKey): KeyInfo {
    const { publicPem, encrypted, ...info } = key;
    return withoutUndefined({ ...info, unlocked: this.vault.canSign(content, key) });
  }
}
