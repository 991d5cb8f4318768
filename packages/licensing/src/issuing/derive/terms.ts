// Which fields of a QLicense class stand for terms.
import { daysBetween, localDate } from '@keyseal/core';
import type { FieldDefinition, FieldDefinitions, FieldTerm } from '../../fields/types.js';
import { meansNoDate, termsOfFields } from '../../license/field-terms.js';
import type { UntypedLicense } from '../../license/read.js';
import { readFields } from '../../license/read-fields.js';
import type { Guess } from './fields.js';
import { suggestsTimeLimit, switchValue, termScore } from './names.js';

const EFFECTS: Record<FieldTerm, string> = {
  expires: "the expiry: Keyseal enforces it, and writes a new license's expiry into it",
  starts: "the start date: Keyseal enforces it, and writes a new license's start into it",
  customer: "the customer: the ledger searches it, and a new license's customer is written into it",
  email: "the customer's mail address: the ledger searches it, and a new license's address is written into it",
};

/** Marks the fields of a guess that stand for terms, and tells what it did and what it left. */
export function proposeTerms(guess: Guess, licenses: readonly UntypedLicense[]): string[] {
  const { fields } = guess;
  const notes: string[] = [];
  for (const term of Object.keys(EFFECTS) as FieldTerm[]) {
    const [name] = Object.keys(fields)
      .filter((candidate) => termScore(term, candidate) > 0 && canStandFor(term, candidate, guess, licenses))
      .sort((left, right) => termScore(term, right) - termScore(term, left));
    if (name === undefined) continue;
    const switches = term === 'expires' ? switchesOf(name, fields) : [];
    const termWhen = switches.length > 0 ? { termWhen: Object.fromEntries(switches) } : {};
    fields[name] = { ...fields[name], term, ...termWhen } as FieldDefinition;
    notes.push(
      [
        `${name} is taken for ${EFFECTS[term]}.`,
        ...switches.map(([other, on]) => `It counts only while ${other} is ${on}, which an expiry then sets.`),
        ...(term === 'expires' ? expiredAmong(licenses, fields) : []),
      ].join(' '),
    );
  }
  const left = Object.entries(fields).filter(
    ([name, field]) => suggestsTimeLimit(name) && field.type !== 'boolean' && !('term' in field),
  );
  if (left.length > 0) {
    notes.push(
      `Keyseal does not enforce ${left.map(([name]) => name).join(', ')}. If your app ends a license by such a field, let it stand for the expiry if it is a date, or check it in the product's validate function.`,
    );
  }
  return notes;
}

function canStandFor(term: FieldTerm, name: string, guess: Guess, licenses: readonly UntypedLicense[]): boolean {
  const field = guess.fields[name] as FieldDefinition;
  if (term === 'customer' || term === 'email') {
    const texts = (guess.texts.get(name) ?? []).filter(Boolean);
    const looksRight = texts.length === 0 || texts.some((text) => (term === 'email' ? /@/ : /\p{L}/u).test(text));
    return field.type === 'string' && !field.format && looksRight;
  }
  if (field.type !== 'date' && field.type !== 'datetime') return false;
  if (term === 'starts' || termScore(term, name) > 1) return true;
  // A bare TrialDate may as well be the day on which the trial began.
  return licenses.some((license) => {
    const date = readFields({ [name]: field }, license)[name];
    if (typeof date !== 'string' || meansNoDate(date)) return false;
    return daysBetween(license.head.createdAt.slice(0, 10), date.slice(0, 10)) > 1;
  });
}

function switchesOf(dateName: string, fields: FieldDefinitions): Array<[string, boolean]> {
  return Object.entries(fields).flatMap(([name, { type }]) => {
    const on = type === 'boolean' ? switchValue(name, dateName) : undefined;
    return on === undefined ? [] : [[name, on] as [string, boolean]];
  });
}

function expiredAmong(licenses: readonly UntypedLicense[], fields: FieldDefinitions): string[] {
  const today = localDate(new Date());
  const { length } = licenses.filter(
    (license) => (termsOfFields(fields, readFields(fields, license)).expires ?? today) < today,
  );
  if (length === 0) return [];
  if (licenses.length === 1) return ['By it, this license has expired.'];
  return [`By it, ${length} of the ${licenses.length} licenses ${length === 1 ? 'has' : 'have'} expired.`];
}
