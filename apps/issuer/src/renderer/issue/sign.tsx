import type { OrderContent } from '@keyseal/desk';
import { findProductKey } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { readDraft } from '@keyseal/react/issuing';
import type { IssueDraft } from '@keyseal/react/issuing';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { lengthDraft } from '../ledger/length-draft.js';
import { contentOf } from '../orders/draft.js';
import { hasExpired, termOf } from '../orders/words.js';
import { withOrder } from './form-state.js';
import type { FormState } from './form-state.js';
import { lookUpOrder } from './order-box.js';
import { followsOrder, toIssue } from './order-fill.js';
import { grantsNothing, NewOrderQuestion, NothingQuestion } from './questions.js';
import type { Ask, OrderAnswer } from './questions.js';

/** The form that was signed, or the order that the vendor meant instead. Nothing if they went back. */
export type Signing = { form: FormState; delivery: ShownDelivery } | { meant: string } | undefined;

/** Asks what needs asking, and then issues. */
export async function signForm(product: ProductDefinition, shown: FormState, ask: Ask): Promise<Signing> {
  const name = { product: product.appName, order: shown.draft.order };
  // The box may not have had its answer yet, and the order may have changed since it had.
  const { order, suggestions = [] } = await lookUpOrder(name.product, name.order);
  if (!order && findProductKey(name.order)) {
    if (suggestions[0]) return { meant: suggestions[0].order };
    throw new Error('No order of this product has that product key. Give the order by its number.');
  }
  const form = withOrder(product, shown, order);
  const { draft, filled } = form;
  const { order: read, fieldErrors, termsError } = readDraft(product, draft);
  if (!read) throw new Error([...fieldErrors.values()][0] ?? termsError);
  const wanted = { ...toIssue(read, draft, filled?.fill), product: name.product };
  // A mistyped UID is told before any question.
  await api.readNotices(wanted);
  if (order && filled && hasExpired(order) && followsOrder(draft, filled.fill)) {
    throw new Error(
      `Order ${order.order} expired on ${termOf(order)}. Renew the order, or give this license a later expiry.`,
    );
  }

  const isMeant = async (): Promise<boolean | undefined> =>
    !grantsNothing(product, draft) || ask<true>((answer) => <NothingQuestion answer={answer} />);
  if (order || !name.order.trim()) return (await isMeant()) ? { form, delivery: await api.issue(wanted) } : undefined;

  // This comes first: a mistyped order is why the form is empty.
  const given = await ask<OrderAnswer>((answer) => (
    <NewOrderQuestion name={name.order.trim()} near={suggestions} answer={answer} />
  ));
  if (!given || 'meant' in given) return given && { meant: given.meant.order };
  if (!(await isMeant())) return undefined;
  await api.createOrder({ ...name, ...saleOf(product, draft), seats: given.seats });
  return { form, delivery: await api.issue(wanted) };
}

/** What a new order takes from the form. A trial extension says nothing of what will be bought. */
function saleOf(product: ProductDefinition, license: IssueDraft): OrderContent & { customer: string; email: string } {
  const { customer, email, expires } = license.terms;
  const content = license.trial
    ? {}
    : contentOf(product, { license, ends: expires ? 'date' : 'never', length: lengthDraft() });
  return { ...content, customer, email };
}
