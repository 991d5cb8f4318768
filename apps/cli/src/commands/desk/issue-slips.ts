// What the issuer's form asks about. A script cannot answer, so the command signs and then says how to undo it.
import { KeysealError, localDate, quote } from '@keyseal/core';
import { commandLine } from '@keyseal/desk';
import type { Desk, IssueOrder, LedgerEntry, OrderRecord } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing';
import { note } from '../../framework/io.js';
import { orderCommand } from './hints.js';
import type { Typed } from './hints.js';
import { plainLine } from './table.js';

const MOST_SUGGESTED = 3;

export function hasExpired({ state, expires }: OrderRecord): boolean {
  return state === 'active' && expires !== null && expires < localDate(new Date());
}

/** A computer that has a seat takes no other, so repeating an earlier call stays safe. */
export async function refuseExpired(desk: Desk, order: OrderRecord, wanted: IssueOrder, typed: Typed): Promise<void> {
  if (!hasExpired(order) || wanted.terms?.trial || wanted.terms?.expires !== undefined) return;
  const known = wanted.volume ? [] : await desk.issuing.recognise(wanted);
  const hasSeat = known.some(
    ({ match, license }) =>
      match === 'same' && license.state === 'active' && license.order.toLowerCase() === order.order.toLowerCase(),
  );
  if (hasSeat) return;
  const renew = orderCommand('renew', order, typed, '--years', '1');
  throw new KeysealError(
    'order-expired',
    `Order ${quote(order.order)} expired on ${order.expires}. Give this license a later --expires, or renew the order: ${renew}`,
  );
}

export async function noteNewOrder(desk: Desk, { product, order }: LedgerEntry, typed: Typed): Promise<void> {
  // The license is signed by now, and must reach its caller even if this fails.
  const found = await desk.orders.suggest({ product, order }).catch(() => []);
  const near = found.filter((other) => other.order !== order).slice(0, MOST_SUGGESTED);
  const names = near.map(({ order: name, customer }) => `${name}${customer && ` (${customer})`}`);
  const meant = { product, order: near[0]?.order ?? 'RIGHT-ORDER' };
  const guess = near.length > 0 ? ` Did you mean ${names.join(' or ')}?` : '';
  note(plainLine(`Note: Order ${quote(order)} is new. It has no seat limit and no terms of its own.${guess}`));
  note("If that is a slip, do not send this license. Move it, and sign one with the right order's terms:");
  note(`  ${orderCommand('rename', { product, order }, { product: typed.product }, meant.order)}`);
  note(`  ${orderCommand('reissue', meant, typed)}`);
}

/** A product with nothing to choose has no other kind of license. */
export function noteEmptyLicense(product: ProductDefinition, { id, edition, fields, terms }: LedgerEntry): void {
  if (edition || terms.expires || terms.updatesUntil) return;
  const features = Object.keys(product.fields).filter((name) => product.fields[name]?.type === 'boolean');
  if (features.length === 0 || features.some((name) => fields[name] === true)) return;
  const editions = Object.keys(product.editions ?? {});
  const change = editions.length > 0 ? ['--edition', 'NAME'] : ['--set', `${features[0]}=true`];
  note(
    `Note: This license has no edition and no feature, and it never expires. To replace it: ${commandLine('upgrade', id, ...change)}`,
  );
}
