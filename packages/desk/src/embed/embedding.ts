import { KeysealError, quote } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import { readPublicKey, readPublicKeys } from '@keyseal/licensing';
import type { PublicKeyInfo, PublicKeyInput } from '@keyseal/licensing';
import type { Parts } from '../parts.js';
import type { ProductRef } from '../products/products.js';
import { formOf } from './form.js';
import { formatModule, moduleText, parseModule } from './module.js';
import type { EmbeddedModule } from './module.js';

export interface EmbedOrder {
  product: ProductRef;
  /** Its extension chooses the form: `.ts`, `.js`, `.mjs` or `.cjs`. */
  file: string;
  /** Default: those of the product's active and retired keys, the team's too, and of any other key that has signed for it. */
  certificates?: readonly PublicKeyInput[];
  /** Write in spite of `other-file` and `certificate-dropped`. */
  force?: boolean;
}

export interface EmbedResult extends EmbeddedModule {
  /** False when the file was already up to date. */
  changed: boolean;
  /** The keys that the file trusted before, and no longer does. */
  dropped: string[];
}

/** The module that puts a product and its certificates into an app. */
export class Embedding {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  /** Throws `no-certificate`, `bad-extension`, and without `force`, `other-file` or `certificate-dropped`. */
  async write(order: EmbedOrder): Promise<EmbedResult> {
    const { file, force, certificates } = order;
    const { text, before, result } = await this.prepare(order);
    if (!force && before.trim() !== '' && !parseModule(before)) {
      throw new KeysealError(
        'other-file',
        `Will not overwrite ${file}: Keyseal did not write it. Choose another file.`,
      );
    }
    if (!force && !certificates && result.dropped.length > 0) {
      throw new KeysealError(
        'certificate-dropped',
        `${file} trusts the key ${result.dropped.join(', ')}, which your keyring does not have for ${quote(result.appName)}. ` +
          'Without it, the app refuses every license that it signed. Add that key to the keyring, or delete the file to give the key up.',
      );
    }
    if (result.changed) await writeFileAtomic(file, text);
    return result;
  }

  /** What `write` would do. */
  async compare(order: EmbedOrder): Promise<EmbedResult> {
    return (await this.prepare(order)).result;
  }

  /** What a generated module holds; undefined when the file is missing or is something else. */
  async read(file: string): Promise<EmbeddedModule | undefined> {
    return parseModule(moduleText(file));
  }

  private async prepare(order: EmbedOrder): Promise<{ text: string; before: string; result: EmbedResult }> {
    const form = formOf(order.file);
    const product = await this.parts.products.get(order.product);
    const { appName, licenseClass } = product;
    const found = order.certificates?.flatMap((given) => readPublicKeys(given)) ?? (await this.trustedFor(appName));
    const keys = new Map(found.map((key) => [key.thumbprint, key]));
    if (keys.size === 0) {
      const advice = 'Create or add a key for it, or give a certificate.';
      throw new KeysealError('no-certificate', `${quote(appName)} has no key here. ${advice}`);
    }
    const text = formatModule(product, [...keys.values()], form);
    const before = moduleText(order.file);
    const dropped = parseModule(before)?.thumbprints.filter((thumbprint) => !keys.has(thumbprint)) ?? [];
    const result = { appName, licenseClass, thumbprints: [...keys.keys()], changed: text !== before, dropped };
    return { text, before, result };
  }

  private async trustedFor(appName: string): Promise<PublicKeyInfo[]> {
    await this.parts.products.sharing.refresh();
    const own = this.parts.certificates.pemsOf(appName).map((pem) => readPublicKey(pem));
    for (const key of await this.parts.certificates.own()) {
      const known = own.some(({ thumbprint }) => thumbprint === key.thumbprint);
      if (!known && !this.parts.certificates.isWithdrawn(key.thumbprint) && (await this.hasSigned(key, appName)))
        own.push(key);
    }
    return own;
  }

  private async hasSigned({ thumbprint }: PublicKeyInfo, appName: string): Promise<boolean> {
    const rows = await this.parts.store.read(({ db }) =>
      db
        .selectFrom('licenses')
        .select('seq')
        .where('product', '=', appName)
        .where('details', 'like', `%"thumbprint":"${thumbprint}"%`)
        .limit(1)
        .execute(),
    );
    return rows.length > 0;
  }
}
