import { isKeysealError, isRecord, KeysealError, NOT_XML_CHARACTER, quote } from '@keyseal/core';
import { FIELD_TYPES } from '../fields/types.js';
import type { FieldDefinition, FieldDefinitions, FieldType } from '../fields/types.js';
import { NAME, RESERVED_NAMES } from '../fields/path.js';
import { checkFieldValue, completeFields } from '../fields/values.js';
import { checkLength } from '../license/length.js';
import type { TermLength } from '../license/length.js';
import { faultOfBuyUrl, faultOfServerUrl } from './links.js';
import { conflictAmong, faultOfShape } from './shapes.js';
import type { Product, ProductDefinition } from './types.js';

const MAX_TRIAL_DAYS = 3650;

type Kind = 'string' | 'boolean' | 'function' | 'any';
const PRODUCT_KEYS: Record<string, Kind> = {
  appName: 'string',
  licenseClass: 'string',
  displayName: 'string',
  supportEmail: 'string',
  buyUrl: 'string',
  serverUrl: 'string',
  qlicense: 'boolean',
  acceptUnknownType: 'boolean',
  fields: 'any',
  editions: 'any',
  editionTerms: 'any',
  trial: 'any',
  validate: 'function',
};
const FIELD_KEYS: Record<string, Kind> = {
  type: 'any',
  label: 'string',
  category: 'string',
  default: 'any',
  optional: 'boolean',
  showInInfo: 'boolean',
  values: 'any',
  xml: 'string',
  format: 'string',
  term: 'string',
  termWhen: 'any',
  item: 'string',
  layout: 'string',
  choices: 'any',
};

/**
 * Checks a product definition and returns it with its field types inferred. Throws `bad-product`.
 *
 * @example
 * const product = defineProduct({
 *   appName: 'Studio',
 *   licenseClass: 'StudioLicense',
 *   fields: { Export: { type: 'boolean' }, Seats: { type: 'integer', default: 1 } },
 * });
 */
export function defineProduct<const Fields extends FieldDefinitions>(definition: Product<Fields>): Product<Fields> {
  const { appName, licenseClass, supportEmail, fields, editions, trial } = checkKeys(
    definition,
    PRODUCT_KEYS,
    'the product',
  );
  if (typeof appName !== 'string' || appName.trim() === '' || NOT_XML_CHARACTER.test(appName) || /\r/.test(appName)) {
    refuse('appName must be the name of the app, on one line');
  }
  if (typeof licenseClass !== 'string' || !NAME.test(licenseClass)) {
    refuse('licenseClass must be a name without spaces, such as "MyLicense"');
  }
  if (typeof supportEmail === 'string' && !/^[^\s@?&]+@[^\s@?&]+$/.test(supportEmail)) {
    refuse(`supportEmail ${quote(supportEmail)} is not a mail address`);
  }
  checkLinks(definition);
  for (const [name, field] of Object.entries(asRecord(fields, 'fields'))) checkField(name, field);
  const conflict = conflictAmong(definition.fields);
  if (conflict) refuse(conflict);
  for (const [name, values] of Object.entries(asRecord(editions ?? {}, 'editions'))) {
    within(`edition ${quote(name)}`, () => completeFields(definition.fields, asRecord(values, 'an edition')));
  }
  checkEditionTerms(definition);
  if (trial !== undefined) checkTrial(definition.fields, trial);
  return definition;
}

/** The product without its validation function, fit for JSON and IPC. */
export function definitionOf<Fields extends FieldDefinitions>(product: Product<Fields>): ProductDefinition<Fields> {
  return JSON.parse(JSON.stringify(product)) as ProductDefinition<Fields>;
}

export function productName(product: Pick<ProductDefinition, 'appName' | 'displayName'>): string {
  return product.displayName ?? product.appName;
}

/** The default term of an edition, if it has one. */
export function editionTerm(
  { editionTerms = {} }: Pick<ProductDefinition, 'editionTerms'>,
  edition: string | undefined,
): TermLength | undefined {
  return edition !== undefined && Object.hasOwn(editionTerms, edition) ? editionTerms[edition] : undefined;
}

