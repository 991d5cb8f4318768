import { KeysealError } from '@keyseal/core';
import type { FieldValue, FieldValues, License, ProductDefinition } from '@keyseal/licensing';
import { readUnverifiedLicense } from '@keyseal/licensing/issuing';
import { storedText } from '../ledger/records.js';
import { detailsOf } from '../ledger/rows.js';
import type { Parts } from '../parts.js';
import type { ProductRef } from '../products/products.js';
import type { Removed } from '../products/removals.js';
import type { LicenseRow } from '../storage/schema.js';

/** The product of a license's successor, and the field values that it takes over. */
export async function inheritance(
  { products, store }: Parts,
  old: LicenseRow,
  given: ProductRef = old.product,
): Promise<{ product: ProductDefinition; fields: FieldValues }> {
  const product = await products.get(given);
  if (product.appName !== old.product) {
    throw new KeysealError(
      'wrong-product',
      `The license is for ${old.product}, not ${product.appName}. Choose that product.`,
    );
  }
  const text = await store.read(({ db }) => storedText(db, old));
  const { license } = readUnverifiedLicense(text);
  if (typeof given === 'string') refuseLoss(license, product, products.removals.of(product.appName));

  const recorded = detailsOf(old).fields;
  // An imported license may hold fields that its product lacked at the time.
  const unrecorded = Object.entries(product.fields).filter(
    ([name]) => Object.hasOwn(license.fields, name) && !Object.hasOwn(recorded, name),
  );
  const reader = { appName: old.product, licenseClass: license.licenseClass, fields: Object.fromEntries(unrecorded) };
  const values = { ...(unrecorded.length > 0 && readUnverifiedLicense(text, reader).license.fields), ...recorded };
  const kept = Object.entries(values).filter(([name]) => Object.hasOwn(product.fields, name));
  return { product, fields: Object.fromEntries(kept) };
}

function refuseLoss({ fields, licenseClass }: License, product: ProductDefinition, removed: Removed): void {
  const refuse = (cause: string): never => {
    throw new KeysealError(
      'outdated-product',
      `${cause}. Import the product file that it was issued from, or give the file to use with --product.`,
    );
  };
  if (licenseClass !== product.licenseClass && !removed.classes.includes(licenseClass)) {
    refuse(`The license has the class ${licenseClass}, and the saved product has ${product.licenseClass}`);
  }
  const lost = Object.keys(fields).filter(
    (name) => isSet(fields[name]) && !Object.hasOwn(product.fields, name) && !removed.fields.includes(name),
  );
  if (lost.length > 0) refuse(`The license would lose ${lost.join(', ')}, which the saved product lacks`);
}

function isSet(value: FieldValue | undefined): boolean {
  return !/^(|false|0(\.0+)?)$/.test(String(value ?? ''));
}
