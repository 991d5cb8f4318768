import { defaultValue } from '@keyseal/licensing';
import type { FieldValue, License, ProductDefinition, Terms } from '@keyseal/licensing';
import { createHash } from 'node:crypto';
import type { RowOrder } from './row.js';

/**
 * What makes a row the same order in another save of the sheet: its meaning, and neither its place nor its spelling.
 * The ledger stores it, so any change here would issue old sheets again.
 */
export function rowIdentity(
  product: ProductDefinition,
  order: RowOrder,
  { uid, request, terms: all }: License,
): string {
  // Without the terms that only a field gave: a row stays the same when that field comes to stand for a term.
  const terms: Terms = Object.fromEntries(Object.entries(all).filter(([name]) => order.terms[name as keyof Terms]));
  const fields = Object.entries(order.fields).flatMap(([name, value]) => {
    const field = product.fields[name];
    // "No" and an empty cell are one order where the field is off anyway.
    const isVoid = field && isEmpty(value) && isEmpty(defaultValue(field)) && order.edition === undefined;
    return isVoid ? [] : [[name, meaningOf(value)] as const];
  });
  // Not a term that only a field gives: a product may come to have such a field after its sheets were run.
  const stated = (['customer', 'email', 'starts', 'expires'] as const).map((name) => order.terms[name] && terms[name]);
  const meaning = [
    product.appName,
    uid,
    request?.deviceKey.sealing,
    meaningOf(order.order),
    meaningOf(order.edition),
    ...[...stated, terms.graceDays, terms.versions, terms.updatesUntil].map(meaningOf),
    fields.sort(([left], [right]) => (left < right ? -1 : 1)),
  ];
  return digest(meaning);
}

/** A shop's sale stays the same order in a later export, whatever has changed in it and however its columns are mapped. */
export function saleIdentity(product: ProductDefinition, id: string, { uid }: License): string {
  return digest(['sale', product.appName, id.replace(/^0+(?=\d+$)/, ''), uid]);
}

function digest(meaning: unknown): string {
  return createHash('sha256').update(JSON.stringify(meaning)).digest('base64').slice(0, 24);
}

function isEmpty(value: FieldValue | undefined): boolean {
  return ['', 'false', '0'].includes(meaningOf(value));
}

// A spreadsheet drops the zeros of 007 and 12.50 when it saves.
export function meaningOf(value: FieldValue | undefined): string {
  if (typeof value !== 'string' && typeof value !== 'object') return String(value ?? '');
  const text = String(value).toLowerCase().replace(/\s+/g, ' ');
  if (!/^-?\d{1,30}(\.\d{1,30})?$/.test(text)) return text;
  return text.replace(/^(-?)0+(?=\d)/, '$1').replace(/\.0*$|(\.\d*[1-9])0+$/, '$1');
}
