import type { LedgerFilter, LedgerSorting, LicenseState } from '@keyseal/desk';
import { addDays, isCalendarDate, localDate } from '@keyseal/licensing/model';

/** What the Ledger's filters are set to. An empty text filters nothing. */
export interface LedgerView extends LedgerSorting {
  search: string;
  product: string;
  state: string;
  /** `expired`, `valid`, `between`, or a number of days: ahead, or if negative, back. */
  expiry: string;
  from: string;
  to: string;
  customer?: { key: string; label: string };
}

export const WHOLE_LEDGER: LedgerView = { search: '', product: '', state: '', expiry: '', from: '', to: '' };

export function queryOf(view: LedgerView): LedgerFilter & LedgerSorting {
  const { search, sort, direction } = view;
  // Whoever asks what expires does not mean licenses that have been renewed since.
  const state = (view.state || (view.expiry ? 'active' : undefined)) as LicenseState | undefined;
  return {
    search,
    sort,
    direction,
    state,
    product: view.product || undefined,
    customerKey: view.customer?.key,
    ...expiryOf(view),
  };
}

function expiryOf({ expiry, from, to }: LedgerView): LedgerFilter {
  const today = localDate(new Date());
  if (expiry === '') return {};
  if (expiry === 'expired' || expiry === 'valid') return { expired: expiry === 'expired' };
  if (expiry === 'between')
    return { expiresBetween: [isCalendarDate(from) ? from : '0001-01-01', isCalendarDate(to) ? to : '9999-12-31'] };
  const days = Number(expiry);
  return { expiresBetween: days < 0 ? [addDays(today, days), addDays(today, -1)] : [today, addDays(today, days)] };
}

/** The same for two queries that match the same licenses. */
export function matchKey(query: LedgerFilter & LedgerSorting): string {
  return JSON.stringify({ ...query, sort: undefined, direction: undefined });
}
