// How an order fills the issue form, and lets go of it again.
import { addLength, localDate } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { draftOf } from '@keyseal/react/issuing';
import type { FormOrder, IssueDraft } from '@keyseal/react/issuing';
import type { FoundOrder } from '../../api.js';
import { grantOf } from '../orders/draft.js';
import { hasContent } from '../orders/words.js';

type Terms = Partial<IssueDraft['terms']>;

export interface OrderFill {
  /** The order says what its licenses grant. */
  isWhole: boolean;
  grant?: Pick<IssueDraft, 'edition' | 'fields'>;
  terms: Terms;
}

export function fillOf(product: ProductDefinition, order: FoundOrder): OrderFill {
  const { model, length, customer, email } = order;
  const today = localDate(new Date());
  const { starts = today } = order.terms;
  const expires =
    order.expires ?? (length && addLength(starts > today ? starts : today, length)) ?? model?.terms.expires;
  const stated = { ...model?.terms, ...order.terms, expires, customer, email };
  const { edition, fields, terms } = draftOf({ ...grantOf(product, order), terms: stated });
  const grants = hasContent(order) || model !== undefined;
  const isContact = (name: string): boolean => name === 'customer' || name === 'email';
  const given = Object.entries(terms).filter(([name, text]) => text !== '' || (grants && !isContact(name)));
  return {
    isWhole: hasContent(order),
    grant: grants ? { edition, fields } : undefined,
    terms: Object.fromEntries(given),
  };
}

/** A trial extension takes only the customer from an order. */
export function withFill(draft: IssueDraft, { grant, terms }: OrderFill): IssueDraft {
  const { customer = draft.terms.customer, email = draft.terms.email } = terms;
  if (draft.trial) return { ...draft, terms: { ...draft.terms, customer, email } };
  return {
    ...draft,
    ...grant,
    terms: { ...draft.terms, ...terms },
    defaultExpiry: 'expires' in terms ? undefined : draft.defaultExpiry,
  };
}

/** Puts back what the form held `before`, except where the vendor has typed over the order since. */
export function withoutFill(draft: IssueDraft, fill: OrderFill, before: IssueDraft): IssueDraft {
  const untouched = names(fill.terms).filter((name) => draft.terms[name] === fill.terms[name]);
  return {
    ...draft,
    ...(fill.grant && hasGrant(draft, fill) && { edition: before.edition, fields: before.fields }),
    ...(untouched.includes('expires') && { defaultExpiry: before.defaultExpiry }),
    terms: { ...draft.terms, ...Object.fromEntries(untouched.map((name) => [name, before.terms[name]])) },
  };
}

/** A slow answer must not undo what the vendor typed while it was on its way, between `then` and `now`. */
export function withEdits(draft: IssueDraft, then: IssueDraft, now: IssueDraft): IssueDraft {
  const typed = names(now.terms).filter((name) => now.terms[name] !== then.terms[name]);
  return {
    ...draft,
    ...((now.fields !== then.fields || now.edition !== then.edition) && { edition: now.edition, fields: now.fields }),
    terms: { ...draft.terms, ...Object.fromEntries(typed.map((name) => [name, now.terms[name]])) },
  };
}

/** Whether the form grants just what its order says. */
export function followsOrder(draft: IssueDraft, fill: OrderFill): boolean {
  const terms = names(fill.terms).filter((name) => name !== 'customer' && name !== 'email');
  return !draft.trial && hasGrant(draft, fill) && terms.every((name) => draft.terms[name] === fill.terms[name]);
}

/** A form that follows its order leaves the content to the desk, so that a computer with a seat gets its own license. */
export function toIssue(read: FormOrder, draft: IssueDraft, fill?: OrderFill): Partial<FormOrder> {
  if (!fill?.isWhole || !followsOrder(draft, fill)) return read;
  const { edition, fields, terms, ...target } = read;
  const contacts = (['customer', 'email'] as const).filter((name) => draft.terms[name] !== (fill.terms[name] ?? ''));
  return { ...target, terms: Object.fromEntries(contacts.map((name) => [name, terms[name]])) };
}

function hasGrant({ edition, fields }: IssueDraft, { grant }: OrderFill): boolean {
  return (
    !grant || (edition === grant.edition && Object.entries(grant.fields).every(([name, text]) => fields[name] === text))
  );
}

function names(terms: Terms): Array<keyof Terms> {
  return Object.keys(terms) as Array<keyof Terms>;
}
