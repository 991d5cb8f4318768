import { quote } from '@keyseal/core';
import type { Offer, PaymentProvider } from '@keyseal/desk';
import { defineCommand, usageError } from '../../framework/command.js';
import { printJson } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { PRODUCT, productFrom, wholeNumber, withDesk } from './session.js';
import { printList } from './table.js';

export function providerFrom(typed: string): PaymentProvider {
  const provider = typed.toLowerCase();
  if (provider === 'stripe' || provider === 'paddle') return provider;
  throw usageError(`PROVIDER is stripe or paddle, not ${quote(typed)}. Other shops use keyseal token create.`);
}

function printOffers(offers: readonly Offer[], json: boolean): void {
  const titles = ['Provider', 'Id', 'Product', 'Edition', 'Seats', 'Days', 'Grace days', 'Test payments'];
  printList(offers, json, titles, ({ provider, id, product, edition, seats, days, graceDays, test }) =>
    product
      ? [provider, id, product, edition, seats, days, graceDays, test ? 'yes' : 'no']
      : [provider, id, '(ignored)'],
  );
}

const set = defineCommand({
  name: 'offer set',
  summary: 'Say what a price of Stripe or Paddle sells',
  details: `PROVIDER is stripe or paddle. ID is a price, or a Stripe payment link.
Payments that waited for it go on by themselves. Orders that were sold before do not change.`,
  operands: ['PROVIDER', 'ID'],
  options: {
    product: PRODUCT,
    edition: { value: 'NAME', help: "one of the product's editions" },
    seats: { value: 'N', help: 'computers for each unit bought (default: 1)' },
    days: {
      value: 'N',
      help: "a single purchase's days from first activation (default: the edition's term, or for ever)",
    },
    'grace-days': { value: 'N', help: 'how long a subscription works on after its paid period (default: 7)' },
    test: { help: 'let test payments make orders too, named TEST-…, whose licenses are real' },
    json: JSON_OPTION,
  },
  run: (options, [provider, id]) =>
    withDesk(async (desk) => {
      const offer = await desk.offers.set({
        provider: providerFrom(provider),
        id,
        product: await productFrom(desk, options.product),
        edition: options.edition,
        seats: wholeNumber('seats', options.seats),
        days: wholeNumber('days', options.days),
        graceDays: wholeNumber('grace-days', options['grace-days']),
        test: options.test,
      });
      return options.json ? printJson(offer) : printOffers([offer], false);
    }),
});

const ignore = defineCommand({
  name: 'offer ignore',
  summary: 'Say that a price sells no license, so that its payments do not wait',
  operands: ['PROVIDER', 'ID'],
  options: {},
  run: (_, [provider, id]) => withDesk((desk) => desk.offers.ignore({ provider: providerFrom(provider), id })),
});

const list = defineCommand({
  name: 'offer list',
  summary: 'List the offers',
  options: { json: JSON_OPTION },
  run: ({ json }) => withDesk(async (desk) => printOffers(await desk.offers.list(), json)),
});

const remove = defineCommand({
  name: 'offer remove',
  summary: 'Remove an offer; its orders stay, and its subscriptions still renew',
  operands: ['PROVIDER', 'ID'],
  options: {},
  run: (_, [provider, id]) => withDesk((desk) => desk.offers.remove({ provider: providerFrom(provider), id })),
});

export const offerCommands = [set, ignore, list, remove];
