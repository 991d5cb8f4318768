// What the holder of a product key can see and do.
import { DAY_MS, withoutUndefined } from '@keyseal/core';
import { addLength, localDate, productName } from '@keyseal/licensing';
import type { TermLength } from '@keyseal/licensing';
import { replaceLicense, supersede } from '../issuing/recording.js';
import { detailsOf } from '../ledger/rows.js';
import { orderDetails } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { cleanName, computersOf, holderOf, nameSeat, newestOf, releaseSeat } from './computers.js';
import { currentChain, storedDelivery } from './devices.js';
import type { Lookups } from './lookups.js';
import { allowanceOf, recentMoves } from './moves.js';
import { returnedSeat } from './placement.js';
import { untilSettled } from './races.js';
import { hasRunOut, orderEnded, refuseExpired, seatRevoked, tooManyMoves, unknownComputer } from './refusals.js';
import type { CustomerOrder, HandedLicense, MoveRules } from './types.js';

export interface ComputerOfKey {
  productKey: string;
  /** A computer's `id`. */
  computer: string;
}

export class Portal {
  constructor(
    private readonly parts: Parts,
    private readonly lookups: Lookups,
  ) {}

  async describe({ productKey }: { productKey: string }, rules: MoveRules): Promise<CustomerOrder> {
    const order = await this.lookups.order(productKey);
    const product = await this.parts.products.get(order.product);
    const { edition, terms, length } = orderDetails(order);
    const { appName, supportEmail, buyUrl } = product;
    const days = length && !terms.expires ? daysOf(length) : undefined;
    const computers = await this.parts.store.read(({ db }) => computersOf(db, order, rules));
    const paidTimeLeft =
      order.state === 'ended' &&
      !hasRunOut(terms) &&
      (computers.length > 0 || (await this.parts.store.read(({ db }) => returnedSeat(db, order))) !== undefined);
    return {
      appName,
      productName: productName(product),
      state: order.state === 'active' && hasRunOut(terms) ? 'expired' : order.state,
      ...withoutUndefined({ supportEmail, buyUrl, edition, expires: terms.expires, days }),
      ...(order.limited ? { seats: order.seats } : {}),
      used: order.used,
      computers,
      ...(paidTimeLeft && { paidTimeLeft }),
    };
  }

  async name({ productKey, computer, name }: ComputerOfKey & { name: string }): Promise<void> {
    const order = await this.lookups.order(productKey);
    await this.parts.store.write(async ({ db }) => {
      const { lineage } = await requireHolder(db, order, computer);
      await nameSeat(db, lineage, cleanName(name));
    });
  }

  /** Frees a seat without a receipt, which is a move. A second click changes nothing. */
  async release({ productKey, computer }: ComputerOfKey, rules: MoveRules): Promise<void> {
    const order = await this.lookups.order(productKey);
    // No computer could take the seat, and this one would lose the days that it has left.
    if (order.state !== 'active') throw orderEnded(order.state);
    await this.parts.store.write(async ({ db }) => {
      const seat = await newestOf(db, order, computer);
      if (!seat) throw unknownComputer();
      if (!seat.holds_seat) return;
      if (seat.state !== 'active') throw seatRevoked();
      const allowance = allowanceOf(await recentMoves(db, order), seat.lineage, rules);
      if (allowance.movesLeft === 0) throw tooManyMoves(allowance);
      await releaseSeat(db, order, seat);
    });
  }

  /** A seat's newest license, which is how a renewal reaches a computer that has no network. */
  license({ productKey, computer }: ComputerOfKey): Promise<HandedLicense> {
    const { parts } = this;
    return untilSettled(async () => {
      const order = await this.lookups.order(productKey);
      if (order.state === 'refunded') throw orderEnded('refunded');
      const seat = await parts.store.read(({ db }) => requireHolder(db, order, computer));
      const newest = (await currentChain(parts, order, seat)).at(-1) as LicenseRow;
      refuseExpired(detailsOf(newest).terms);
      const { text, fileName } =
        (await storedDelivery(parts, newest)) ??
        (await replaceLicense(parts, newest, {}, { origin: 'repaired', settle: supersede }, {}));
      return { license: text, fileName };
    });
  }
}

async function requireHolder(db: Db, order: OrderRow, id: string): Promise<LicenseRow> {
  const seat = await holderOf(db, order, id);
  if (seat) return seat;
  throw unknownComputer();
}

function daysOf(length: TermLength): number {
  const today = localDate(new Date());
  return Math.round((Date.parse(addLength(today, length)) - Date.parse(today)) / DAY_MS);
}
