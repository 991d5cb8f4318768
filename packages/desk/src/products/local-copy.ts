import { isKeysealError, isRecord, KeysealError } from '@keyseal/core';
import { readIfPresent, writeFileAtomic } from '@keyseal/core/files';
import { formatProductFile, parseProductFile } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { safeFileName } from '../file-names.js';
import type { CertificateRow } from '../storage/version-2/teams.js';
import { damagedFile, formatStored, namesIn, readStored, withFileLock } from '../stored-json.js';
import type { Format } from '../stored-json.js';
import { revise } from './record.js';
import type { ProductRecord } from './record.js';
import { Removals } from './removals.js';

const FORMAT = { format: 'keyseal-shared', version: 1 };

export interface LocalProduct {
  record: ProductRecord;
  /** The product file as this desk first had it, or last saved or exported it. Later changes are a colleague's. */
  seen: string;
}

export interface LocalState {
  products: Map<string, LocalProduct>;
  certificates: CertificateRow[];
}

type Stored = Format & { products: LocalProduct[]; certificates: CertificateRow[] };

/** This desk's copy of what the ledger shares: a file for each product, and one that tells where they come from. */
export class LocalCopy {
  readonly folder: string;
  readonly path: string;
  readonly removals: Removals;

  constructor(home: string) {
    this.folder = join(home, 'products');
    this.path = join(home, 'shared.json');
    this.removals = new Removals(join(home, 'removed.json'));
  }

  find(appName: string): ProductDefinition | undefined {
    return readProduct(this.pathOf(appName));
  }

  async list(): Promise<ProductDefinition[]> {
    return (await this.files()).flatMap((path) => readProduct(path) ?? []);
  }

  read(): LocalState {
    const { products, certificates } = readStored<Stored>(this.path, FORMAT) ?? { products: [], certificates: [] };
    const isSound = Array.isArray(products) && products.every((entry) => isRecord(entry) && isRecord(entry.record));
    if (!isSound || !Array.isArray(certificates)) throw damagedFile(this.path);
    return { products: new Map(products.map((entry) => [entry.record.appName, entry])), certificates };
  }

  /** `edit` sees a product file that is new here, or was changed by hand, as a new version. */
  change<Result>(edit: (state: LocalState) => Result): Promise<Result> {
    return withFileLock(this.path, async () => {
      const state = this.read();
      const stored = formatState(state);
      await this.adoptFiles(state);
      const before = new Map([...state.products].map(([appName, { record }]) => [appName, record]));
      const result = edit(state);
      for (const [appName, { record }] of state.products) await this.write(record, before.get(appName));
      if (formatState(state) !== stored) await writeFileAtomic(this.path, formatState(state));
      return result;
    });
  }

  /** Deletes a product's file, even a damaged one that was never shared. */
  discard(appName: string): Promise<void> {
    return rm(this.pathOf(appName), { force: true });
  }

  private async adoptFiles({ products }: LocalState): Promise<void> {
    for (const path of await this.files()) {
      const product = unlessDamaged(path);
      if (!product || path !== this.pathOf(product.appName)) continue;
      const known = products.get(product.appName)?.record;
      const file = formatProductFile(product);
      const record = known && known.file === file && !known.removed ? known : revise(known, product);
      const { fields, classes } = this.removals.of(product.appName);
      const seen = record === known ? (products.get(product.appName)?.seen ?? file) : file;
      const takenOut = fields.length + classes.length > 0 ? { fields, classes } : record.takenOut;
      products.set(product.appName, { record: { ...record, takenOut }, seen });
    }
  }

  private async write(record: ProductRecord, before: ProductRecord | undefined): Promise<void> {
    const { appName, file, removed, revision, takenOut } = record;
    const path = this.pathOf(appName);
    const isNew = revision !== before?.revision;
    // A file that is merely missing comes back: losing it must not remove the product for the whole team.
    if (removed ? isNew : isNew || !existsSync(path)) {
      await (removed ? this.discard(appName) : writeFileAtomic(path, file));
    }
    const wanted = { appName, ...takenOut };
    if (JSON.stringify(wanted) !== JSON.stringify(this.removals.of(appName))) await this.removals.set(wanted);
  }

  private async files(): Promise<string[]> {
    return (await namesIn(this.folder, '.json')).map((name) => join(this.folder, name));
  }

  // The hash tells apart names that differ only in case or punctuation.
  private pathOf(appName: string): string {
    const hash = createHash('sha256').update(appName).digest('hex').slice(0, 8);
    return join(this.folder, safeFileName([appName, hash], '.json'));
  }
}

function formatState({ products, certificates }: LocalState): string {
  const content: Stored = { ...FORMAT, products: [...products.values()], certificates };
  return formatStored(content);
}

function readProduct(path: string): ProductDefinition | undefined {
  const bytes = readIfPresent(path);
  try {
    return bytes && parseProductFile(bytes);
  } catch (error) {
    throw isKeysealError(error) ? new KeysealError(error.code, `${path}: ${error.message}`, { cause: error }) : error;
  }
}

/** A damaged file is reported to whoever asks for that product, and does not hold up the others. */
function unlessDamaged(path: string): ProductDefinition | undefined {
  try {
    return readProduct(path);
  } catch (error) {
    if (isKeysealError(error)) return undefined;
    throw error;
  }
}
