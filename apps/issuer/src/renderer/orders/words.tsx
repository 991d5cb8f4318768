import type { OrderRecord } from '@keyseal/desk';
import { describeLength, localDate } from '@keyseal/licensing/model';
import { Badge } from '@keyseal/react';
import type { ReactElement } from 'react';
import type { FoundOrder } from '../../api.js';
import { calendarDay, counted, numeral } from '../words.js';

export const ORDER_STATES = { active: 'Active or expired', ended: 'Ended', refunded: 'Refunded' } as const;

export function hasExpired({ expires }: OrderRecord): boolean {
  return expires !== null && expires < localDate(new Date());
}

/** Whether it says what its licenses grant. One that only has a seat count, or that only licenses named, does not. */
export function hasContent({ edition, fields }: OrderRecord): boolean {
  return edition !== undefined || Object.keys(fields).length > 0;
}

export function OrderBadge({ order }: { order: OrderRecord }): ReactElement {
  const { state } = order;
  if (state !== 'active')
    return <Badge tone={state === 'refunded' ? 'danger' : 'neutral'}>{ORDER_STATES[state]}</Badge>;
  return hasExpired(order) ? <Badge tone="warning">Expired</Badge> : <Badge tone="success">Active</Badge>;
}

export function termOf(order: FoundOrder): string {
  if (order.expires) return calendarDay(order.expires);
  if (order.length) return `${describeLength(order.length)} from the first activation`;
  return hasContent(order) ? 'Never' : 'As each license says';
}

export function seatsInUse({ used, seats }: OrderRecord): string {
  return seats === null ? `${numeral(used)}, no limit` : `${numeral(used)} of ${numeral(seats)}`;
}

export function freeSeats({ state, free, seats }: OrderRecord): string {
  if (state !== 'active') return ORDER_STATES[state];
  return seats === null ? 'No seat limit' : `${numeral(free ?? 0)} of ${counted(seats, 'seat')} free`;
}

/** The order in a line, without its number. */
export function aboutOrder(order: OrderRecord): string {
  return [order.customer || order.email, order.edition, freeSeats(order)].filter(Boolean).join(' · ');
}
