import type { FieldDefinition, FieldDefinitions, FieldTerm, FieldValues } from '../fields/types.js';
import type { Terms } from './types.js';

/** A field that stands for a term. */
export interface TermField {
  name: string;
  field: FieldDefinition;
  term: FieldTerm;
  /** The boolean fields that switch it on, with the values that do. */
  switches: Array<[string, boolean]>;
}

export function termFields(fields: FieldDefinitions): TermField[] {
  const found: TermField[] = [];
  for (const [name, field] of Object.entries(fields)) {
    if (!('term' in field) || !field.term) continue;
    found.push({ name, field, term: field.term, switches: Object.entries(field.termWhen ?? {}) });
  }
  return found;
}

/** The names of the fields that the terms fill. */
export function fieldsFilledByTerms(fields: FieldDefinitions): Set<string> {
  return new Set(termFields(fields).flatMap(({ name, switches }) => [name, ...switches.map(([other]) => other)]));
}

/** The terms that a license's own fields state. */
export function termsOfFields(fields: FieldDefinitions, values: Partial<FieldValues>): Terms {
  const terms: Terms = {};
  for (const termField of termFields(fields)) {
    const value = termOf(termField, values);
    if (value) terms[termField.term] = value;
  }
  return terms;
}

export function termOf({ name, field, switches }: TermField, values: Partial<FieldValues>): string | undefined {
  const value = values[name];
  if (typeof value !== 'string' || !switches.every(([other, on]) => (values[other] === true) === on)) return undefined;
  if (field.type === 'string') return value.trim() || undefined;
  return meansNoDate(value) ? undefined : value.slice(0, 10);
}

/** The ends of `DateTime` in any zone, and those of the date picker of Windows Forms, 1753 and 9998. */
export function meansNoDate(date: string): boolean {
  return date < '1754' || date >= '9998';
}
