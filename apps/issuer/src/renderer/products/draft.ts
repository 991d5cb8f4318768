import { defineProduct, editionTerm, KeysealError, parseFieldValue } from '@keyseal/licensing/model';
import type { FieldDefinition, FieldType, FieldValues, ProductDefinition } from '@keyseal/licensing/model';
import { fieldText } from '@keyseal/react/issuing';
import { lengthDraft, readLength } from '../ledger/length-draft.js';
import type { LengthDraft } from '../ledger/length-draft.js';

/** Rows have ids of their own, so that a preset follows a field while its name is typed. */
export interface FieldDraft {
  id: string;
  name: string;
  label: string;
  type: FieldType;
  category: string;
  /** An enum's or a list's choices, one on each line. */
  values: string;
  default: string;
  optional: boolean;
  showInInfo: boolean;
  /** These five are empty when not set. */
  xml: string;
  format: string;
  term: string;
  item: string;
  layout: string;
  /** The values of features, by field id, with which its date counts. */
  termWhen: Readonly<Record<string, boolean>>;
}

/** Typed values by field id. A field that is absent or empty keeps its default. */
export type Preset = Readonly<Record<string, string>>;

export interface EditionDraft {
  id: string;
  name: string;
  values: Preset;
  term: LengthDraft;
}

export interface ProductDraft {
  appName: string;
  licenseClass: string;
  displayName: string;
  supportEmail: string;
  buyUrl: string;
  serverUrl: string;
  qlicense?: boolean;
  acceptUnknownType: boolean;
  fields: FieldDraft[];
  editions: EditionDraft[];
  /** Empty for no trial. */
  trialDays: string;
  trialValues: Preset;
}

export function fieldDraft(name: string, field: FieldDefinition): FieldDraft {
  const { type, label = '', category = '', optional = false, showInInfo = true, xml = '' } = field;
  const { item = '', layout = '', choices } = field.type === 'list' ? field : {};
  const { term = '', termWhen = {} } = 'term' in field ? field : {};
  const format = ('format' in field && field.format) || '';
  const values = fieldText(field.type === 'enum' ? field.values : choices);
  return {
    id: crypto.randomUUID(),
    name,
    label,
    type,
    category,
    values,
    default: fieldText(field.default),
    optional,
    showInInfo,
    ...{ xml, format, term, termWhen, item, layout },
  };
}

export function productDraft(product: ProductDefinition): ProductDraft {
  const { appName, licenseClass, displayName = '', supportEmail = '', editions = {}, trial } = product;
  const { buyUrl = '', serverUrl = '', qlicense, acceptUnknownType = false } = product;
  const named = Object.entries(product.fields).map(([name, field]) => fieldDraft(name, field));
  const fields = named.map((field) => ({ ...field, termWhen: rekeyed(field.termWhen, named, 'name', 'id') }));
  const presetOf = (values: Partial<FieldValues> = {}): Preset =>
    Object.fromEntries(
      fields.filter(({ name }) => Object.hasOwn(values, name)).map(({ id, name }) => [id, fieldText(values[name])]),
    );
  return {
    ...{ appName, licenseClass, displayName, supportEmail, buyUrl, serverUrl, qlicense, acceptUnknownType, fields },
    editions: Object.entries(editions).map(([name, values]) => ({
      id: crypto.randomUUID(),
      name,
      values: presetOf(values),
      term: lengthDraft(editionTerm(product, name)),
    })),
    trialDays: fieldText(trial?.days),
    trialValues: presetOf(trial?.fields),
  };
}

/** Enough of a field to draw its control and read its values. */
export function shapeOf({ type, values, format, term, layout }: FieldDraft): FieldDefinition {
  if (type === 'enum') return { type, values: linesOf(values) };
  const choices = type === 'list' && linesOf(values).length > 0 ? linesOf(values) : '';
  const options = Object.entries({ format, term, layout, choices }).filter(([, value]) => value !== '');
  return { type, ...Object.fromEntries(options) };
}

/** A switch that is no longer a feature of the product is left out. */
function rekeyed(
  switches: FieldDraft['termWhen'],
  fields: readonly FieldDraft[],
  from: 'id' | 'name',
  to: 'id' | 'name',
): FieldDraft['termWhen'] {
  const used = fields.filter((field) => field.type === 'boolean' && Object.hasOwn(switches, field[from]));
  return Object.fromEntries(used.map((field) => [field[to], switches[field[from]] === true]));
}

/** The product that a draft describes. Throws what is wrong with it. */
export function readProduct(draft: ProductDraft): ProductDefinition {
  const fields = draft.fields.map((field) => ({ ...field, name: field.name.trim() }));
  const valuesOf = (preset: Preset): Partial<FieldValues> =>
    Object.fromEntries(
      fields.flatMap((field) => (preset[field.id] ? [[field.name, valueOf(field, preset[field.id])]] : [])),
    );
  const editions = byName(
    'editions',
    draft.editions.map(({ name, values }) => [name.trim(), valuesOf(values)]),
  );
  const terms = draft.editions.flatMap(({ name, term }) => {
    const length = readLength(term);
    return length ? [[name.trim(), length] as const] : [];
  });
  return defineProduct({
    // Not trimmed: it goes into the UID exactly as the app passes it.
    appName: draft.appName,
    licenseClass: draft.licenseClass.trim(),
    displayName: draft.displayName.trim() || undefined,
    supportEmail: draft.supportEmail.trim() || undefined,
    buyUrl: draft.buyUrl.trim() || undefined,
    serverUrl: draft.serverUrl.trim() || undefined,
    qlicense: draft.qlicense,
    acceptUnknownType: draft.acceptUnknownType || undefined,
    fields: byName(
      'fields',
      fields.map((field) => [field.name, definitionOf(field, fields)]),
    ),
    editions: draft.editions.length > 0 ? editions : undefined,
    editionTerms: terms.length > 0 ? Object.fromEntries(terms) : undefined,
    trial: draft.trialDays.trim() ? { days: Number(draft.trialDays), fields: valuesOf(draft.trialValues) } : undefined,
  });
}

function definitionOf(field: FieldDraft, fields: readonly FieldDraft[]): FieldDefinition {
  const termWhen = rekeyed(field.termWhen, fields, 'id', 'name');
  const item = field.item.trim();
  return {
    ...shapeOf(field),
    label: field.label.trim() || undefined,
    category: field.category.trim() || undefined,
    default: valueOf(field, field.default),
    optional: field.optional || undefined,
    showInInfo: field.showInInfo ? undefined : false,
    xml: field.xml.trim() || undefined,
    ...(item && !field.layout && { item }),
    ...(field.term && Object.keys(termWhen).length > 0 && { termWhen }),
  } as FieldDefinition;
}

function valueOf(field: FieldDraft, typed: string | undefined): FieldValues[string] | undefined {
  if (!typed) return undefined;
  return field.type === 'list' ? linesOf(typed) : parseFieldValue(field.label || field.name, shapeOf(field), typed);
}

function linesOf(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

function byName<Value>(what: string, entries: Array<[string, Value]>): Record<string, Value> {
  const names = entries.map(([name]) => name);
  if (names.includes(''))
    throw new KeysealError('bad-product', `One of the ${what} has no name. Name it, or remove it.`);
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice) throw new KeysealError('bad-product', `Two ${what} are named ${twice}. Rename one.`);
  return Object.fromEntries(entries);
}
