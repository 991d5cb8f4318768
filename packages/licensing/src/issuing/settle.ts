import { KeysealError, quote, withoutUndefined } from '@keyseal/core';
import type { FieldDefinition, FieldDefinitions, FieldValue, FieldValues } from '../fields/types.js';
import { checkFieldValue, defaultValue, fieldLabel, fieldNamed, timeOfDay } from '../fields/values.js';
import { termFields, termOf } from '../license/field-terms.js';
import type { TermField } from '../license/field-terms.js';
import { checkTerms } from '../license/terms.js';
import type { Terms } from '../license/types.js';
import type { ProductDefinition } from '../product/types.js';
import type { Inheritance } from './predecessor.js';
import type { FieldChanges } from './write-fields.js';

// An app that takes the earliest date for "never" lets the latest pass too, but not the other way round.
const NO_DATE = { expires: '9999-12-31', starts: '0001-01-01' } as const;

interface Wanted {
  /** An edition's values. */
  preset: object;
  given: object;
  terms?: Terms;
}

interface Settled {
  fields: Partial<FieldValues>;
  terms: Terms;
  changes: Map<string, FieldValue | undefined>;
}

/** A new license's fields and terms, agreeing with each other, and which of the fields have to be written. */
export function settleValues(
  product: Pick<ProductDefinition, 'fields' | 'qlicense'>,
  { preset, given, terms: givenTerms = {} }: Wanted,
  old?: Inheritance,
): Omit<Settled, 'changes'> & { changes: FieldChanges } {
  const wanted = new Map(Object.entries({ ...preset, ...given }).filter(([, value]) => value !== undefined));
  for (const name of wanted.keys()) fieldNamed(product.fields, name);
  const asked = withoutUndefined(givenTerms);
  const settled: Settled = { fields: {}, terms: { ...old?.terms, ...asked }, changes: new Map() };
  for (const [name, field] of Object.entries(product.fields)) {
    if (wanted.has(name)) set(settled, name, checkFieldValue(name, field, wanted.get(name)));
    else if (!old || old.reset.has(name)) set(settled, name, defaultValue(field));
    else settled.fields[name] = old.read({ [name]: field })[name];
  }

  const isGiven = (name: string): boolean => Object.hasOwn(given, name);
  for (const termField of termFields(product.fields)) {
    settled.terms[termField.term] = agreedTerm(termField, settled, asked[termField.term], isGiven);
    fill(termField, settled, { isGiven, isNew: !old });
  }
  if (product.qlicense) leaveOutEmptyTexts(product.fields, settled);
  if (old && !settled.terms.expires && asked.graceDays === undefined) delete settled.terms.graceDays;
  return { fields: withoutUndefined(settled.fields), terms: checkTerms(settled.terms), changes: settled.changes };
}

function set({ fields, changes }: Settled, name: string, value: FieldValue | undefined): void {
  fields[name] = value;
  changes.set(name, value);
}

/** A text may be an enum in the C# class. XmlSerializer throws on an empty one, and passes over an absent one. */
function leaveOutEmptyTexts(definitions: FieldDefinitions, { fields, changes }: Settled): void {
  for (const [name, field] of Object.entries(definitions)) {
    if (changes.get(name) !== '' || field.default) continue;
    fields[name] = defaultValue(field);
    changes.set(name, undefined);
  }
}

/** What the order says outright comes first, then a field that it changes, then what the predecessor had. */
function agreedTerm(
  termField: TermField,
  { fields, terms }: Settled,
  asked: string | undefined,
  isGiven: (name: string) => boolean,
): string | undefined {
  const { name, field, term, switches } = termField;
  const stated = termOf(termField, fields);
  if (asked === undefined) {
    // A date given outright switches itself on.
    if (isGiven(name)) return termOf({ ...termField, switches: switches.filter(([other]) => isGiven(other)) }, fields);
    const isSwitched = switches.some(([other]) => isGiven(other));
    return isSwitched ? stated : (terms[term] ?? stated);
  }
  const checked = checkTerms({ [term]: asked })[term];
  const own = isGiven(name) ? termOf({ ...termField, switches: [] }, fields) : undefined;
  if (!checked || !own || checked === own) return checked ?? own;
  throw new KeysealError(
    'bad-terms',
    `${fieldLabel(name, field)} stands for the term "${term}", but it is ${quote(own)} and the term is ${quote(checked)}. Give only one of them.`,
  );
}

function fill(
  termField: TermField,
  settled: Settled,
  { isGiven, isNew }: { isGiven: (name: string) => boolean; isNew: boolean },
): void {
  const { name, field, term, switches } = termField;
  const value = settled.terms[term];
  const agrees = (): boolean => termOf(termField, settled.fields) === value;
  if (isNew || !agrees()) {
    for (const [other, on] of switches) if (!isGiven(other)) set(settled, other, on === (value !== undefined));
  }
  if (agrees() && (field.type === 'string' || !settled.changes.has(name))) return;
  const written = settled.fields[name];
  if (agrees() && typeof written === 'string') {
    // Midnight is how a form or a sheet gives a whole day.
    return set(settled, name, written.endsWith('T00:00:00') ? dateFor(field, written.slice(0, 10)) : written);
  }
  if (term === 'customer' || term === 'email') set(settled, name, value ?? (field.optional ? undefined : ''));
  else set(settled, name, dateFor(field, value ?? NO_DATE[term]));
}

function dateFor(field: FieldDefinition, day: string): string {
  return field.type === 'date' ? day : `${day}T${timeOfDay(field)}`;
}
