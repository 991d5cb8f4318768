import { addLength, editionTerm, localDate } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import type { IssueDraft } from './draft.js';
import { dateSlip } from './slips.js';

/**
 * Fills in the expiry from the edition's default term. A date that the vendor typed stays, and so does that of a
 * license that is being amended.
 * @internal
 */
export function withDefaultTerm(product: ProductDefinition, draft: IssueDraft): IssueDraft {
  const { starts, expires } = draft.terms;
  if (draft.unchanged || (expires !== '' && !hasDefaultTerm(draft))) return draft;
  const length = draft.trial ? undefined : editionTerm(product, draft.edition);
  const today = localDate(new Date());
  const from = starts > today && !dateSlip(starts, 'start date') ? starts : today;
  const defaultExpiry = length && addLength(from, length);
  return { ...draft, defaultExpiry, terms: { ...draft.terms, expires: defaultExpiry ?? '' } };
}

/** @internal */
export function hasDefaultTerm({ terms, defaultExpiry }: IssueDraft): boolean {
  return terms.expires === defaultExpiry;
}
