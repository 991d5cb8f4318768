import { KeysealError } from '@keyseal/core';
import type { CalendarDate, IssueNotice, ProductDefinition } from '@keyseal/licensing';
import { readUnverifiedLicense } from '@keyseal/licensing/issuing';
import { sql } from 'kysely';
import { storedText } from '../ledger/records.js';
import { termReader } from '../ledger/restate.js';
import { detailsOf } from '../ledger/rows.js';
import type { Parts } from '../parts.js';
import type { ProductRef } from '../products/products.js';
import type { LicenseRow } from '../storage/schema.js';

/** What a license's successor starts from. */
export interface Inheritance {
  product: ProductDefinition;
  /** Absent once it has been erased with its customer. */
  text?: string;
  /** The fields of the license that the vendor has taken out of the product. */
  removed: string[];
  /** As the product reads it today, which the ledger may not have caught up with. */
  expires?: CalendarDate;
}

export async function inheritance(
  { products, store }: Parts,
  old: LicenseRow,
  given: ProductRef = old.product,
): Promise<Inheritance> {
  const product = await products.get(given);
  if (product.appName !== old.product) {
    throw new KeysealError(
      'wrong-product',
      `The license is for ${old.product}, not ${product.appName}. Choose that product.`,
    );
  }
  if (detailsOf(old).erased) return { product, removed: [], expires: old.expires ?? undefined };
  const text = await store.read(({ db }) => storedText(db, old));
  const { license, fields } = readUnverifiedLicense(text);
  const { licenseClass } = license;
  const removals = products.removals.of(product.appName);
  if (typeof given === 'string' && licenseClass !== product.licenseClass && !removals.classes.includes(licenseClass)) {
    throw new KeysealError(
      'outdated-product',
      `The license has the class ${licenseClass}, and the saved product has ${product.licenseClass}. Import the product file that it was issued from, or give the file to use with --product.`,
    );
  }
  // A QLicense app's class keeps a property, whatever becomes of the field here.
  const isLeftOver = (name: string): boolean =>
    Object.hasOwn(fields, name) &&
    fields[name]?.xml === undefined &&
    Object.entries(product.fields).every(([own, { xml = own }]) => own !== name && xml.split('/')[0] !== name);
  const removed = hasQLicenseApps(product, old) ? [] : removals.fields.filter(isLeftOver);
  return { product, text, removed, expires: termReader(product)(text)?.terms.expires ?? old.expires ?? undefined };
}

/** Where the product does not say: whoever holds a license that QLicense issued may still run a QLicense app. */
function hasQLicenseApps({ qlicense }: ProductDefinition, old?: Pick<LicenseRow, 'lineage'>): boolean | undefined {
  return qlicense ?? (old?.lineage.startsWith('q-') || undefined);
}

/** The product for a new license's notices. Where it does not say, QLicense's licenses in the ledger speak for it. */
export async function withKnownApps({ store }: Parts, product: ProductDefinition): Promise<ProductDefinition> {
  if (product.qlicense !== undefined) return product;
  const imported = await store.read(({ db }) =>
    db
      .selectFrom('licenses')
      .select('seq')
      // Only QLicense's ids start with q. The expression keeps the search on their index, not on the product's.
      .where('id', '>=', 'q')
      .where('id', '<', 'r')
      .where(sql<string>`product || ''`, '=', product.appName)
      .limit(1)
      .executeTakeFirst(),
  );
  return imported ? { ...product, qlicense: true } : product;
}

export function removalNotices({ removed }: Inheritance): IssueNotice[] {
  const message = `The new license lacks ${removed.join(', ')}, which you removed from the product.`;
  return removed.length > 0 ? [{ code: 'field-removed', message }] : [];
}
