import { KeysealError } from '@keyseal/core';
import { fieldNamed } from '@keyseal/licensing/model';
import type { Products } from '../products/products.js';
import type { KeyringContent } from './file.js';
import type { SecretName, SecretVersion } from './types.js';
import { secretLabel } from './vault.js';
import type { Vault } from './vault.js';
import { secretFingerprint, storedSecret, versionNamed, versionsOf } from './versions.js';
import type { OpenedVersion, StoredVersion } from './versions.js';

const MAX_SECRET_LENGTH = 16_384;
const MAX_VERSIONS = 20;

/** The secrets that licenses carry for the features that they grant. Show them to nobody. */
export class FeatureSecrets {
  /** @internal */
  constructor(
    private readonly vault: Vault,
    private readonly products: Products,
  ) {}

  /** The names of a product's features that have a secret. Works while locked. */
  async list(product: string): Promise<string[]> {
    const { secrets } = this.vault.file.read();
    return secrets.filter((secret) => secret.product === product).map(({ feature }) => feature);
  }

  /** A feature's secrets, the newest first. While locked, one that an earlier Keyseal stored has no fingerprint. */
  async versions(name: SecretName): Promise<SecretVersion[]> {
    const content = this.vault.file.read();
    const versions = this.vault.isOpen(content) ? await this.vault.versions(name) : storedVersions(content, name);
    return versions.map(({ fingerprint, addedAt }) => ({ fingerprint, addedAt }));
  }

  /** The fingerprint that this secret has, or would have. */
  fingerprint(secret: string): string {
    return secretFingerprint(secret);
  }

  /**
   * Attaches a secret as the feature's newest. The earlier ones are kept, and licenses carry them all.
   * Throws `keyring-locked`, `unknown-field` or `bad-secret`.
   */
  async set({ product, feature, secret }: SecretName & { secret: string }): Promise<void> {
    if (fieldNamed((await this.products.get(product)).fields, feature).type !== 'boolean') {
      throw new KeysealError('bad-secret', `${feature} is not a boolean field. Attach the secret to a feature.`);
    }
    if (secret === '' || secret.length > MAX_SECRET_LENGTH) {
      throw new KeysealError('bad-secret', `A secret has from 1 to ${MAX_SECRET_LENGTH} characters. Check its source.`);
    }
    const name = { product, feature };
    const fingerprint = secretFingerprint(secret);
    const encrypted = await this.vault.encrypt(secretLabel(name), Buffer.from(secret));
    await this.change(name, (versions) => {
      const known = versions.find((version) => version.fingerprint === fingerprint);
      const others = versions.filter((version) => version !== known);
      if (others.length >= MAX_VERSIONS) {
        throw new KeysealError(
          'bad-secret',
          `${feature} has ${MAX_VERSIONS} secrets. Remove one that no version in use needs.`,
        );
      }
      // Later than all others even on a wrong clock, since renewals go by this order.
      const now = Math.max(Date.now(), ...versions.map(({ addedAt = '' }) => (Date.parse(addedAt) || 0) + 1));
      return [{ encrypted, fingerprint, addedAt: known ? known.addedAt : new Date(now).toISOString() }, ...others];
    });
  }

  /**
   * The secret itself, to seal an asset or a section with: the newest, unless `fingerprint` names another. Keep it
   * from a renderer. Throws `unknown-secret`.
   */
  async open({ fingerprint, ...name }: SecretName & { fingerprint?: string }): Promise<string> {
    const versions = await this.opened(name);
    return (fingerprint === undefined ? (versions[0] as OpenedVersion) : versionNamed(versions, fingerprint)).secret;
  }

  /** All of a feature's secrets, the newest first, to open what any of them sealed. */
  async openAll(name: SecretName): Promise<string[]> {
    return (await this.opened(name)).map(({ secret }) => secret);
  }

  /** Deletes the secret with that `fingerprint`, or without one, all of the feature's. */
  async remove({ fingerprint, ...name }: SecretName & { fingerprint?: string }): Promise<void> {
    if (fingerprint !== undefined) {
      return this.change(name, (versions) =>
        versions.filter((version) => version !== versionNamed(versions, fingerprint)),
      );
    }
    await this.vault.file.change((content) => {
      const index = content.secrets.findIndex((other) => secretLabel(other) === secretLabel(name));
      if (index < 0) throw noSecret(name.feature);
      content.secrets.splice(index, 1);
    });
  }

  private async opened(name: SecretName): Promise<OpenedVersion[]> {
    const versions = await this.vault.versions(name);
    if (versions.length === 0) throw noSecret(name.feature);
    return versions;
  }

  private async change(name: SecretName, edit: (versions: StoredVersion[]) => StoredVersion[]): Promise<void> {
    const unnamed = storedVersions(this.vault.file.read(), name).filter(({ fingerprint }) => !fingerprint);
    const fingerprints = new Map<string, string>();
    for (const { encrypted } of unnamed) {
      fingerprints.set(
        encrypted,
        secretFingerprint((await this.vault.decrypt(secretLabel(name), encrypted)).toString()),
      );
    }
    await this.vault.file.change((content) => {
      const named = storedVersions(content, name).map((version) => ({
        fingerprint: fingerprints.get(version.encrypted),
        ...version,
      }));
      const others = content.secrets.filter((other) => secretLabel(other) !== secretLabel(name));
      content.secrets = [...others, ...storedSecret(name, edit(named))];
    });
  }
}

function storedVersions({ secrets }: KeyringContent, name: SecretName): StoredVersion[] {
  return secrets.filter((secret) => secretLabel(secret) === secretLabel(name)).flatMap(versionsOf);
}

function noSecret(feature: string): KeysealError {
  return new KeysealError('unknown-secret', `${feature} has no secret. List the secrets.`);
}
