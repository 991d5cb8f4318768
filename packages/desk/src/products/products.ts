import { KeysealError, quote } from '@keyseal/core';
import { defineProduct, definitionOf, formatProductFile, parseProductFile, productName } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { deriveProduct } from '@keyseal/licensing/issuing';
import { sql } from 'kysely';
import type { Certificates } from '../keyring/certificates.js';
import type { Store } from '../storage/store.js';
import { withAdditions } from './additions.js';
import { breakingChanges } from './changes.js';
import type { ProductWarning } from './changes.js';
import { openCopies, saveVersion, settleCopy } from './edits.js';
import type { ProductCopy } from './edits.js';
import type { LocalCopy } from './local-copy.js';
import { definitionIn, revise } from './record.js';
import type { Removals } from './removals.js';
import type { Sharing } from './sharing.js';
import { integrationSnippet } from './snippet.js';
import { refuseOtherEditions, refuseStaleEdit } from './stale.js';

/** A saved product's `appName`, or a definition, whose additions are saved when it is used. */
export type ProductRef = string | ProductDefinition;

export interface SaveOptions {
  /** The `appName` that the product had when the edit began, if that may have changed. */
  replaces?: string;
  /** Save in spite of warnings. */
  force?: boolean;
  /**
   * The product as it was when the edit began. What others saved since is then never undone, even with `force`.
   * Default: as this desk last saved or exported it.
   */
  basedOn?: ProductDefinition;
}

export interface ProductUse {
  licenses: number;
  activeLicenses: number;
  orders: number;
}

/** The product definitions, by `appName`. They live in the ledger; without it, this desk's copy answers. */
export class Products {
  /** @internal */
  readonly removals: Removals;
  private readonly local: LocalCopy;

  /** @internal */
  constructor(
    /** @internal */
    readonly sharing: Sharing,
    private readonly store: Store,
    private readonly certificates: Certificates,
  ) {
    this.local = sharing.local;
    this.removals = sharing.local.removals;
  }

  /** Sorted by name. */
  async list(): Promise<ProductDefinition[]> {
    await this.sharing.refresh(() => this.local.read().products.size > 0);
    return (await this.local.list()).sort((left, right) => productName(left).localeCompare(productName(right)));
  }

  async find(appName: string): Promise<ProductDefinition | undefined> {
    await this.sharing.refresh(() => this.local.find(appName) !== undefined);
    return this.local.find(appName);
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

  /** Creates or changes a product. Throws `bad-product`, `product-exists`, `product-changed` or `breaking-change`. */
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
    const { basedOn, force } = options;
    await this.sharing.refresh();
    await this.local.change(({ products }) => {
      const old = products.get(replaces);
      if (old && basedOn) refuseStaleEdit(old.record, basedOn, checked, 'Open it again, and repeat your edit.');
      else if (old && !force) {
        const advice = 'Export it and make your edit in that file, or force the change.';
        refuseStaleEdit(old.record, definitionIn({ file: old.seen }), checked, advice);
      }
      saveVersion(products, checked).seen = formatProductFile(checked);
      if (old && replaces !== appName) old.record = revise(old.record, definitionIn(old.record), true);
    });
    await this.sharing.exchangeIfReachable();
    const file = formatProductFile(checked);
    const record = this.local.read().products.get(appName)?.record;
    if (record?.file === file || !record?.copies.some((copy) => copy.file === file && !copy.settled)) return checked;
    throw new KeysealError(
      'product-changed',
      `A colleague saved ${productName(checked)} at the same moment. Your version is kept beside theirs: choose one of the two.`,
    );
  }

  /**
   * Saves a new product, or what this definition adds to the saved one. Tells whether the product is new. On a team's
   * ledger it throws `edition-differs` if one of `editions`, which are about to be issued, is not as the team has it.
   */
  async remember(product: ProductDefinition, editions: ReadonlyArray<string | undefined> = []): Promise<boolean> {
    const used = await this.get(product);
    const isGuarded = editions.some(Boolean) && (await this.sharing.isTeam());
    if (isGuarded) await this.sharing.requireLevel();
    const adds = (saved?: ProductDefinition): boolean =>
      !saved || formatProductFile(withAdditions(saved, used)) !== formatProductFile(saved);
    const copy = this.local.find(used.appName);
    if (copy && formatProductFile(copy) === formatProductFile(used)) return false;
    const saved = await this.find(used.appName);
    if (saved && isGuarded) refuseOtherEditions(saved, used, editions);
    if (!adds(saved)) return false;
    await this.local.change(({ products }) => {
      const latest = this.local.find(used.appName);
      const wasSeen = products.get(used.appName)?.seen === (latest && formatProductFile(latest));
      const entry = saveVersion(products, latest ? withAdditions(latest, used) : used);
      if (wasSeen || !latest) entry.seen = entry.record.file;
    });
    await this.sharing.exchangeIfReachable();
    return !saved;
  }

  /** How much the ledger has of a product. */
  use(appName: string): Promise<ProductUse> {
    const count = sql<number>`cast(count(*) as integer)`.as('count');
    return this.store.read(async ({ db }) => {
      const licenses = db.selectFrom('licenses').select(count).where('product', '=', appName);
      const orders = db.selectFrom('orders').select(count).where('product', '=', appName);
      return {
        licenses: (await licenses.executeTakeFirstOrThrow()).count,
        activeLicenses: (await licenses.where('state', '=', 'active').executeTakeFirstOrThrow()).count,
        orders: (await orders.executeTakeFirstOrThrow()).count,
      };
    });
  }

  /** For the whole team. Its licenses, keys and secrets stay, and come back into use with a product of the same `appName`. */
  async remove(appName: string): Promise<void> {
    await this.sharing.refresh();
    await this.local.change(({ products }) => {
      const old = products.get(appName);
      if (old && !old.record.removed) old.record = revise(old.record, definitionIn(old.record), true);
    });
    await this.local.discard(appName);
    await this.sharing.exchangeIfReachable();
  }

  /** Versions that differ from the saved product and wait for a decision: a colleague's, a backup's, or this desk's. */
  async copies(): Promise<ProductCopy[]> {
    await this.sharing.refresh();
    return openCopies(this.local.read().products);
  }

  /** Makes such a version the product, or keeps the saved one. Throws `unknown-copy`. */
  async settle({ id, take }: { id: string; take: boolean }): Promise<void> {
    await this.sharing.refresh();
    await this.local.change(({ products }) => settleCopy(products, id, take));
    await this.sharing.exchangeIfReachable();
  }

  /** Saves the content of a product file. */
  async import(file: string | Uint8Array, options: SaveOptions = {}): Promise<ProductDefinition> {
    return this.save(parseProductFile(file), options);
  }

  /** The content of its product file. */
  async export(appName: string): Promise<string> {
    const file = formatProductFile(await this.get(appName));
    if ((this.local.read().products.get(appName)?.seen ?? file) === file) return file;
    await this.local.change(({ products }) => Object.assign(products.get(appName) ?? {}, { seen: file }));
    return file;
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
    return integrationSnippet(await this.get(appName), this.certificates.pemsOf(appName));
  }

  private mayHaveLicenses(appName: string): Promise<boolean> {
    return this.store
      .read(({ db }) => db.selectFrom('licenses').select('seq').where('product', '=', appName).limit(1).execute())
      .then(
        (rows) => rows.length > 0,
        () => true,
      );
  }
}
