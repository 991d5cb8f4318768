// The ledger lists and searches licenses by their terms, so it follows when a field comes to stand for one.
import { isKeysealError } from '@keyseal/core';
import { fieldsFilledByTerms } from '@keyseal/licensing';
import type { FieldDefinitions, License, ProductDefinition } from '@keyseal/licensing';
import { readUnverifiedLicense } from '@keyseal/licensing/issuing';
import { sql } from 'kysely';
import type { LicenseRow, Session } from '../storage/schema.js';
import { indexedText } from './fold.js';
import { contactOf, customerKey, detailsOf, searchText } from './rows.js';

const PAGE = 250;

function fieldsOfTerms({ fields }: Pick<ProductDefinition, 'fields'>): FieldDefinitions {
  const filled = fieldsFilledByTerms(fields);
  return Object.fromEntries(Object.entries(fields).filter(([name]) => filled.has(name)));
}

export function readsTermsAlike(before: ProductDefinition | undefined, after: ProductDefinition): boolean {
  return JSON.stringify(fieldsOfTerms(before ?? { fields: {} })) === JSON.stringify(fieldsOfTerms(after));
}

/** Returns a function that reads a license's terms and the fields that stand for them, if those fit the product. */
export function termReader(product: ProductDefinition): (text: string) => License | undefined {
  const reader = { ...product, acceptUnknownType: true, fields: fieldsOfTerms(product) };
  return (text) => {
    try {
      return readUnverifiedLicense(text, reader).license;
    } catch (error) {
      if (isKeysealError(error)) return undefined;
      throw error;
    }
  };
}

/** Reads the terms of the product's licenses again from their texts. Call it inside a write transaction. */
export async function restateTerms(session: Session, product: ProductDefinition): Promise<void> {
  const read = termReader(product);
  const licenses = session.db
    .selectFrom('licenses')
    .innerJoin('license_texts', 'license_texts.seq', 'licenses.seq')
    .selectAll('licenses')
    .select('text')
    // Not by the product's index, which would sort all of its licenses for each page.
    .where(sql<string>`product || ''`, '=', product.appName)
    .orderBy('licenses.seq')
    .limit(PAGE);
  for (let last: number | undefined = 0; last !== undefined;) {
    const rows: Array<LicenseRow & { text: string }> = await licenses.where('licenses.seq', '>', last).execute();
    for (const row of rows) {
      const license = read(row.text);
      if (license) await restate(session, row, license);
    }
    last = rows.at(-1)?.seq;
  }
}

async function restate(session: Session, row: LicenseRow, { terms, fields: read }: License): Promise<void> {
  const recorded = detailsOf(row);
  const fields = { ...recorded.fields, ...read };
  const details = JSON.stringify({ ...recorded, fields, terms });
  if (details === row.details) return;
  const search = searchText({ ...row, ...recorded, fields, terms }, row.order_ref);
  const expires = terms.expires ?? null;
  await rewriteRow(session, row, {
    details,
    search,
    expires,
    customer_key: customerKey(contactOf({ ...recorded, fields, terms })),
  });
}

/** Changes a license's columns, and with them SQLite's index of its `search`. */
export async function rewriteRow({ db, kind }: Session, row: LicenseRow, change: Partial<LicenseRow>): Promise<void> {
  const { search = row.search } = change;
  await db.updateTable('licenses').set(change).where('seq', '=', row.seq).execute();
  if (kind !== 'sqlite' || search === row.search) return;
  await sql`insert into license_search (license_search, rowid, search)
    values ('delete', cast(${row.seq} as integer), ${indexedText(row.search)})`.execute(db);
  await sql`insert into license_search (rowid, search)
    values (cast(${row.seq} as integer), ${indexedText(search)})`.execute(db);
}
