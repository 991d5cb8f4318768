// Two versions of a product, compared in the vendor's words.
import { describeLength, fieldLabel } from '@keyseal/licensing';
import type { FieldDefinition, FieldValues, ProductDefinition } from '@keyseal/licensing';
import { isDeepStrictEqual } from 'node:util';

export interface Difference {
  /** Names the same part in every version, such as `edition Pro`. */
  part: string;
  sentence: string;
}

/** What to call the place of each version, as in "here" and "in the backup". */
export type Sides = readonly [one: string, other: string];

interface Part {
  label: string;
  value: unknown;
  shown: string;
}

const SETTINGS = {
  licenseClass: 'The license class',
  displayName: 'The name',
  supportEmail: 'The support address',
  buyUrl: 'The page to buy on',
  serverUrl: 'The activation server',
  qlicense: '"QLicense apps still in use"',
  acceptUnknownType: '"Accept licenses without a type"',
} as const;

export function differencesOf(one: ProductDefinition, other: ProductDefinition, sides: Sides): Difference[] {
  const [left, right] = [partsOf(one), partsOf(other)];
  return [...new Set([...left.keys(), ...right.keys()])].flatMap((part) => {
    const [here, there] = [left.get(part), right.get(part)];
    if (isDeepStrictEqual(here?.value, there?.value)) return [];
    const { label, shown } = (here ?? there) as Part;
    if (!here || !there) return { part, sentence: `${label} (${shown}) is only ${sides[here ? 0 : 1]}.` };
    if (here.shown === there.shown) return { part, sentence: `${label} has other options ${sides[1]}.` };
    return { part, sentence: `${label} is ${here.shown} ${sides[0]}, and ${there.shown} ${sides[1]}.` };
  });
}

function partsOf(product: ProductDefinition): Map<string, Part> {
  const parts = new Map<string, Part>();
  for (const [name, label] of Object.entries(SETTINGS)) {
    const value = product[name as keyof typeof SETTINGS];
    if (value !== undefined) parts.set(name, { label, value, shown: value === true ? 'on' : value || 'off' });
  }
  for (const [name, field] of Object.entries(product.fields)) {
    parts.set(`field ${name}`, { label: `The field ${fieldLabel(name, field)}`, value: field, shown: kindOf(field) });
  }
  for (const [name, values] of Object.entries(product.editions ?? {})) {
    parts.set(`edition ${name}`, { label: `The edition ${name}`, ...contentOf(product, values) });
  }
  for (const [name, value] of Object.entries(product.editionTerms ?? {})) {
    parts.set(`term ${name}`, { label: `The term of ${name}`, value, shown: describeLength(value) });
  }
  if (product.trial) {
    const { days, fields = {} } = product.trial;
    const { value, shown } = contentOf(product, fields);
    parts.set('trial', { label: 'The trial', value: [days, value], shown: `${days} days of ${shown}` });
  }
  return parts;
}

function kindOf(field: FieldDefinition): string {
  const kind = field.type === 'boolean' ? 'a feature' : field.type === 'enum' ? field.values.join(' or ') : field.type;
  return field.default === undefined ? kind : `${kind}, by default ${String(field.default)}`;
}

/** An edition gives the same whether it turns a feature off or leaves it off. */
function contentOf({ fields }: ProductDefinition, values: Partial<FieldValues>): Omit<Part, 'label'> {
  const given = Object.entries(values).filter(([name, value]) => value !== false || fields[name]?.default === true);
  const words = given.map(([name, value]) => {
    const label = fields[name] ? fieldLabel(name, fields[name]) : name;
    return value === true ? label : value === false ? `no ${label}` : `${label} ${String(value)}`;
  });
  return { value: Object.fromEntries(given), shown: words.join(' + ') || 'the defaults' };
}
