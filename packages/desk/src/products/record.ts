// A product as the ledger and each desk's copy hold it. It names its ancestors, so no clock decides which is newer.
import { formatProductFile, parseProductFile } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { createHash, randomBytes } from 'node:crypto';
import { actor } from '../ledger/rows.js';
import type { ProductRow } from '../storage/version-2/teams.js';
import type { Removed } from './removals.js';

export interface ProductRecord {
  appName: string;
  /** The content of its product file. A removed product keeps its last one. */
  file: string;
  removed: boolean;
  /** The digest of its content, a dot, and a random part. */
  revision: string;
  ancestors: string[];
  savedAt: string;
  savedBy: string;
  takenOut: Omit<Removed, 'appName'>;
  copies: SetAsideCopy[];
}

/** A version that met another, and did not become the product. */
export interface SetAsideCopy {
  revision: string;
  file: string;
  savedAt: string;
  savedBy: string;
  settled: boolean;
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 16);
}

export function definitionIn({ file }: { file: string }): ProductDefinition {
  return parseProductFile(file);
}

/** The next version of `before`, or a first one. */
export function revise(before: ProductRecord | undefined, product: ProductDefinition, removed = false): ProductRecord {
  const file = formatProductFile(product);
  return {
    appName: product.appName,
    file,
    removed,
    revision: `${digestOf(file)}.${randomBytes(6).toString('base64url')}`,
    ancestors: before ? [...before.ancestors, before.revision] : [],
    savedAt: new Date().toISOString(),
    savedBy: actor(),
    takenOut: before?.takenOut ?? { fields: [], classes: [] },
    copies: before?.copies ?? [],
  };
}

export function rowOf(record: ProductRecord): ProductRow {
  const { appName, file, ...rest } = record;
  // In a fixed order, so that equal records have equal stamps.
  const details = JSON.stringify(Object.fromEntries(Object.entries(rest).sort(([a], [b]) => (a < b ? -1 : 1))));
  return { product: appName, file, details, stamp: digestOf(file + details) };
}

export function recordOf({ product, file, details }: ProductRow): ProductRecord {
  return { ...(JSON.parse(details) as ProductRecord), appName: product, file };
}
