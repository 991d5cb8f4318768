import { PADDLE_SECRET, paddleEvents as paddle, signedAsPaddle } from '../../test/support/payments/paddle.js';
import { signedByStripe, STRIPE_SECRET, stripeEvents } from '../../test/support/payments/stripe.js';
import { button } from '../support/activation.js';
import { dialog, fillIn, goTo, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, product, test } from './fixtures.js';

const DAY = '2031-01-10';
const SESSION = 'cs_live_a1Zq8xT4mN7vB2cK9dR5fG3hJ6kL0pW1sY8uE4iO7aS2dF5gH9jK3lZ6xC';

test('the Selling page sets offers, sees to waiting payments and hands out tokens', async ({ start, desk }) => {
  const { page, clipboard } = await start({ locked: true });
  const selling = await goTo(page, 'Selling');
  const rows = (name) => selling.getByRole('table', { name }).locator('tbody tr');
  const waiting = rows('Payments that need attention');
  /** Does what the server would. */
  async function orderOf(order) {
    await desk.payments.work();
    return desk.orders.find({ product: product.appName, order });
  }
  await expect(selling).toContainText('None has arrived');
  await expectAccessible(page, 'selling-empty');

  await test.step('a new offer, with its slips', async () => {
    await button(selling, 'New offer…').click();
    const box = dialog(page, 'New offer');
    await fillIn(box, { Provider: 'Paddle', Price: 'pro_01', Seats: '3' });
    await page.keyboard.press('Enter');
    await expect(box).toContainText('Choose an edition');
    await fillIn(box, { Edition: 'Standard' });
    await button(box, 'Save').click();
    await expect(box).toContainText("That is a product's id");
    await expectAccessible(page, 'selling-offer');
    await submit(box, 'Save', { Price: 'pri_01' });
    await expect(rows('Offers')).toHaveText([/pri_01PaddleTable Workbench, Standard, 3 seats/]);
  });

  await test.step('payments that wait appear by themselves, and go on', async () => {
    const stripe = stripeEvents();
    const webhooks = [
      signedByStripe(stripe.session({ id: SESSION, at: DAY, link: 'plink_1Qx7Lk2eZvKYlo2C0aBcDeFg' })),
      signedAsPaddle(paddle.transaction({ id: 'txn_01', at: DAY, items: { pri_01: 2 } })),
      signedByStripe(stripe.refund('old', DAY)),
    ];
    for (const webhook of webhooks)
      await desk.payments.receive({ ...webhook, secrets: [STRIPE_SECRET, PADDLE_SECRET] });
    await desk.payments.work();
    await expect(waiting).toHaveCount(3);
    await expect(rows('Latest events')).toHaveCount(3);
    await expectAccessible(page, 'selling-waiting');

    await button(selling, 'Set offer…').click();
    await submit(dialog(page, 'Set offer'), 'Save', { Edition: 'Professional', Days: '365' });
    expect(await orderOf(SESSION)).toMatchObject({ edition: 'Professional', length: { days: 365 } });
    await button(selling, 'Send key…').click();
    await expectAccessible(page, 'selling-address');
    await submit(dialog(page, 'Send the product key'), 'Send', { "Buyer's address": 'grace@example.com' });
    expect(await orderOf('txn_01')).toMatchObject({ seats: 6, email: 'grace@example.com' });
    await expect(waiting).toHaveCount(1);
    await button(selling, 'Dismiss…').click();
    await submit(dialog(page, 'Dismiss this payment?'), 'Dismiss');
    await expect(selling).toContainText('No payment is waiting');
    expect((await desk.mail.list()).entries).toHaveLength(2);
  });

  await test.step('an offer is changed and removed', async () => {
    await button(rows('Offers').first(), 'Edit…').click();
    await submit(dialog(page, 'Set offer'), 'Save', { 'Take test payments too, which get real licenses': true });
    await expect(rows('Offers').first()).toContainText('Standard, 3 seats Takes test payments');
    await button(rows('Offers').last(), 'Remove…').click();
    await submit(dialog(page, 'Remove this offer?'), 'Remove');
    expect(await desk.offers.list()).toMatchObject([{ id: 'pri_01', test: true }]);
  });

  await test.step('a token is shown once, and revoked', async () => {
    await button(selling, 'New token…').click();
    await fillIn(dialog(page, 'New API token'), { Name: 'Web shop' });
    await page.keyboard.press('Enter');
    const box = dialog(page, 'Copy the token now');
    await button(box, 'Copy token').click();
    await expect.poll(clipboard).toMatch(/^keyseal_/);
    const token = await clipboard();
    await expectAccessible(page, 'selling-token');
    await submit(box, 'Done');
    expect(await desk.tokens.check(token)).toMatchObject({ name: 'Web shop' });
    await expect(page.locator('body')).not.toContainText(token);
    await button(selling, 'Revoke…').click();
    await submit(dialog(page, 'Revoke Web shop?'), 'Revoke');
    await expect(rows('API tokens')).toContainText('Revoked');
    await expect(desk.tokens.check(token)).rejects.toMatchObject({ code: 'bad-token' });
    await expectAccessible(page, 'selling');
  });
});
