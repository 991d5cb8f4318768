import { isKeysealError } from '@keyseal/core';
import { addLength, localDate } from '@keyseal/licensing';
import type { CalendarDate } from '@keyseal/licensing';
import type { OpenedKey } from '@keyseal/licensing/issuing';
import type { Issuing } from '../issuing/issuing.js';
import type { Delivery, SigningOptions } from '../issuing/types.js';
import { chunksOf } from '../ledger/records.js';
import { detailsOf } from '../ledger/rows.js';
import type { Orders } from '../orders/orders.js';
import { nameOf } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import type { OrderRow } from '../storage/schema.js';
import { notRenewed, stepsOf } from './steps.js';
import type { Step } from './steps.js';
import type { BulkRenewal, RenewalOutcome, RenewalPlan, RenewalWatch } from './types.js';

type StepOutcome = Pick<RenewalOutcome, 'skipped' | 'failed'> & { deliveries: Delivery[] };

/** Faults that every further license would meet too. */
const GENERAL_FAULT = /^(ledger|keyring|token|desk)-|password/;

/** Renews many licenses at once. The seats of an order renew through it, so that the order and its seats agree. */
export class Renewals {
  /** @internal */
  constructor(
    private readonly parts: Parts,
    private readonly issuing: Issuing,
    private readonly orders: Orders,
  ) {}

  /** What `run` would do. It needs no key, and changes nothing. */
  async plan(renewal: BulkRenewal): Promise<RenewalPlan> {
    const { steps, skipped } = await stepsOf(this.parts, renewal);
    const ordered = steps.filter(({ order }) => order);
    const seats = await this.datedSeats(steps.flatMap(({ order }) => order ?? []));
    return {
      licenses: sizeOf(steps),
      orders: ordered.length,
      otherSeats: Math.max(0, seats - sizeOf(ordered)),
      skipped,
    };
  }

  /**
   * One license that fails does not stop the others, and a second run renews only what the first did not.
   * A locked key or a ledger out of reach throws if nothing has been renewed yet.
   *
   * @example
   * const ids = await desk.ledger.ids({ product: 'Studio', expired: true });
   * const { renewed, failed } = await desk.renewals.run({ ids, length: { years: 1 } });
   */
  async run(renewal: BulkRenewal, options: SigningOptions & RenewalWatch = {}): Promise<RenewalOutcome> {
    const { signal, onProgress, key, ...rest } = options;
    let opened: Promise<OpenedKey> | undefined;
    const signing = { ...rest, key: key && ((): Promise<OpenedKey> => (opened ??= key())) };
    const { steps, skipped } = await stepsOf(this.parts, renewal);
    const total = sizeOf(steps);
    const outcome: RenewalOutcome = { renewed: [], skipped, failed: [], notices: [], left: total };
    await this.parts.vault.hold(async () => {
      if (total > 0) await signing.key?.();
      for (const step of steps) {
        if (signal?.aborted) return;
        try {
          record(outcome, await this.take(step, renewal.expires, signing));
        } catch (error) {
          if (!isKeysealError(error) || outcome.renewed.length === 0) throw error;
          outcome.stopped = { code: error.code, message: error.message };
          return;
        }
        outcome.left -= step.licenses.length;
        onProgress?.({ done: total - outcome.left, total });
      }
    });
    return outcome;
  }

  private async take(step: Step, expires: CalendarDate | undefined, signing: SigningOptions): Promise<StepOutcome> {
    try {
      if (step.order) return await this.renewOrder(step, step.order, expires, signing);
      return { deliveries: [await this.renewSingle(step, expires, signing)], skipped: [], failed: [] };
    } catch (error) {
      if (!isKeysealError(error) || GENERAL_FAULT.test(error.code)) throw error;
      const left = step.licenses.map((entry) => notRenewed(entry, error.code, error.message));
      const wasQuicker = error.code === 'license-replaced';
      return { deliveries: [], skipped: wasQuicker ? left : [], failed: wasQuicker ? [] : left };
    }
  }

  /** Its expiry and its last day of updates both move, where it has them. */
  private renewSingle(
    { licenses: [entry], length = {} }: Step,
    date: CalendarDate | undefined,
    signing: SigningOptions,
  ): Promise<Delivery> {
    const today = localDate(new Date());
    const moved = (end?: CalendarDate | null): CalendarDate | undefined =>
      end ? later(end, date ?? addLength(later(end, today), length)) : undefined;
    const terms = { expires: moved(entry.expires), updatesUntil: moved(entry.terms.updatesUntil) };
    return this.issuing.renew({ id: entry.id, terms }, signing);
  }

  private async renewOrder(
    { licenses, length }: Step,
    order: OrderRow,
    expires: CalendarDate | undefined,
    signing: SigningOptions,
  ): Promise<StepOutcome> {
    // An order that is past these licenses' expiry has been renewed meanwhile, and its seats only catch up.
    const from = expires ? undefined : licenses.map((entry) => entry.expires ?? '').reduce(later);
    const { deliveries, failures } = await this.orders.renew({ ...nameOf(order), length, expires, from }, signing);
    const settled = new Set([
      ...deliveries.map(({ entry }) => entry.replaces),
      ...failures.map(({ license }) => license.id),
    ]);
    return {
      deliveries,
      failed: failures.map(({ license, code, message }) => notRenewed(license, code, message)),
      skipped: licenses
        .filter(({ id }) => !settled.has(id))
        .map((entry) => notRenewed(entry, 'long-enough', 'Its computer has a license that runs as long as the order.')),
    };
  }

  private async datedSeats(orders: readonly OrderRow[]): Promise<number> {
    let seats = 0;
    const wanted = new Set(orders.map(({ product, order_key }) => `${product}\0${order_key}`));
    for (const keys of chunksOf([...new Set(orders.map(({ order_key }) => order_key))])) {
      const rows = await this.parts.store.read(({ db }) =>
        db
          .selectFrom('licenses')
          .select(['product', 'order_key', 'state', 'expires', 'details'])
          .where('order_key', 'in', keys)
          .execute(),
      );
      const dated = rows.filter((row) => row.state === 'active' && row.expires && !detailsOf(row).terms.trial);
      seats += dated.filter(({ product, order_key }) => wanted.has(`${product}\0${order_key}`)).length;
    }
    return seats;
  }
}

function record(outcome: RenewalOutcome, { deliveries, skipped, failed }: StepOutcome): void {
  for (const item of skipped) outcome.skipped.push(item);
  for (const item of failed) outcome.failed.push(item);
  for (const { entry, notices } of deliveries) {
    outcome.renewed.push(entry.id);
    outcome.notices.push(...notices.map(({ message }) => message).filter((text) => !outcome.notices.includes(text)));
  }
}

function sizeOf(steps: readonly Step[]): number {
  return steps.reduce((sum, { licenses }) => sum + licenses.length, 0);
}

function later(left: CalendarDate, right: CalendarDate): CalendarDate {
  return left > right ? left : right;
}
