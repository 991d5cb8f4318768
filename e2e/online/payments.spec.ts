import { addDays, findProductKey } from '@keyseal/licensing';
import { signedByStripe, STRIPE_SECRET, stripeEvents } from '../../test/support/payments/stripe.js';
import { button, enterLicense, expectFeatures, expectReason, openLicensePanel, part } from '../support/activation.js';
import { expect, test } from '../support/server.js';

test.use({ serverEnv: { KEYSEAL_STRIPE_SECRET: STRIPE_SECRET } });

const stripe = stripeEvents();
const inDays = (days) => addDays(new Date().toISOString().slice(0, 10), days);
const inWords = (day) => new Date(day).toLocaleDateString('en', { dateStyle: 'long', timeZone: 'UTC' });

test('a payment brings a key by mail, and its renewal, upgrade and refund arrive by themselves', async ({
  shop,
  start,
}) => {
  async function send(...events) {
    for (const { body, signature } of events.flat().map((event) => signedByStripe(event))) {
      const headers = { 'stripe-signature': signature, 'content-type': 'application/json' };
      expect((await fetch(`${shop.url}/v1/webhooks/stripe`, { method: 'POST', headers, body })).status).toBe(200);
    }
  }
  const bill = (id, price, from, until) =>
    stripe.invoice({ id, at: from, subscription: 'sub_flow', lines: [{ price, from, until }] });
  const offer = (edition) =>
    shop.keyseal('offer', 'set', 'stripe', `price_${edition}`, '--product', shop.productFile, '--edition', edition);
  const { page, computer } = await start();

  await test.step('payment, mail, key, features', async () => {
    offer('Standard');
    await send(stripe.session({ id: 'cs_flow', at: inDays(0), subscription: 'sub_flow' }));
    await send(bill('in_first', 'price_Standard', inDays(0), inDays(30)));
    const [mail] = await shop.smtp.received(1);
    expect(mail.recipients).toEqual(['ada@example.com']);
    expect(await enterLicense(page, findProductKey(mail.text))).toEqual({ accepted: true });
    await expectFeatures(page, [1, 3]);
  });

  await test.step('a renewal on another plan waits for its offer, and then arrives', async () => {
    await send(bill('in_second', 'price_Professional', inDays(30), inDays(60)));
    await expect.poll(() => shop.keyseal('payment', 'list')).toContain('No offer says what price_Professional sells');
    offer('Professional');
    await expect.poll(() => shop.keyseal('payment', 'list', '--json')).toBe('[]');
    computer.setClock(`${inDays(31)}T12:00Z`);
    const panel = await openLicensePanel(page);
    await expect(panel.locator('[data-fact="expires"]')).toHaveText(inWords(inDays(60)));
    await button(page, 'Close').last().click();
    await expectFeatures(page, [1, 2, 3]);
  });

  await test.step('a refund', async () => {
    await send(stripe.refund('in_second', inDays(32)));
    await expect.poll(() => shop.shown('sub_flow').state).toBe('refunded');
    computer.setClock(`${inDays(33)}T12:00Z`);
    await expectReason(page, 'revoked');
    await expect(part(page, 'banner')).toContainText('refunded');
    await expectFeatures(page, []);
  });
  expect(shop.smtp.mails).toHaveLength(1);
});
