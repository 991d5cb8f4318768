// Changes to this desk's copy, which the next exchange brings to the ledger.
import { KeysealError, quote } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { differencesOf } from './differences.js';
import type { LocalProduct, LocalState } from './local-copy.js';
import { definitionIn, revise } from './record.js';
import type { SetAsideCopy } from './record.js';

type LocalProducts = LocalState['products'];

export interface ProductCopy {
  id: string;
  /** The version that was set aside. */
  product: ProductDefinition;
  savedAt: string;
  /** The system account that saved it. */
  savedBy: string;
  /** From the saved product, one sentence each. */
  differences: string[];
}

/** Also notes the fields and the class that the new version no longer has. */
export function saveVersion(products: LocalProducts, product: ProductDefinition): LocalProduct {
  const old = products.get(product.appName);
  const record = revise(old?.record, product);
  const before = old && !old.record.removed ? definitionIn(old.record) : product;
  const fields = new Set([...record.takenOut.fields, ...Object.keys(before.fields)]);
  const classes = new Set([...record.takenOut.classes, before.licenseClass]);
  record.takenOut = {
    fields: [...fields].filter((name) => !Object.hasOwn(product.fields, name)),
    classes: [...classes].filter((name) => name !== product.licenseClass),
  };
  const entry = { record, seen: old?.seen ?? record.file };
  products.set(product.appName, entry);
  return entry;
}

export function openCopies(products: LocalProducts): ProductCopy[] {
  return [...products.values()].flatMap(({ record }) =>
    record.copies.flatMap((copy) => {
      if (copy.settled || record.removed) return [];
      const product = definitionIn(copy);
      const found = differencesOf(definitionIn(record), product, ['in the saved product', 'in the other version']);
      const { savedAt, savedBy } = copy;
      const differences = found.map(({ sentence }) => sentence);
      return found.length > 0 ? { id: idOf(copy), product, savedAt, savedBy, differences } : [];
    }),
  );
}

export function settleCopy(products: LocalProducts, id: string, take: boolean): void {
  for (const entry of products.values()) {
    const { copies } = entry.record;
    const copy = copies.find((other) => idOf(other) === id);
    if (!copy) continue;
    const settled = copies.map((other) => (other === copy ? { ...copy, settled: true } : other));
    entry.record = { ...entry.record, copies: settled };
    const kept = take ? saveVersion(products, definitionIn(copy)) : entry;
    kept.seen = kept.record.file;
    return;
  }
  throw new KeysealError('unknown-copy', `No product has a version ${quote(id)} set aside. List those that are.`);
}

function idOf({ revision }: SetAsideCopy): string {
  return Buffer.from(revision.slice(-8), 'base64url').toString('hex').slice(0, 8);
}
