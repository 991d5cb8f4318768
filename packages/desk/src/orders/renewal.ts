import { KeysealError, quote } from '@keyseal/core';
import { addLength, localDate } from '@keyseal/licensing';
import type { ProductDefinition, TermLength } from '@keyseal/licensing';
import { checkLength, checkPlausibleDate } from '@keyseal/licensing/model';
import { defaultTerm } from '../issuing/editions.js';
import { detailsOf } from '../ledger/rows.js';
import type { Db, OrderRow } from '../storage/schema.js';
import { orderEnded } from './limits.js';
import { orderDetails } from './rows.js';
import type { SavedChange } from './save.js';
import { newestLicenses } from './seats.js';
import type { OrderRenewal } from './types.js';

type TermChange = Pick<SavedChange, 'terms' | 'length' | 'state' | 'isRenewal'>;

/** How a renewal changes the order. An order without an expiry of its own goes by the latest of its licenses. */
export async function renewalOf(
  db: Db,
  product: ProductDefinition,
  order: OrderRow,
  renewal: OrderRenewal,
): Promise<TermChange> {
  if (order.state === 'refunded') throw orderEnded(order);
  if (renewal.expires !== undefined && renewal.length)
    refuse('A renewal needs either a new date or a length, not both.');
  const { terms, edition, length: waiting } = orderDetails(order);
  const licenses = terms.expires ? [] : await newestLicenses(db, order).where('state', '=', 'active').execute();
  const dated = licenses.filter((row) => row.expires !== null && !detailsOf(row).terms.trial);
  const latest = dated.sort((left, right) => String(left.expires).localeCompare(String(right.expires))).at(-1);
  const before = terms.expires ?? latest?.expires ?? undefined;
  if (renewal.from !== undefined && terms.expires !== undefined && terms.expires > renewal.from) return {};
  if (before === undefined && !waiting)
    refuse(`Order ${quote(order.order_ref)} never expires, so there is nothing to renew.`);
  const renewed = { state: 'active', isRenewal: true } as const;
  if (renewal.expires !== undefined) {
    const expires = checkPlausibleDate(renewal.expires, 'expiry date');
    if (before && expires < before)
      refuse(`The order already runs until ${before}. To shorten it, change its expiry instead.`);
    return { ...renewed, terms: { expires } };
  }
  const usual = defaultTerm(product, edition ?? (latest && detailsOf(latest).edition)) ?? waiting;
  const length = checkLength(
    renewal.length ?? usual ?? refuse('Its edition has no default term. Give a new date or a length.'),
  );
  if (before === undefined) return { ...renewed, length: sum(waiting ?? {}, length) };
  const today = localDate(new Date());
  return { ...renewed, terms: { expires: addLength(before > today ? before : today, length) } };
}

function sum(first: TermLength, second: TermLength): TermLength {
  const units = (['years', 'months', 'days'] as const).map(
    (unit) => [unit, (first[unit] ?? 0) + (second[unit] ?? 0)] as const,
  );
  return Object.fromEntries(units.filter(([, count]) => count > 0));
}

function refuse(message: string): never {
  throw new KeysealError('bad-terms', message);
}
