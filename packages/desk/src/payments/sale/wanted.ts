// From the set of a sale's facts to the orders that it should have. No clock and no order of arrival comes in,
// so duplicates, shuffled events and a refund before its payment cannot change the outcome.
import type { CalendarDate } from '@keyseal/core';
import { factsOf } from '../facts.js';
import type { Item, Paid, SaleFact } from '../facts.js';
import type { Offer } from '../types.js';
import { holdings } from './history.js';
import { refundedPrices, takenBackAt } from './money.js';
import { paidPeriods, paidTime } from './periods.js';

export type OfferTerms = Pick<Offer, 'product' | 'edition' | 'seats' | 'days' | 'graceDays'>;
export type FindOffer = (id: string) => OfferTerms | undefined;

export interface WantedOrder {
  product: string;
  /** From 1, among the sale's orders for this product. */
  number: number;
  edition?: string;
  seats: number;
  days?: number;
  expires?: CalendarDate;
  graceDays?: number;
  state: 'active' | 'ended' | 'refunded';
}

export interface Wanted {
  orders: WantedOrder[];
  /** What each of its prices sells. */
  offers: Record<string, OfferTerms>;
  /** The ids that need an offer. */
  unmapped: string[];
  /** A subscription was paid, and no event has told until when. */
  unknownPeriod?: boolean;
}

type Goods = OfferTerms & { product: string };
type Slot = Goods & { number: number; droppedAt?: number };

export function wantedOrders(sale: string, facts: readonly SaleFact[], find: FindOffer): Wanted {
  const payments = factsOf(facts, 'paid').sort((left, right) => left.at - right.at);
  const [first] = payments;
  if (!first) return { orders: [], offers: {}, unmapped: [] };
  const links = factsOf(facts, 'link').map(({ link }) => link);
  return first.recurring ? subscription(facts, find, links.sort()) : purchase(first, facts, find, [...links, sale]);
}

/** What a single purchase was for, as far as anything has told. */
export function basketOf(facts: readonly SaleFact[]): Item[] {
  const lists = [...factsOf(facts, 'basket').sort((left, right) => right.at - left.at), ...factsOf(facts, 'paid')];
  return lists.find(({ items }) => items.length > 0)?.items ?? [];
}

function purchase(paid: Paid, facts: readonly SaleFact[], find: FindOffer, standIns: string[]): Wanted {
  const basket = basketOf(facts);
  const items = basket.length > 0 ? basket : [{ price: standIns[0]!, quantity: 1 }];
  const offerOf = withStandIn(find, items, standIns);
  const refunded = refundedPrices(paid, facts);
  const kept = takenBackAt(paid, facts) === undefined ? items.filter(({ price }) => !refunded.has(price)) : [];
  const left = goodsOf(kept, offerOf);
  const orders = assign([], goodsOf(items, offerOf)).map((slot): WantedOrder => {
    const { product, number, edition, days } = slot;
    const seats = left.find((goods) => sameKind(goods, slot))?.seats;
    return { product, number, edition, days, seats: seats ?? slot.seats, state: seats ? 'active' : 'refunded' };
  });
  return { orders, offers: offersOf(items, offerOf), unmapped: unmappedOf(kept, offerOf) };
}

function subscription(facts: readonly SaleFact[], find: FindOffer, standIns: string[]): Wanted {
  const history = holdings(facts);
  const throughLink = withStandIn(find, history[0]?.items ?? [], standIns);
  const offerOf: FindOffer = (price) => {
    const offer = throughLink(price);
    return offer && { ...offer, days: undefined };
  };
  let slots: Slot[] = [];
  for (const { since, items } of history) {
    // A price without an offer may be the same product's new plan, so nothing is taken away for it.
    slots = assign(slots, goodsOf(items, offerOf), unmappedOf(items, offerOf).length === 0 ? since : undefined);
  }
  const { periods, unknown } = paidPeriods(facts);
  const ended = factsOf(facts, 'ended').length > 0;
  const orders = slots.flatMap(({ product, number, edition, seats, graceDays, droppedAt }): WantedOrder[] => {
    const own = periods.filter(({ billedAt }) => droppedAt === undefined || billedAt < droppedAt);
    if (own.length === 0) return [];
    const { until, refunded } = paidTime(own);
    const state = refunded ? 'refunded' : ended || droppedAt !== undefined ? 'ended' : 'active';
    const expires = new Date(until).toISOString().slice(0, 10);
    return [{ product, number, edition, seats, expires, graceDays, state }];
  });
  const owed = periods.length === 0 || !paidTime(periods).refunded;
  const unmapped = owed ? unmappedOf(history.at(-1)?.items ?? [], offerOf) : [];
  const everHeld = history.flatMap(({ items }) => items);
  return { orders, offers: offersOf(everHeld, offerOf), unmapped, unknownPeriod: unknown };
}

/** Where none of the prices bought has an offer, the payment link's stands for all of them, with the first's quantity. */
function withStandIn(find: FindOffer, bought: readonly Item[], standIns: readonly string[]): FindOffer {
  if (bought.some(({ price }) => find(price)?.product)) return find;
  const standIn = standIns.find((id) => find(id));
  const open = bought.map(({ price }) => price).filter((price) => !find(price));
  if (standIn === undefined) return find;
  return (price) => (price === open[0] ? find(standIn) : open.includes(price) ? { seats: 0 } : find(price));
}

function offersOf(items: readonly Item[], find: FindOffer): Record<string, OfferTerms> {
  return Object.fromEntries(items.flatMap(({ price }) => (find(price) ? [[price, find(price)!]] : [])));
}

function unmappedOf(items: readonly Item[], find: FindOffer): string[] {
  return [...new Set(items.filter(({ price, quantity }) => quantity > 0 && !find(price)).map(({ price }) => price))];
}

/** Items of one product, edition and length add up to one order. */
function goodsOf(items: readonly Item[], find: FindOffer): Goods[] {
  const all: Goods[] = [];
  for (const { price, quantity } of items) {
    const offer = find(price);
    if (offer?.product === undefined || quantity === 0) continue;
    const goods = { ...offer, product: offer.product, seats: offer.seats * quantity };
    const same = all.find((other) => sameKind(other, goods));
    if (same) same.seats += goods.seats;
    else all.push(goods);
  }
  return all;
}

function sameKind(left: Goods, right: Goods): boolean {
  return left.product === right.product && left.edition === right.edition && left.days === right.days;
}

/** Another edition takes over its product's order, so that a change of plan keeps the key and the computers. */
function assign(slots: readonly Slot[], held: readonly Goods[], dropAt?: number): Slot[] {
  const free = new Set(slots);
  const take = (fits: (slot: Slot) => boolean): Slot | undefined => {
    const slot = [...free].find(fits);
    if (slot) free.delete(slot);
    return slot;
  };
  const exact = held.map((goods) => take((slot) => sameKind(slot, goods)));
  const next: Slot[] = [];
  for (const [index, goods] of held.entries()) {
    const ofProduct = (slot: Slot): boolean => slot.product === goods.product;
    const highest = Math.max(0, ...[...slots, ...next].filter(ofProduct).map(({ number }) => number));
    next.push({ ...goods, number: (exact[index] ?? take(ofProduct))?.number ?? highest + 1 });
  }
  const dropped = [...free].map((slot) => ({ ...slot, droppedAt: slot.droppedAt ?? dropAt }));
  return [...next, ...dropped].sort((left, right) => left.number - right.number);
}
