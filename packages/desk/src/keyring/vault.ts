import { KeysealError, quote } from '@keyseal/core';
import { readPublicKey } from '@keyseal/licensing';
import { createSigner } from '@keyseal/licensing/issuing';
import type { OpenedKey, Signer } from '@keyseal/licensing/issuing';
import { createPrivateKey } from 'node:crypto';
import type { Settings } from '../settings.js';
import { damagedFile } from '../stored-json.js';
import { openTokenKey } from '../token/index.js';
import type { OpenedTokenKey } from '../token/index.js';
import { createDataKey, createLock, decrypt, encrypt, openLock } from './cipher.js';
import type { DataKey } from './cipher.js';
import type { KeyringContent, KeyringFile, StoredKey } from './file.js';
import { SigningThreads } from './thread-signer.js';
import type { PasswordNeed, SecretName } from './types.js';
import { carriedVersions, secretFingerprint, versionsOf } from './versions.js';
import type { OpenedVersion } from './versions.js';

export type LockListener = (reason: 'idle' | 'asked') => void;

/** What is open of the keyring in this process. Nothing of it leaves the package. */
export class Vault {
  readonly listeners = new Set<LockListener>();
  private readonly tokens = new Map<string, OpenedTokenKey>();
  /** Decrypting and parsing a key costs more than signing with it. */
  private readonly signers = new Map<string, Signer>();
  private threads?: SigningThreads;
  private dataKey?: DataKey;
  private holds = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    readonly file: KeyringFile,
    private readonly settings: Settings,
    private readonly ask?: (need: PasswordNeed) => Promise<string>,
  ) {}

  isOpen({ lock }: KeyringContent): boolean {
    return lock !== undefined && lock.id === this.dataKey?.id;
  }

  canSign(content: KeyringContent, key: StoredKey): boolean {
    return key.token ? this.tokens.has(key.thumbprint) : this.isOpen(content);
  }

  /** Opens the keyring, or gives a new one this password. */
  async unlock(password: string): Promise<void> {
    let { lock } = this.file.read();
    const fresh = createDataKey();
    if (!lock) {
      const created = await createLock(fresh, password);
      lock = await this.file.change((content) => (content.lock ??= created));
    }
    this.dataKey = lock.id === fresh.id ? fresh : await openLock(lock, password);
    await this.touch();
  }

  async unlockToken({ token, thumbprint }: StoredKey, pin: string): Promise<void> {
    if (!token) throw new KeysealError('not-a-token-key', 'This key is not on a token. Unlock the keyring instead.');
    if (this.tokens.has(thumbprint)) return;
    this.tokens.set(thumbprint, await openTokenKey({ module: token.module, token: token.label, pin, thumbprint }));
    await this.touch();
  }

  lock(reason: 'idle' | 'asked'): void {
    const wasOpen = this.dataKey !== undefined || this.tokens.size > 0;
    clearTimeout(this.timer);
    this.dataKey = undefined;
    for (const token of this.tokens.values()) token.close();
    this.tokens.clear();
    this.signers.clear();
    this.threads?.stop();
    if (wasOpen) for (const listener of this.listeners) listener(reason);
  }

  /** Starts the idle time again. */
  async touch(): Promise<void> {
    const { idleLockMinutes } = await this.settings.get();
    clearTimeout(this.timer);
    if (idleLockMinutes === 0 || this.holds > 0) return;
    this.timer = setTimeout(() => this.lock('idle'), idleLockMinutes * 60_000).unref();
  }

  /** The keyring is not idle while `work` runs. */
  async hold<Result>(work: () => Promise<Result>): Promise<Result> {
    this.holds += 1;
    try {
      await this.touch();
      return await work();
    } finally {
      this.holds -= 1;
      await this.touch();
    }
  }

  /** For a server: the keyring is never idle again, and signs on threads of its own. */
  serve(): void {
    this.holds = Infinity;
    clearTimeout(this.timer);
    this.threads ??= new SigningThreads();
    this.signers.clear();
  }

  /** The data key; throws `keyring-locked` if nobody can be asked for the password. */
  async open(): Promise<DataKey> {
    const content = this.file.read();
    if (!this.isOpen(content)) {
      if (content.lock?.emptyPassword) await this.unlock('');
      else if (this.ask) await this.unlock(await this.ask({ kind: content.lock ? 'keyring' : 'new-keyring' }));
      else this.dataKey = undefined;
    }
    if (this.dataKey) return this.dataKey;
    const advice = content.lock ? 'is locked. Unlock it with its password' : 'has no password yet. Set one';
    throw new KeysealError('keyring-locked', `The keyring ${advice}.`);
  }

  async encrypt(name: string, plain: Uint8Array): Promise<string> {
    return encrypt((await this.open()).bytes, name, plain);
  }

  async decrypt(name: string, encrypted: string): Promise<Buffer> {
    const plain = decrypt((await this.open()).bytes, name, encrypted);
    if (plain) return plain;
    throw damagedFile(this.file.path);
  }

  async privateKey({ thumbprint, publicPem, encrypted }: StoredKey): Promise<OpenedKey> {
    if (!encrypted)
      throw new KeysealError('key-on-token', "This key never leaves its token. Use the token's own backup.");
    const key = await this.decrypt(thumbprint, encrypted);
    return { ...readPublicKey(publicPem), privateKey: createPrivateKey({ key, format: 'der', type: 'pkcs8' }) };
  }

  async signer(key: StoredKey): Promise<Signer> {
    if (!key.token) return this.storedSigner(key);
    const { label } = key.token;
    if (!this.tokens.has(key.thumbprint) && this.ask)
      await this.unlockToken(key, await this.ask({ kind: 'token', label }));
    const opened = this.tokens.get(key.thumbprint);
    if (opened) return opened.signer;
    throw new KeysealError('token-locked', `The token ${quote(label)} is locked. Unlock it with its PIN.`);
  }

  /** A feature's secrets, the newest first. Asks for no password unless it has one. */
  async versions(name: SecretName, { secrets }: KeyringContent = this.file.read()): Promise<OpenedVersion[]> {
    const opened: OpenedVersion[] = [];
    for (const { encrypted, addedAt } of secrets
      .filter((stored) => secretLabel(stored) === secretLabel(name))
      .flatMap(versionsOf)) {
      const secret = (await this.decrypt(secretLabel(name), encrypted)).toString();
      const fingerprint = secretFingerprint(secret);
      // A restore cannot tell that a secret without a fingerprint is one that it has.
      if (!opened.some((other) => other.fingerprint === fingerprint)) opened.push({ secret, fingerprint, addedAt });
    }
    return opened;
  }

  /** By their names in a license. `before` are the names in the license that it replaces. */
  async secrets(
    product: string,
    features: readonly string[],
    before?: readonly string[],
  ): Promise<Record<string, string>> {
    const content = this.file.read();
    const carried = [];
    for (const { feature } of content.secrets.filter(
      (stored) => stored.product === product && features.includes(stored.feature),
    )) {
      carried.push(...carriedVersions(feature, await this.versions({ product, feature }, content), before));
    }
    return Object.fromEntries(carried);
  }

  private async storedSigner(key: StoredKey): Promise<Signer> {
    await this.open();
    const known = this.signers.get(key.thumbprint);
    if (known) return known;
    const opened = await this.privateKey(key);
    const signer = this.threads?.signerOf(opened) ?? createSigner(opened);
    if (this.dataKey) this.signers.set(key.thumbprint, signer);
    return signer;
  }
}

export function secretLabel({ product, feature }: SecretName): string {
  return JSON.stringify(['secret', product, feature]);
}
