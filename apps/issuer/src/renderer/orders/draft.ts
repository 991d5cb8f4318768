// An order as its forms hold it.
import type { OrderContent } from '@keyseal/desk';
import { completeFields } from '@keyseal/licensing/model';
import type { FieldValues, ProductDefinition } from '@keyseal/licensing/model';
import { draftOf, readDraft } from '@keyseal/react/issuing';
import type { IssueDraft } from '@keyseal/react/issuing';
import type { FoundOrder } from '../../api.js';
import { lengthDraft, readLength } from '../ledger/length-draft.js';
import type { LengthDraft } from '../ledger/length-draft.js';
import { hasContent } from './words.js';

export interface OrderDraft {
  license: IssueDraft;
  ends: 'never' | 'date' | 'length';
  length: LengthDraft;
}

export function grantOf(product: ProductDefinition, order?: FoundOrder): { edition?: string; fields: FieldValues } {
  const { edition: named, fields = {} } = order?.model ?? order ?? {};
  const [edition, preset] = Object.entries(product.editions ?? {}).find(([name]) => name === named) ?? [];
  return { edition, fields: { ...completeFields(product.fields, preset), ...fields } as FieldValues };
}

export function orderDraft(product: ProductDefinition, order?: FoundOrder): OrderDraft {
  const waits = order?.length !== undefined && !order.expires;
  const terms = { ...order?.model?.terms, ...order?.terms, customer: order?.customer, email: order?.email };
  return {
    license: draftOf({ ...grantOf(product, order), terms }),
    ends: waits ? 'length' : terms.expires ? 'date' : 'never',
    length: lengthDraft(order?.length),
  };
}

/**
 * What to save. Of an existing order, a part that was not touched is left out, so that saving does not undo what a
 * colleague or a payment has changed meanwhile. Throws what is wrong.
 */
export function contentOf(product: ProductDefinition, draft: OrderDraft, order?: FoundOrder): OrderContent {
  const { grant, term, limits } = partsOf(product, draft);
  const whole = { ...grant, ...term, terms: { ...limits, ...term.terms } };
  if (!order) return whole;
  const before = orderDraft(product, order);
  const differs = (part: (of: OrderDraft) => unknown): boolean =>
    JSON.stringify(part(draft)) !== JSON.stringify(part(before));
  const newGrant = differs(({ license }) => [license.edition, license.fields]);
  if (newGrant && !hasContent(order)) return whole;
  const newTerm = differs(({ ends, length, license }) => [ends, length, license.terms.expires]);
  const newLimits = Object.entries(limits).filter(([name]) =>
    differs(({ license }) => license.terms[name as keyof typeof limits]),
  );
  return {
    ...(newGrant && grant),
    ...(newTerm && term),
    terms: { ...Object.fromEntries(newLimits), ...(newTerm && term.terms) },
  };
}

interface Parts {
  grant: Pick<OrderContent, 'edition' | 'fields' | 'unset'>;
  term: Pick<OrderContent, 'length' | 'terms'>;
  limits: { starts?: string; graceDays?: number; versions?: string; updatesUntil?: string };
}

function partsOf(product: ProductDefinition, { license, ends, length }: OrderDraft): Parts {
  // Grace days need an expiry, and a length has none yet.
  const expires = { never: '', date: license.terms.expires, length: '9999-12-31' }[ends];
  const graceDays = ends === 'never' ? '' : license.terms.graceDays;
  const { order, fieldErrors, termsError } = readDraft(product, {
    ...license,
    terms: { ...license.terms, expires, graceDays },
  });
  if (!order) throw new Error([...fieldErrors.values()][0] ?? termsError);

  // What the edition sets is left to it.
  const presets =
    order.edition === undefined ? [] : Object.values(product.editions ?? {}).flatMap((preset) => Object.keys(preset));
  const chosen = Object.entries(order.fields).filter(([name]) => !presets.includes(name));
  const unset = Object.keys(product.fields).filter((name) => !chosen.some(([other]) => other === name));
  const { starts, versions, updatesUntil } = order.terms;
  return {
    grant: { edition: order.edition ?? '', fields: Object.fromEntries(chosen), unset },
    term: ends === 'length' ? { length: readLength(length) } : { terms: { expires } },
    limits: { starts, graceDays: order.terms.graceDays, versions, updatesUntil },
  };
}
