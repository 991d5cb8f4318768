import type { ShownLicense } from '@keyseal/licensing/bridge';
import { fieldLabel } from '@keyseal/licensing/model';
import type { FieldDefinition, FieldValue, ProductDefinition } from '@keyseal/licensing/model';
import type { Text } from '../strings/text.js';

export interface Fact {
  key: string;
  label: string;
  value: string;
  /** For a boolean field. */
  included?: boolean;
}

/** Who and what the license is for, and its terms. */
export function licenseFacts({ id, type, uid, createdAt, terms }: ShownLicense, text: Text): Fact[] {
  const { strings, date, dateTime } = text;
  const kind = type === 'Volume' ? strings.typeVolume : strings.typeSingle;
  const rows = [
    ['type', terms.trial ? strings.typeTrial : kind],
    ['customer', [terms.customer, terms.email].filter(Boolean).join('\n')],
    ['uid', uid],
    ['created', dateTime(createdAt)],
    ['starts', terms.starts && date(terms.starts)],
    ['expires', terms.expires ? date(terms.expires) : strings.never],
    ['graceDays', terms.graceDays ? String(terms.graceDays) : undefined],
    ['versions', terms.versions],
    ['updatesUntil', terms.updatesUntil && date(terms.updatesUntil)],
    // The local trial has no id that the vendor knows.
    ['licenseId', type === 'Single' && !uid ? undefined : id],
  ] as const;
  return rows.flatMap(([key, value]) => (value ? [{ key, label: strings[key], value }] : []));
}

/** The fields that the product shows, by category. */
export function fieldFacts(product: ProductDefinition, license: ShownLicense, text: Text): Map<string, Fact[]> {
  const groups = new Map<string, Fact[]>();
  const { fields: labels, categories, features } = text.strings;
  for (const [key, field] of Object.entries(product.fields)) {
    const value = license.fields[key];
    if (field.showInInfo === false || value === undefined) continue;
    // A field that stands for a term is shown as that term, and .NET writes an unset date as the year 1.
    if ('term' in field ? field.term : field.type.startsWith('date') && String(value).startsWith('0001')) continue;
    const shown = fieldText(field, value, text);
    if (!shown) continue;
    const category = field.category ? (ownValue(categories, field.category) ?? field.category) : features;
    const label = ownValue(labels, key) ?? fieldLabel(key, field);
    const fact = { key, label, value: shown, included: typeof value === 'boolean' ? value : undefined };
    groups.set(category, [...(groups.get(category) ?? []), fact]);
  }
  return groups;
}

function ownValue(table: Readonly<Record<string, string>>, key: string): string | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

function fieldText({ type }: FieldDefinition, value: FieldValue, { strings, date, dateTime }: Text): string {
  if (typeof value === 'boolean') return value ? strings.included : strings.notIncluded;
  if (typeof value === 'object') return value.join('\n');
  if (type === 'date') return date(String(value));
  return type === 'datetime' ? dateTime(String(value)) : String(value);
}
