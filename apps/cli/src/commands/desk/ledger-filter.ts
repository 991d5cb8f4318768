import type { Desk, LedgerFilter, LedgerSort, LedgerSorting, LicenseState } from '@keyseal/desk';
import { addDays, localDate, parseCalendarDate } from '@keyseal/licensing';
import { usageError } from '../../framework/command.js';
import type { OptionValues } from '../../framework/command.js';
import { appNameFrom, OPTIONAL_PRODUCT, wholeNumber } from './session.js';

const STATES = ['active', 'replaced', 'returned', 'revoked'];
const SORTS: readonly LedgerSort[] = ['recorded', 'issued', 'expires', 'customer', 'product', 'order', 'state'];

export const FILTER_OPTIONS = {
  search: { value: 'TEXT', help: 'words from the customer, mail, UID, order or id' },
  product: OPTIONAL_PRODUCT,
  state: { value: 'STATE', help: `${STATES.join(', ')}; default with a filter by expiry: active` },
  order: { value: 'NAME', help: 'only this order' },
  customer: { value: 'CUSTOMER', help: 'only this customer, by mail address or name' },
  expired: { help: 'only those whose last day has passed' },
  expiring: { value: 'DAYS', help: 'only those that expire from today to so many days ahead' },
  'expires-from': { value: 'DATE', help: 'only those that expire on this day or later' },
  'expires-to': { value: 'DATE', help: 'only those that expire on this day or earlier' },
} as const;

export const SORT_OPTIONS = {
  sort: { value: 'COLUMN', help: `${SORTS.join(', ')}; default: the latest recorded first` },
  descending: { help: 'with --sort, the last first' },
} as const;

export async function filterFrom(desk: Desk, options: OptionValues<typeof FILTER_OPTIONS>): Promise<LedgerFilter> {
  const { search, order, customer, expired } = options;
  const expiresBetween = expiryFrom(options);
  const { state = expiresBetween && 'active' } = options;
  if (state !== undefined && !STATES.includes(state)) throw usageError(`--state is one of ${STATES.join(', ')}.`);
  return {
    ...{ search, order, expiresBetween, expired: expired || undefined, state: state as LicenseState | undefined },
    product: await appNameFrom(desk, options.product),
    customerKey: customer === undefined ? undefined : (await desk.customers.show(customer)).key,
  };
}

export function sortingFrom({ sort, descending }: OptionValues<typeof SORT_OPTIONS>): LedgerSorting {
  if (sort === undefined) return {};
  const known = SORTS.find((name) => name === sort);
  if (known) return { sort: known, direction: descending ? 'descending' : 'ascending' };
  throw usageError(`--sort is one of ${SORTS.join(', ')}.`);
}

function expiryFrom(options: OptionValues<typeof FILTER_OPTIONS>): LedgerFilter['expiresBetween'] {
  const { 'expires-from': from, 'expires-to': to } = options;
  const days = wholeNumber('expiring', options.expiring);
  const hasDates = from !== undefined || to !== undefined;
  if (days === undefined) {
    return hasDates ? [parseCalendarDate(from ?? '0001-01-01'), parseCalendarDate(to ?? '9999-12-31')] : undefined;
  }
  if (hasDates || options.expired)
    throw usageError(
      '--expiring goes with no other filter by expiry. For the past and the future at once, give only --expires-to.',
    );
  const today = localDate(new Date());
  return [today, addDays(today, days)];
}
