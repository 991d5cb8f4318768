import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { parseRequest } from '@keyseal/licensing/issuing';
import type { ActivationCall } from '@keyseal/licensing/issuing';
import { licenseFileName } from '../file-names.js';
import { replaceLicense } from '../issuing/recording.js';
import type { Delivery } from '../issuing/types.js';
import { setState } from '../ledger/records.js';
import { detailsOf, entryOf } from '../ledger/rows.js';
import { pendingChanges } from '../orders/content.js';
import { orderDetails } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import { cleanName, isUnnamed, nameSeat, nameUnnamedSeat } from './computers.js';
import { currentChain, ownLicense, signForDevice, storedDelivery } from './devices.js';
import { gathered } from './gather.js';
import { ordersWithKeys, readKey } from './lookups.js';
import type { KeyedOrder, Lookups } from './lookups.js';
import { addMove } from './moves.js';
import { recordSeats, signFirstLicense } from './new-seats.js';
import type { NewSeat } from './new-seats.js';
import { isSamePlacement, placementOf } from './placement.js';
import type { Applicant, Placement } from './placement.js';
import { overtaken, untilSettled } from './races.js';
import { hasRunOut, orderEnded, parsed, refuseExpired } from './refusals.js';
import type { HandedLicense, MoveRules } from './types.js';

/** With more signatures than this under way, the cores are full, and a shared commit is worth a moment's wait. */
const BACKLOG = 12;

/** Gives a license for a product key and a request. */
export class Activations {
  private readonly record: (seat: NewSeat) => Promise<KeysealError | undefined>;
  private signing = 0;

  constructor(
    private readonly parts: Parts,
    private readonly lookups: Lookups,
  ) {
    this.record = gathered((seats) => parts.store.write((session) => recordSeats(session, seats)), {
      keyOf: ({ order }) => order.id,
      expectsMore: () => this.signing > BACKLOG,
    });
  }

  async activate(call: ActivationCall, rules: MoveRules): Promise<HandedLicense> {
    const productKey = readKey(call.productKey);
    let applicant: Applicant | undefined;
    const { text, fileName } = await untilSettled(async () => {
      const order = await this.lookups.order(productKey);
      applicant ??= {
        ...rules,
        productKey,
        request: parsed(parseRequest, call.request, 'bad-request'),
        name: cleanName(call.name),
        move: call.move,
      };
      return this.attempt(order, applicant);
    });
    return { license: text, fileName };
  }

  private async attempt(order: KeyedOrder, applicant: Applicant): Promise<Pick<Delivery, 'text' | 'fileName'>> {
    const { parts } = this;
    if (applicant.request.appName !== order.product) {
      throw new KeysealError('wrong-product', `This product key is for ${quote(order.product)}. Enter it there.`);
    }
    const placement = await this.place(order, applicant);
    if (placement.kind === 'own' || placement.kind === 'changed') return this.onOwnSeat(order, applicant, placement);
    if (placement.kind === 'returned') return this.onReturnedSeat(order, applicant, placement);
    const issuer = await this.lookups.issuer(order.product);
    this.signing += 1;
    const { license, text } = await signFirstLicense(parts, issuer, order, applicant).finally(
      () => (this.signing -= 1),
    );
    const error = await this.record({ order, applicant, placement, license });
    if (error) throw error;
    return { text, fileName: licenseFileName(entryOf(license)) };
  }

  private async place(order: KeyedOrder, applicant: Applicant): Promise<Placement> {
    try {
      return await this.parts.store.read(({ db }) => placementOf(db, order, applicant));
    } catch (error) {
      // Nobody should release a computer, only to hear then that the order has expired.
      const isFull = isKeysealError(error, 'no-seats') || isKeysealError(error, 'too-many-moves');
      throw isFull && hasRunOut(orderDetails(order).terms) ? orderEnded('expired') : error;
    }
  }

  private async onOwnSeat(
    order: KeyedOrder,
    applicant: Applicant,
    { kind, seat }: Extract<Placement, { kind: 'own' | 'changed' }>,
  ): Promise<Delivery> {
    const { parts } = this;
    const chain = await currentChain(parts, order, seat);
    const newest = chain.at(-1) as LicenseRow;
    refuseExpired(detailsOf(newest).terms);
    const stored = kind === 'own' && (await storedDelivery(parts, ownLicense(chain, applicant.request)));
    if (stored) {
      // Most retries have nothing to write, and must not wait for the writers' lock.
      const needsName = applicant.name && (await parts.store.read(({ db }) => isUnnamed(db, seat.lineage)));
      if (needsName) await parts.store.write(({ db }) => nameUnnamedSeat(db, seat.lineage, applicant.name));
      return stored;
    }
    const record = async (db: Db): Promise<void> => {
      await requirePlacement(db, applicant, { kind, seat: newest });
      if (kind === 'changed') await addMove(db, order, seat.lineage);
      await nameUnnamedSeat(db, seat.lineage, applicant.name);
    };
    return signForDevice(parts, newest, applicant.request, record);
  }

  private onReturnedSeat(
    order: KeyedOrder,
    applicant: Applicant,
    placement: Extract<Placement, { kind: 'returned' }>,
  ): Promise<Delivery> {
    const { seat } = placement;
    refuseExpired({ ...detailsOf(seat).terms, ...pendingChanges(order, seat).terms });
    const settle = async (db: Db): Promise<void> => {
      await requirePlacement(db, applicant, placement);
      await setState(db, seat.id, { state: 'replaced', holds_seat: 0 });
      await nameSeat(db, seat.lineage, applicant.name);
    };
    const machine = { request: applicant.request };
    return replaceLicense(this.parts, seat, {}, { origin: 'transferred', machine, settle }, {});
  }
}

async function requirePlacement(db: Db, applicant: Applicant, placement: Placement): Promise<void> {
  const [order] = await ordersWithKeys(db, [applicant.productKey]);
  if (!order || !isSamePlacement(await placementOf(db, order, applicant), placement)) throw overtaken();
}
