// The Issue page's form for one product, and the steps by which it changes.
import type { ProductDefinition } from '@keyseal/licensing/model';
import { emptyDraft, hasDefaultTerm, withDefaultTerm } from '@keyseal/react/issuing';
import type { IssueDraft } from '@keyseal/react/issuing';
import type { FoundOrder, ShownDelivery } from '../../api.js';
import { fillOf, withEdits, withFill, withoutFill } from './order-fill.js';
import type { OrderFill } from './order-fill.js';

export type Deed = 'Issued' | 'Ready to resend' | 'Renewed' | 'Repaired' | 'Transferred';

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
  if (form.result) return { ...form, filled: fill && { fill, before: filled?.before ?? draft } };
  const before = filled ? withoutFill(draft, filled.fill, filled.before) : draft;
  const after = fill ? withFill(before, fill) : before;
  return { ...form, draft: withEdits(after, asked ?? draft, draft), filled: fill && { fill, before } };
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
