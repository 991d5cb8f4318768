import { KeysealError } from '@keyseal/core';
import { fieldNamed } from '@keyseal/licensing/model';
import type { Products } from '../products/products.js';
import type { SecretName } from './types.js';
import { secretLabel } from './vault.js';
import type { Vault } from './vault.js';

const MAX_SECRET_LENGTH = 16_384;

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

  /** Attaches a secret, or replaces one. Throws `keyring-locked`, `unknown-field` or `bad-secret`. */
  async set({ product, feature, secret }: SecretName & { secret: string }): Promise<void> {
    if (fieldNamed((await this.products.get(product)).fields, feature).type !== 'boolean') {
      throw new KeysealError('bad-secret', `${feature} is not a boolean field. Attach the secret to a feature.`);
    }
    if (secret === '' || secret.length > MAX_SECRET_LENGTH) {
      throw new KeysealError('bad-secret', `A secret has from 1 to ${MAX_SECRET_LENGTH} characters. Check its source.`);
    }
    const label = secretLabel({ product, feature });
    const encrypted = await this.vault.encrypt(label, Buffer.from(secret));
    await this.vault.file.change((content) => {
      content.secrets = [
        ...content.secrets.filter((other) => secretLabel(other) !== label),
        { product, feature, encrypted },
      ];
    });
  }

  /** The secret itself, to seal an asset or a section with. Keep it from a renderer. Throws `unknown-secret`. */
  async open({ product, feature }: SecretName): Promise<string> {
    const [secret] = Object.values(await this.vault.secrets(product, [feature]));
    if (secret === undefined) throw noSecret(feature);
    return secret;
  }

  async remove(name: SecretName): Promise<void> {
    await this.vault.file.change((content) => {
      const index = content.secrets.findIndex((other) => secretLabel(other) === secretLabel(name));
      if (index < 0) throw noSecret(name.feature);
      content.secrets.splice(index, 1);
    });
  }
}

function noSecret(feature: string): KeysealError {
  return new KeysealError('unknown-secret', `${feature} has no secret. List the secrets.`);
}
