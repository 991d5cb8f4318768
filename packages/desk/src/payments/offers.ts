import { cleanTyped, KeysealError, quote, withoutUndefined } from '@keyseal/core';
import { editionNamed } from '../issuing/editions.js';
import type { Parts } from '../parts.js';
import { accountsOf } from './facts.js';
import { wakeWaiting } from './inbox.js';
import type { OfferRow } from './tables.js';
import type { Offer, OfferInput, OfferName } from './types.js';

const DEFAULT_GRACE_DAYS = 7;
const RANGES = { seats: [1, 1_000_000], days: [1, 36_500], 'grace days': [0, 3650] } as const;

/** Ids that are easily taken for the right one, and the advice for each. */
const MISTAKES: ReadonlyArray<[provider: string, id: RegExp, advice: string]> = [
  ['stripe', /^(sk|rk|whsec)_/, "That is a secret key. Give the price's id, which starts with price_."],
  ['stripe', /^prod_/, "That is a product's id. Give the id of one of its prices, which starts with price_."],
  ['stripe', /^https?:/, "Give the payment link's id, which starts with plink_, and not its web address."],
  ['stripe', /^pri_/, 'That is a price of Paddle. Choose Paddle as the provider.'],
  ['paddle', /^pdl_/, "That is a secret key. Give the price's id, which starts with pri_."],
  ['paddle', /^pro_/, "That is a product's id. Give the id of one of its prices, which starts with pri_."],
  ['paddle', /^plink_/, 'That is a payment link of Stripe. Choose Stripe as the provider.'],
];

/** What each price of Stripe or Paddle sells. */
export class Offers {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  /**
   * Creates or replaces an offer. Payments that waited for it go on; orders that were sold do not change.
   * Throws `bad-offer`, `unknown-product` or `unknown-edition`.
   */
  async set(offer: OfferInput): Promise<Offer> {
    const { seats = 1, days, graceDays = DEFAULT_GRACE_DAYS } = offer;
    const name = checkName(offer);
    const product = await this.parts.products.get(offer.product);
    const terms = {
      product: product.appName,
      edition: offer.edition?.trim() ? editionNamed(product, offer.edition) : '',
      seats: checkCount('seats', seats),
      days: days === undefined ? null : checkCount('days', days),
      grace_days: checkCount('grace days', graceDays),
    };
    if (typeof offer.product !== 'string') await this.parts.products.remember(product);
    return this.save({ ...name, ...terms, test: offer.test ? 1 : 0 });
  }

  /** Says that a price sells no license, so that its payments do not wait. */
  async ignore(name: OfferName): Promise<void> {
    await this.save({ ...checkName(name), product: '', edition: '', seats: 1, days: null, grace_days: 0, test: 0 });
  }

  async list(): Promise<Offer[]> {
    const rows = await this.parts.store.read(({ db }) =>
      db.selectFrom('offers').selectAll().orderBy('provider').orderBy('id').execute(),
    );
    return rows.map(offerOf);
  }

  /** Its subscriptions still renew. Throws `unknown-offer`. */
  async remove({ provider, id }: OfferName): Promise<void> {
    const { numDeletedRows } = await this.parts.store.write(({ db }) =>
      db.deleteFrom('offers').where('provider', '=', provider).where('id', '=', cleanTyped(id)).executeTakeFirst(),
    );
    if (numDeletedRows > 0n) return;
    throw new KeysealError('unknown-offer', `There is no offer for ${quote(id)}. List the offers.`);
  }

  private async save(offer: Omit<OfferRow, 'updated_at'>): Promise<Offer> {
    const row = { ...offer, updated_at: new Date().toISOString() };
    await this.parts.store.write(async ({ db }) => {
      await db
        .insertInto('offers')
        .values(row)
        .onConflict((conflict) => conflict.columns(['provider', 'id']).doUpdateSet(row))
        .execute();
      await wakeWaiting(db, accountsOf(row.provider));
    });
    return offerOf(row);
  }
}

export function offerOf({ provider, id, product, edition, seats, days, grace_days, test }: OfferRow): Offer {
  if (product === '') return { provider, id, seats, test: false };
  const chosen = withoutUndefined({ edition: edition || undefined, days: days ?? undefined });
  return { provider, id, product, seats, ...chosen, graceDays: grace_days, test: test === 1 };
}

function checkName({ provider, id: typed }: OfferName): OfferName {
  if (provider !== 'stripe' && provider !== 'paddle') refuse('The provider is stripe or paddle.');
  const id = cleanTyped(typed);
  const mistake = MISTAKES.find(([at, form]) => at === provider && form.test(id));
  if (mistake) refuse(mistake[2]);
  if (!/^[!-~]{1,190}$/.test(id)) refuse("Copy the price's id from the provider. It is one word, such as price_1Abc.");
  return { provider, id };
}

function checkCount(what: keyof typeof RANGES, count: number): number {
  const [least, most] = RANGES[what];
  if (Number.isInteger(count) && count >= least && count <= most) return count;
  return refuse(`An offer's ${what} must be a whole number from ${least} to ${most.toLocaleString('en')}.`);
}

function refuse(message: string): never {
  throw new KeysealError('bad-offer', message);
}
