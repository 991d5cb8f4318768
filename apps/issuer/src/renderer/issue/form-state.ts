// The Issue page's form for one product, and the steps by which it changes.
import type { LicensePage } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { emptyDraft, hasDefaultTerm, withDefaultTerm } from '@keyseal/react/issuing';
import type { IssueDraft } from '@keyseal/react/issuing';
import type { FoundOrder, ShownDelivery } from '../../api.js';
import { fillOf, followsOrder, withEdits, withFill, withoutFill } from './order-fill.js';
import type { OrderFill } from './order-fill.js';

export type Deed = 'Issued' | 'Ready to resend' | 'Renewed' | 'Repaired' | 'Transferred';

const CONTACT = ['customer', 'email'] as const;

export interface FormState {
  draft: IssueDraft;
  /** It holds something typed that has not been issued. */
  holdsWork: boolean;
  filled?: { fill: OrderFill; before: IssueDraft };
  /** The draft when its order was typed, until the ledger has answered. */
  asked?: IssueDraft;
  /** The license for the present draft. */
  result?: { deed: Deed; delivery: ShownDelivery };
  last?: ShownDelivery;
}

export function emptyForm(product: ProductDefinition): FormState {
  return { draft: emptyDraft(product), holdsWork: false };
}

export function edited(form: FormState, draft: IssueDraft): FormState {
  const asked = draft.order === form.draft.order ? form.asked : draft;
  return { ...form, draft, asked, holdsWork: true, result: undefined };
}

/** The form once its Order box is known to name this order, or none. */
export function withOrder(
  product: ProductDefinition,
  { asked, ...form }: FormState,
  order: FoundOrder | undefined,
): FormState {
  const fill = order && fillOf(product, order);
  const { draft, filled } = form;
  if (JSON.stringify(fill) === JSON.stringify(filled?.fill)) return form;
  // Issuing can itself change the order, and the form must go on showing what was issued.
  if (form.result && !isOvertaken(form, fill))
    return { ...form, filled: fill && { fill, before: filled?.before ?? draft } };
  // With nothing typed, the order itself has changed. A name that it has lost must not return from before.
  const earlier = filled && (asked ? filled.before : withoutContact(filled.before, filled.fill.terms));
  const before = filled && earlier ? withoutFill(draft, filled.fill, earlier) : draft;
  const after = fill ? withFill(before, fill) : before;
  return {
    ...form,
    result: undefined,
    draft: withEdits(after, asked ?? draft, draft),
    filled: fill && { fill, before },
  };
}

/** Whether the order no longer says what the form took from it. */
function isOvertaken({ draft, filled }: FormState, now: OrderFill | undefined): boolean {
  if (!filled || !now) return false;
  const { fill } = filled;
  if (CONTACT.some((name) => fill.terms[name] && fill.terms[name] !== now.terms[name])) return true;
  return fill.isWhole && followsOrder(draft, fill) && !followsOrder(draft, now);
}

function withoutContact(draft: IssueDraft, contact: OrderFill['terms']): IssueDraft {
  const same = CONTACT.filter((name) => draft.terms[name] === contact[name]);
  return { ...draft, terms: { ...draft.terms, ...Object.fromEntries(same.map((name) => [name, ''])) } };
}

/** The form once the ledger has told what has become of its last license. */
export function withLastLicense(product: ProductDefinition, form: FormState, page: LicensePage): FormState {
  const { draft, filled, last, result } = form;
  const { entry, customerKey } = page;
  if (last?.entry.id !== entry.id) return form;
  const theirs = CONTACT.filter((name) => last.entry[name] && draft.terms[name].trim() === last.entry[name]);
  if (customerKey?.startsWith('erased:')) {
    // Text fields may name them too. Only work on another customer's license is kept.
    const isOthers = form.holdsWork && theirs.length === 0 && (!draft.order || draft.order !== last.entry.order);
    return isOthers ? { ...form, last: undefined } : emptyForm(product);
  }
  const corrected = theirs.filter((name) => entry[name] !== last.entry[name]);
  const isWithdrawn = entry.state !== last.entry.state;
  if (!isWithdrawn && CONTACT.every((name) => entry[name] === last.entry[name])) return form;
  const terms = { ...draft.terms, ...Object.fromEntries(corrected.map((name) => [name, entry[name]])) };
  const next = { ...form, draft: { ...draft, terms }, last: { ...last, entry } };
  if (!result) return next;
  if (!isWithdrawn) return { ...next, result: { ...result, delivery: next.last } };
  return { ...next, result: undefined, draft: filled ? withFill(next.draft, filled.fill) : next.draft };
}

export function forNextComputer(form: FormState): FormState {
  return edited(form, { ...form.draft, machine: '', unsealedSecrets: false });
}

/** Keeps the edition and terms that the vendor chose, since the next sale is often the same. */
export function forNextCustomer(product: ProductDefinition, form: FormState): FormState {
  const { draft } = withOrder(product, { ...form, result: undefined }, undefined);
  const terms = { ...draft.terms, customer: '', email: '' };
  const next = { ...draft, machine: '', order: '', terms, unsealedSecrets: false };
  const isDefault = draft.edition !== '' && hasDefaultTerm(draft);
  return { draft: isDefault ? withDefaultTerm(product, next) : next, holdsWork: false, last: form.last };
}

/** For a vendor who began on the wrong product: who the license is for goes along. */
export function carriedOver(product: ProductDefinition, { draft }: FormState): FormState {
  const empty = emptyDraft(product);
  const { volume, machine, terms } = draft;
  const contact = { customer: terms.customer, email: terms.email };
  return { draft: { ...empty, volume, machine, terms: { ...empty.terms, ...contact } }, holdsWork: true };
}
