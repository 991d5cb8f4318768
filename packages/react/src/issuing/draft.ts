import { checkTerms, completeFields, fieldsFilledByTerms, parseFieldValue } from '@keyseal/licensing/model';
import type { FieldDefinition, FieldValue, FieldValues, ProductDefinition, Terms } from '@keyseal/licensing/model';
import { hasDefaultTerm, withDefaultTerm } from './default-term.js';
import { addressSlip, DATE_TERMS, dateSlip, fieldSlip, problemOf } from './slips.js';

/** The form's content, as typed. */
export interface IssueDraft {
  volume: boolean;
  /** A UID or an activation request. */
  machine: string;
  /** Empty when the fields follow no edition. */
  edition: string;
  fields: Readonly<Record<string, string>>;
  order: string;
  terms: Readonly<Record<Exclude<keyof Terms, 'trial'>, string>>;
  trial: boolean;
  unsealedSecrets: boolean;
  /** When amending: the fields as the form first showed them. Those that still read so are left out of the order. */
  unchanged?: Readonly<Record<string, string>>;
  /** The terms that the draft began with. They are on record, so they are not checked for slips of the keyboard. */
  recorded?: Terms;
  /** The expiry that an edition's default term filled in. */
  defaultExpiry?: string;
}

/** What the form asks for. With a product, it is an order for `@keyseal/desk`. */
export interface FormOrder {
  machine?: string;
  volume?: boolean;
  edition?: string;
  fields: Partial<FieldValues>;
  terms: Terms;
  order: string;
  unsealedSecrets: boolean;
}

export interface DraftReading {
  /** Absent while a field or a term is wrong. */
  order?: FormOrder;
  fieldErrors: ReadonlyMap<string, string>;
  termsError?: string;
}

/** A form with the product's defaults. */
export function emptyDraft(product: ProductDefinition): IssueDraft {
  return draftOf({ fields: completeFields(product.fields), terms: {} });
}

/** A form with the content of an existing license. */
export function draftOf(license: { fields: Partial<FieldValues>; terms: Terms; edition?: string }): IssueDraft {
  const { customer = '', email = '', starts = '', expires = '', versions = '', updatesUntil = '' } = license.terms;
  const graceDays = fieldText(license.terms.graceDays);
  return {
    volume: false,
    machine: '',
    edition: license.edition ?? '',
    fields: textsOf(license.fields),
    order: '',
    terms: { customer, email, starts, expires, graceDays, versions, updatesUntil },
    trial: license.terms.trial ?? false,
    unsealedSecrets: false,
    recorded: license.terms,
  };
}

/** A value as its control shows it. */
export function fieldText(value: FieldValue | undefined): string {
  return typeof value === 'object' ? value.join('\n') : String(value ?? '');
}

/** Applies an edition's values and its default term. What no edition sets stays as typed. */
export function withEdition(product: ProductDefinition, draft: IssueDraft, edition: string): IssueDraft {
  const editions = new Map(Object.entries(product.editions ?? {}));
  const values = completeFields(product.fields, editions.get(edition));
  const names = [...editions.values()].flatMap((preset) => Object.keys(preset));
  const preset = textsOf(Object.fromEntries(names.map((name) => [name, values[name]])));
  return withDefaultTerm(product, { ...draft, edition, fields: { ...draft.fields, ...preset } });
}

/** Sets one field. The license is no longer of an edition that says otherwise. */
export function withField(product: ProductDefinition, draft: IssueDraft, name: string, text: string): IssueDraft {
  const isPreset = Object.values(product.editions ?? {}).some((preset) => Object.hasOwn(preset, name));
  return { ...draft, edition: isPreset ? '' : draft.edition, fields: { ...draft.fields, [name]: text } };
}

/** A trial extension starts from the trial's own fields. */
export function withTrial(product: ProductDefinition, draft: IssueDraft, trial: boolean): IssueDraft {
  const preset = trial && draft.edition === '' ? textsOf(product.trial?.fields ?? {}) : {};
  const next = { ...draft, trial, fields: { ...draft.fields, ...preset } };
  return !trial || hasDefaultTerm(draft) ? withDefaultTerm(product, next) : next;
}

/** What a field's control holds. The product may have gained the field since the draft began. */
export function typedText({ fields }: Pick<IssueDraft, 'fields'>, name: string, field: FieldDefinition): string {
  return Object.hasOwn(fields, name) ? (fields[name] ?? '') : fieldText(field.default);
}

/** The fields that have a control. One that stands for a term is filled from that term's. */
export function formFields({ fields }: ProductDefinition): Array<[string, FieldDefinition]> {
  const filled = fieldsFilledByTerms(fields);
  return Object.entries(fields).filter(([name]) => !filled.has(name));
}

/** Checks the fields and terms. The machine is for the host to check. */
export function readDraft(product: ProductDefinition, draft: IssueDraft): DraftReading {
  const fieldErrors = new Map<string, string>();
  const fields: Partial<FieldValues> = {};
  for (const [name, field] of formFields(product)) {
    const text = typedText(draft, name, field);
    if (draft.unchanged && text === typedText({ fields: draft.unchanged }, name, field)) continue;
    if (text === '' && field.optional) {
      if (draft.unchanged) fields[name] = undefined;
      continue;
    }
    // The line end makes a list split by lines, so that an item may hold a comma.
    const error =
      (text === fieldText(field.default) ? undefined : fieldSlip(field, text)) ??
      problemOf(() => (fields[name] = parseFieldValue(name, field, field.type === 'list' ? `${text}\n` : text)));
    if (error) fieldErrors.set(name, error);
  }
  const terms = { ...draft.terms, graceDays: Number(draft.terms.graceDays), trial: draft.trial };
  const termsError = termSlip(draft) ?? problemOf(() => checkTerms(terms));
  if (termsError || fieldErrors.size > 0) return { fieldErrors, termsError };
  const { volume, machine, order, unsealedSecrets } = draft;
  const edition = Object.hasOwn(product.editions ?? {}, draft.edition) ? draft.edition : undefined;
  return {
    fieldErrors,
    order: { ...(volume ? { volume } : { machine }), edition, fields, terms, order, unsealedSecrets },
  };
}

function textsOf(values: Partial<FieldValues>): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, fieldText(value)]));
}

/** The first term that is a slip of the keyboard, in words. Its own box shows that too. */
export function termSlip({ terms, recorded }: IssueDraft): string | undefined {
  const typed = (name: keyof IssueDraft['terms']): string => (terms[name] === recorded?.[name] ? '' : terms[name]);
  const dates = Object.entries(DATE_TERMS).map(([name, what]) =>
    dateSlip(typed(name as keyof typeof DATE_TERMS), what),
  );
  return addressSlip(typed('email')) ?? dates.find(Boolean);
}
