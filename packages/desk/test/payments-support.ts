import { PADDLE_SECRET, signedAsPaddle } from '../../../test/support/payments/paddle.js';
import { signedByStripe, STRIPE_SECRET } from '../../../test/support/payments/stripe.js';
import { product, testDesk } from './support.js';

export const viewer = { appName: 'Viewer', licenseClass: 'ViewerLicense', fields: { Zoom: { type: 'boolean' } } };

/** The ids sell the same at both providers. */
const OFFERS = {
  basic: { product: 'Studio', edition: 'Basic' },
  pro: { product: 'Studio', edition: 'Pro' },
  pack: { product: 'Studio', edition: 'Pro', seats: 5 },
  pass: { product: 'Studio', edition: 'Pro', days: 30 },
  viewer: { product: 'Viewer' },
  plink_pro: { product: 'Studio', edition: 'Pro', seats: 2 },
};

export function webhookOf(event) {
  const signed = 'event_id' in event ? signedAsPaddle(event) : signedByStripe(event);
  return { ...signed, secrets: [signed.provider === 'stripe' ? STRIPE_SECRET : PADDLE_SECRET] };
}

/** A desk with two products and their offers, and no signing key. */
export async function testShop(options = {}) {
  const desk = await testDesk(options);
  for (const one of [product, viewer]) await desk.products.save(one);
  for (const [id, offer] of Object.entries(OFFERS)) {
    await desk.offers.set({ provider: 'stripe', id, ...offer });
    if (!id.startsWith('plink_')) await desk.offers.set({ provider: 'paddle', id, ...offer });
  }
  return shopAt(desk);
}

export function shopAt(desk) {
  return {
    desk,
    /** Stores each event and works on it. */
    async send(...events) {
      for (const event of events.flat()) {
        await desk.payments.receive(webhookOf(event));
        await desk.payments.work();
      }
    },
    order: (order, product = 'Studio') => desk.orders.find({ product, order }),
    waiting: async () => (await desk.payments.waiting()).map(({ code, offer }) => (offer ? `${code} ${offer}` : code)),
    mails: async () => (await desk.mail.list()).entries,
  };
}
