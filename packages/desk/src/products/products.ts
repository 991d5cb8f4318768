import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { readIfPresent, writeFileAtomic } from '@keyseal/core/files';
import { defineProduct, definitionOf, formatProductFile, parseProductFile, productName } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { deriveProduct } from '@keyseal/licensing/issuing';
import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { safeFileName } from '../file-names.js';
import type { KeyringFile } from '../keyring/file.js';
import { readsTermsAlike, restateTerms } from '../ledger/restate.js';
import type { Store } from '../storage/store.js';
import { namesIn, withFileLock } from '../stored-json.js';
import { withAdditions } from './additions.js';
import { breakingChanges } from './changes.js';
import type { ProductWarning } from './changes.js';
import type { Removals } from './removals.js';
import { integrationSnippet } from './snippet.js';

/** A saved product's `appName`, or a definition, whose additions are saved when it is used. */
export type ProductRef = string | ProductDefinition;

export interface SaveOptions {
  /** The `appName` that the product had when the edit began, if that may have changed. */
  replaces?: string;
  /** Save in spite of warnings. */
  force?: boolean;
}

/** The product definitions, by `appName`. All of it works without the database. */
export class Products {
  /** @internal */
  constructor(
    private readonly folder: string,
    private readonly store: Store,
    private readonly keyring: KeyringFile,
    /** @internal */
    readonly removals: Removals,
  ) {}

  /** Sorted by name. */
  async list(): Promise<ProductDefinition[]> {
    const products = (await namesIn(this.folder, '.json')).flatMap((name) => read(join(this.folder, name)) ?? []);
    return products.sort((left, right) => productName(left).localeCompare(productName(right)));
  }

  async find(appName: string): Promise<ProductDefinition | undefined> {
    return read(this.pathOf(appName));
  }

  /** Throws `unknown-product`. */
  async get(product: ProductRef): Promise<ProductDefinition> {
    const found = typeof product === 'string' ? await this.find(product) : definitionOf(defineProduct(product));
    if (found) return found;
    throw new KeysealError('unknown-product', `There is no product ${quote(product)} here. Import its product file.`);
  }

  /** What saving would break. Empty for a new product, and when the ledger shows that none was issued. */
  async warnings(product: ProductDefinition, { replaces }: SaveOptions = {}): Promise<ProductWarning[]> {
    const after = await this.get(product);
    const before = await this.find(replaces ?? after.appName);
    const warnings = before ? breakingChanges(before, after) : [];
    return before && warnings.length > 0 && (await this.mayHaveLicenses(before.appName)) ? warnings : [];
  }

  /** Creates or changes a product. Throws `bad-product`, `product-exists`, or without `force`, `breaking-change`. */
  async save(product: ProductDefinition, options: SaveOptions = {}): Promise<ProductDefinition> {
    const checked = await this.get(product);
    const { appName } = checked;
    const { replaces = appName } = options;
    if (replaces !== appName && (await this.find(appName))) {
      throw new KeysealError('product-exists', `There is already a product ${quote(appName)}. Choose another name.`);
    }
    const warnings = options.force ? [] : await this.warnings(checked, options);
    if (warnings.length > 0) {
      const causes = warnings.map(({ message }) => message).join(' ');
      throw new KeysealError('breaking-change', `${causes} Undo that, or force the change.`);
    }
    // A damaged file can be saved over when forced.
    const before = await this.find(appName).catch(() => undefined);
    await writeFileAtomic(this.pathOf(appName), formatProductFile(checked));
    await this.removals.update(checked, before);
    if (replaces !== appName) await this.remove(replaces);
    await this.restate(before, checked);
    return checked;
  }

  /** Saves a new product, or what this definition adds to the saved one. Tells whether the product is new. */
  async remember(product: ProductDefinition): Promise<boolean> {
    const used = await this.get(product);
    const path = this.pathOf(used.appName);
    const changedFile = (saved?: ProductDefinition): string | undefined => {
      const file = formatProductFile(saved ? withAdditions(saved, used) : used);
      return saved && file === formatProductFile(saved) ? undefined : file;
    };
    const saved = read(path);
    if (changedFile(saved)) {
      await withFileLock(path, async () => {
        const file = changedFile(read(path));
        if (file) await writeFileAtomic(path, file);
      });
      await this.restate(saved, read(path) ?? used);
    }
    await this.removals.update(used);
    return !saved;
  }

  /** Its licenses, keys and secrets stay, and come back into use with a product of the same `appName`. */
  async remove(appName: string): Promise<void> {
    await rm(this.pathOf(appName), { force: true });
  }

  /** Saves the content of a product file. */
  async import(file: string | Uint8Array, options: SaveOptions = {}): Promise<ProductDefinition> {
    return this.save(parseProductFile(file), options);
  }

  /** The content of its product file. */
  async export(appName: string): Promise<string> {
    return formatProductFile(await this.get(appName));
  }

  /**
   * Suggests a product, unsaved, from a pasted license. A QLicense license does not name its app, so give
   * `appName` exactly as the app passes it for the UID; without one, the result's is empty.
   * `deriveProduct` of `@keyseal/licensing/issuing` takes several licenses, and says what it assumed.
   */
  async derive({ license, appName }: { license: string | Uint8Array; appName?: string }): Promise<ProductDefinition> {
    return deriveProduct({ files: [{ name: 'The license', content: license }], appName }).product;
  }

  /** The code that an app starts from, with the certificates of the product's active and retired keys. */
  async snippet(appName: string): Promise<string> {
    const keys = this.keyring.read().keys.filter(({ products }) => products.some(({ product }) => product === appName));
    return integrationSnippet(
      await this.get(appName),
      keys.map(({ publicPem }) => publicPem),
    );
  }

  /** A product can be saved while the ledger is out of reach. The next import of its licenses then catches up. */
  private async restate(before: ProductDefinition | undefined, after: ProductDefinition): Promise<void> {
    if (readsTermsAlike(before, after)) return;
    await this.store
      .write((session) => restateTerms(session, after))
      .catch((error: unknown) => {
        if (!isKeysealError(error)) throw error;
      });
  }

  private mayHaveLicenses(appName: string): Promise<boolean> {
    return this.store
      .read(({ db }) => db.selectFrom('licenses').select('seq').where('product', '=', appName).limit(1).execute())
      .then(
        (rows) => rows.length > 0,
        () => true,
      );
  }

  // The hash tells apart names that differ only in case or punctuation.
  private pathOf(appName: string): string {
    const hash = createHash('sha256').update(appName).digest('hex').slice(0, 8);
    return join(this.folder, safeFileName([appName, hash], '.json'));
  }
}

function read(path: string): ProductDefinition | undefined {
  const bytes = readIfPresent(path);
  try {
    return bytes && parseProductFile(bytes);
  } catch (error) {
    throw isKeysealError(error) ? new KeysealError(error.code, `${path}: ${error.message}`, { cause: error }) : error;
  }
}
