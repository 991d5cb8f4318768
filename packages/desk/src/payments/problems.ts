import { quote } from '@keyseal/core';
import type { OrderRow } from '../storage/schema.js';
import { isTest, providerOf } from './facts.js';
import type { Account } from './facts.js';
import type { PaymentEventRow } from './tables.js';
import type { PaymentProblem } from './types.js';

type Problem = PaymentProblem;

/** All that a payment can wait for, with the next step. */
export const PROBLEMS = {
  noOffer(account: Account, offer: string, sale: string): Problem {
    if (isTest(account)) {
      const message = `This is a test payment, so it made no order. To try it out, let the offer for ${offer} take test payments.`;
      return { code: 'test-payment', offer, message };
    }
    const message =
      offer === sale
        ? `The checkout does not say what was bought. Set an offer with its id, ${sale}, in place of a price, and KEYSEAL_STRIPE_API_KEY for the next.`
        : `No offer says what ${offer} sells. Set one, and the payment goes on by itself.`;
    return { code: 'no-offer', offer, message };
  },
  noAddress(account: Account): Problem {
    const cause =
      providerOf(account) === 'paddle'
        ? "Paddle has not told the buyer's address, which comes in customer.created."
        : 'Stripe gave no usable address.';
    return { code: 'no-address', message: `${cause} The order is made. Give it an address, and its key is mailed.` };
  },
  noPeriod: (): Problem => ({
    code: 'no-period',
    message: "No event tells until when this subscription is paid. Have the provider send the subscription's updates.",
  }),
  noInvoice: (): Problem => ({
    code: 'no-invoice',
    message: "The checkout is paid, but invoice.paid has not come. Add that event to Stripe's webhook, and resend it.",
  }),
  refused: (cause: string): Problem => ({ code: 'order-refused', message: `The order cannot be saved. ${cause}` }),
  closedByHand: ({ order_ref, state }: OrderRow, until: string): Problem => ({
    code: 'paid-but-closed',
    message: `Order ${quote(order_ref)} was ${state} here, but is paid until ${until}. Make it active again, or cancel and refund the subscription.`,
  }),
  endedUnused: ({ order_ref }: OrderRow, until: string): Problem => ({
    code: 'paid-but-closed',
    message: `Order ${quote(order_ref)} is paid until ${until}, but ended before its key was mailed. Make it active again, and the key goes out.`,
  }),
  mail: (cause: string): Problem => ({
    code: 'mail-failed',
    message: `The product key has not been mailed. ${cause || 'Check that the server runs with KEYSEAL_SMTP.'}`,
  }),
  stray({ account, type, subject, state, fault }: PaymentEventRow): Problem {
    if (state === 'unreadable') {
      return { code: 'unreadable', message: `This ${type} cannot be read. ${fault} Update Keyseal, and resend it.` };
    }
    const hint = providerOf(account) === 'stripe' ? ' Check that Stripe sends invoice_payment.paid.' : '';
    return {
      code: 'unmatched',
      message: `This ${type} is for ${subject}, which no known sale was paid with. If it was for an order, refund that by hand.${hint}`,
    };
  },
};
