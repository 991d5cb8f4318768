import { isKeysealError, KeysealError } from '@keyseal/core';
import type { ProductDefinition, PublicKeyInput, Verifier } from '@keyseal/licensing';
import { readUnverifiedLicense, unenforcedExpiry } from '@keyseal/licensing/issuing';
import { requireSeats } from '../orders/limits.js';
import { checkOrder } from '../orders/rows.js';
import { chunksOf, insertLicenses } from '../ledger/records.js';
import { readsTermsAlike, restateTerms } from '../ledger/restate.js';
import { storedLicense } from '../ledger/rows.js';
import type { StoredLicense } from '../ledger/rows.js';
import type { Parts } from '../parts.js';
import type { ProductRef } from '../products/products.js';
import { signatureVerifier, trustedKeys } from '../support/signature.js';
import { meetLicenses } from './merge-licenses.js';

export interface ImportOrder {
  product: ProductRef;
  files: ReadonlyArray<{ name: string; content: string | Uint8Array }>;
  /** Trusted besides our own keys. */
  certificates?: readonly PublicKeyInput[];
  /** Skips the signature check, for licenses whose certificate is lost. */
  unverified?: boolean;
  /** An order whose seats they take. */
  order?: string;
}

export interface ImportResult {
  imported: number;
  alreadyKnown: number;
  refused: Array<{ name: string; code: string; message: string }>;
  /** What the product lacks to describe these licenses well. */
  notes?: string[];
}

export async function importLicenses(parts: Parts, wanted: ImportOrder): Promise<ImportResult> {
  const product = await parts.products.get(wanted.product);
  const order = checkOrder(wanted.order);
  const verifier = wanted.unverified
    ? undefined
    : signatureVerifier(product, await trustedKeys(parts, wanted.certificates));
  if (!verifier && !wanted.unverified) {
    throw new KeysealError(
      'no-certificate',
      'No key is known to check these licenses. Add it to the keyring, or give its certificate.',
    );
  }
  const refused: ImportResult['refused'] = [];
  const licenses = new Map<string, StoredLicense>();
  for (const { name, content } of wanted.files) {
    try {
      const license = await readOne(content, product, order, verifier);
      licenses.set(license.id, license);
    } catch (error) {
      if (!isKeysealError(error)) throw error;
      refused.push({ name, code: error.code, message: error.message });
    }
  }
  const oldestFirst = [...licenses.values()].sort(
    (left, right) => Date.parse(left.created_at) - Date.parse(right.created_at),
  );
  if (licenses.size > 0) await parts.products.remember(product);
  let imported = 0;
  await parts.store.write(async (session) => {
    for (const chunk of chunksOf(oldestFirst)) {
      const fresh = (await meetLicenses(session.db, chunk)).flatMap(({ own, incoming }) => (own ? [] : [incoming]));
      await requireSeats(session.db, product.appName, fresh);
      await insertLicenses(session, fresh);
      imported += fresh.length;
    }
    if (imported < licenses.size && !readsTermsAlike(undefined, product)) await restateTerms(session, product);
  });
  const notes = oldestFirst.some(({ id }) => id.startsWith('q-')) ? migrationNotes(product) : [];
  const alreadyKnown = wanted.files.length - refused.length - imported;
  return { imported, alreadyKnown, refused, ...(notes.length > 0 && { notes }) };
}

function migrationNotes({ fields, qlicense }: ProductDefinition): string[] {
  const expiry = unenforcedExpiry(fields);
  return [
    expiry &&
      `${expiry} looks like an expiry, but is not enforced. If it is one, let it stand for the term "expires" in the product.`,
    qlicense === undefined &&
      'QLicense issued these licenses. If its apps are still in use, say so in the product ("qlicense": true in its file), and you are told what they ignore.',
  ].filter((note) => typeof note === 'string');
}

async function readOne(
  content: string | Uint8Array,
  product: ProductDefinition,
  order: string,
  verifier?: Verifier,
): Promise<StoredLicense> {
  const { text, license } = readUnverifiedLicense(content, product);
  const result = await verifier?.verify(text);
  if (result && !result.license) {
    const cause = result.reason === 'altered' ? 'It was changed after it was signed.' : 'None of our keys signed it.';
    throw new KeysealError(result.reason, cause);
  }
  if (license.type === 'Single' && license.uid === '')
    throw new KeysealError('bad-uid', 'It is a single license with no UID.');
  return storedLicense(license, text, { product: product.appName, origin: 'imported', order });
}
