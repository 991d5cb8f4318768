import { channel } from '@keyseal/electron/shell';
import * as v from 'valibot';
import { flag, line, maybeLine, nothing } from '../schemas.js';
import { defineChannels } from '../services.js';

const named = { provider: v.picklist(['stripe', 'paddle']), id: line };
const count = v.optional(v.number());
const offer = { ...named, product: line, edition: maybeLine, seats: count, days: count, graceDays: count, test: flag };

export const sellingChannels = defineChannels(({ desk }) => ({
  selling: channel(nothing, async () => ({
    ledger: (await desk.settings.ledger()).kind,
    waiting: await desk.payments.waiting(),
    offers: await desk.offers.list(),
    tokens: await desk.tokens.list(),
    events: await desk.payments.events({ limit: 20 }),
  })),
  setOffer: channel(v.strictObject(offer), (given) => desk.offers.set(given)),
  ignoreOffer: channel(v.strictObject(named), (name) => desk.offers.ignore(name)),
  removeOffer: channel(v.strictObject(named), (name) => desk.offers.remove(name)),
  retryPayment: channel(v.strictObject({ ...named, email: maybeLine }), (sale) => desk.payments.retry(sale)),
  dismissPayment: channel(v.strictObject(named), (sale) => desk.payments.dismiss(sale)),
  createApiToken: channel(line, async (name) => (await desk.tokens.create({ name })).token),
  revokeApiToken: channel(line, (id) => desk.tokens.revoke(id)),
}));