function checkLinks({ buyUrl, serverUrl }: Pick<ProductDefinition, 'buyUrl' | 'serverUrl'>): void {
  const buyFault = buyUrl === undefined ? undefined : faultOfBuyUrl(buyUrl);
  if (buyFault) refuse(`buyUrl ${buyFault}`);
  const serverFault = serverUrl === undefined ? undefined : faultOfServerUrl(serverUrl);
  if (serverFault) refuse(`serverUrl ${serverFault}`);
}

function checkEditionTerms({ editions, editionTerms }: { editions?: object; editionTerms?: unknown }): void {
  if (editionTerms === undefined) return;
  for (const [name, length] of Object.entries(asRecord(editionTerms, 'editionTerms'))) {
    if (!Object.hasOwn(editions ?? {}, name)) refuse(`editionTerms names ${quote(name)}, which is not an edition`);
    within(`the term of edition ${quote(name)}`, () => checkLength(length as TermLength));
  }
}

function checkField(name: string, candidate: unknown): void {
  const where = `field ${quote(name)}`;
  if (!NAME.test(name)) refuse(`${where} needs a name of letters, digits and underscores that starts with a letter`);
  if (RESERVED_NAMES.includes(name)) refuse(`${where} has a name that the license format reserves; rename it`);
  const { type, values, choices, default: fallback } = checkKeys(candidate, FIELD_KEYS, where);
  if (!FIELD_TYPES.includes(type as FieldType)) {
    refuse(`${where} has the type ${quote(type)}; use one of ${FIELD_TYPES.join(', ')}`);
  }
  if (type === 'enum') checkNames(where, 'values', values);
  else if (values !== undefined) refuse(`${where} has values, which only an enum takes`);
  if (choices !== undefined) checkNames(where, 'choices', choices);
  const fault = faultOfShape(name, candidate as FieldDefinition);
  if (fault) refuse(`${where} ${fault}`);
  if (fallback !== undefined) {
    within(`the default of ${where}`, () => checkFieldValue(name, candidate as FieldDefinition, fallback));
  }
}

function checkNames(where: string, option: string, values: unknown): void {
  const isWord = (value: unknown): boolean => typeof value === 'string' && value !== '' && value === value.trim();
  if (!Array.isArray(values) || values.length === 0 || !values.every(isWord)) {
    refuse(`${where} needs ${option}: a list of at least one name, with no spaces around it`);
  }
  if (new Set(values).size !== values.length) refuse(`${where} lists a value twice`);
}

function checkTrial(fields: FieldDefinitions, trial: unknown): void {
  const { days, fields: values = {} } = checkKeys(trial, { days: 'any', fields: 'any' }, 'trial');
  if (typeof days !== 'number' || !Number.isInteger(days) || days < 1 || days > MAX_TRIAL_DAYS) {
    refuse(`trial.days must be a whole number from 1 to ${MAX_TRIAL_DAYS}`);
  }
  within('trial', () => completeFields(fields, asRecord(values, 'trial.fields')));
}

function checkKeys(candidate: unknown, kinds: Record<string, Kind>, where: string): Record<string, unknown> {
  const record = asRecord(candidate, where);
  for (const [key, value] of Object.entries(record)) {
    const kind = Object.hasOwn(kinds, key) ? kinds[key] : undefined;
    if (!kind)
      refuse(`${where} has the unknown option ${quote(key)}; the options are ${Object.keys(kinds).join(', ')}`);
    if (kind !== 'any' && value !== undefined && typeof value !== kind) refuse(`${key} of ${where} must be a ${kind}`);
  }
  return record;
}

function asRecord(candidate: unknown, where: string): Record<string, unknown> {
  return isRecord(candidate) ? candidate : refuse(`${where} must be an object`);
}

function within(where: string, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    if (!isKeysealError(error) || error.code === 'bad-product') throw error;
    refuse(`in ${where}: ${error.message.replace(/\.$/, '')}`);
  }
}

function refuse(cause: string): never {
  throw new KeysealError('bad-product', `The product definition is not usable: ${cause}.`);
}
