import { findProductKey } from '@keyseal/licensing';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PADDLE_SECRET, paddleEvents as paddle, signedAsPaddle } from '../../../test/support/payments/paddle.js';
import { SHAPES, signedByStripe, STRIPE_SECRET, stripeEvents } from '../../../test/support/payments/stripe.js';
import { startSmtp } from '../../../test/support/smtp.js';
import { app } from './customers.js';
import { sellingDesk, testServer } from './support.js';

const [JAN, FEB, MAR, APR] = ['2031-01-10', '2031-02-10', '2031-03-10', '2031-04-10'];
const SECRETS = { KEYSEAL_STRIPE_SECRET: `whsec_next, ${STRIPE_SECRET}`, KEYSEAL_PADDLE_SECRET: PADDLE_SECRET };
const soon = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });

async function testShop(env = {}) {
  const smtp = await startSmtp();
  onTestFinished(smtp.stop);
  const desk = await sellingDesk(smtp.deskOptions);
  for (const provider of ['stripe', 'paddle'])
    await desk.offers.set({ provider, id: 'pro', product: 'Studio', edition: 'Pro' });
  const server = await testServer({ desk, env: { ...SECRETS, ...env } });
  const post = ({ provider, body, signature }) =>
    server.post(`/v1/webhooks/${provider}`, body, signature ? { [`${provider}-signature`]: signature } : {});
  return {
    ...server,
    smtp,
    post,
    async send(...events) {
      for (const event of events.flat()) {
        const answer = await post(event.event_id ? signedAsPaddle(event) : signedByStripe(event));
        expect(answer).toMatchObject({ status: 200, body: { outcome: 'stored' } });
      }
    },
    expectOrder: (order, expected) =>
      soon(async () => expect(await desk.orders.find({ product: 'Studio', order })).toMatchObject(expected)),
    expectWaiting: (...codes) =>
      soon(async () => expect((await desk.payments.waiting()).map(({ code }) => code)).toEqual(codes)),
  };
}

/** Stands in for a provider's API on loopback. Set `answer` to `[status, body]`. */
async function mockApi() {
  const api = { calls: [], answer: [500, {}] };
  const server = createServer(({ url, headers }, response) => {
    api.calls.push(`${headers.authorization} ${url}`);
    response.writeHead(api.answer[0]).end(JSON.stringify(api.answer[1]));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(api, { url: `http://127.0.0.1:${server.address().port}` });
}

test.each(SHAPES)("a subscription's life reaches the app, in Stripe's %s shape", async (shape) => {
  const stripe = stripeEvents(shape);
  const shop = await testShop();
  const bill = (at, until) =>
    stripe.invoice({ id: `in_${at}`, at, subscription: 'sub_1', lines: [{ price: 'pro', from: at, until }] });
  const computer = app(shop, 'laptop');
  async function after(events, order) {
    await shop.send(...events);
    await shop.expectOrder('sub_1', order);
    return (await computer.refresh()).result;
  }
  const until = (expires) => ({ valid: true, license: { terms: { expires, graceDays: 7 }, fields: { Export: true } } });

  await shop.send(stripe.session({ id: 'cs_1', at: JAN, subscription: 'sub_1' }), bill(JAN, FEB));
  const [{ text, recipients }] = await shop.smtp.received(1);
  expect(recipients).toEqual(['ada@example.com']);
  expect(await computer.activate(text)).toMatchObject(until(FEB));
  expect(await after(bill(FEB, MAR), { expires: MAR })).toMatchObject(until(MAR));
  const dispute = (status) => [stripe.dispute(`in_${FEB}`, '2031-02-20', status)];
  expect(await after(dispute('needs_response'), { state: 'refunded' })).toMatchObject({ valid: false });
  expect(await after(dispute('won'), { state: 'active' })).toMatchObject(until(MAR));
  // The app has not heard of the last payment when the subscription ends.
  const last = [bill(MAR, APR), stripe.ended('sub_1', '2031-03-20')];
  expect(await after(last, { state: 'ended', expires: APR })).toMatchObject(until(APR));
  expect(shop.smtp.mails).toHaveLength(1);
  for (const secret of [findProductKey(text), STRIPE_SECRET, 'ada@', 'Lovelace']) {
    expect(shop.lines.join('')).not.toContain(secret);
  }
});

test('only a signed event is stored', async () => {
  const shop = await testShop();
  const session = stripeEvents().session({ id: 'cs_1', at: JAN, link: 'pro' });
  for (const sign of [(more) => signedByStripe(session, more), (more) => signedAsPaddle(paddle.customer(JAN), more)]) {
    for (const webhook of [
      sign({ secret: 'another' }),
      sign({ timestamp: 1e9 }),
      { ...sign(), signature: undefined },
    ]) {
      expect(await shop.post(webhook)).toMatchObject({ status: 400, body: { code: 'bad-signature' } });
    }
  }
  expect(await shop.post(signedByStripe('text'))).toMatchObject({ status: 400, body: { code: 'bad-event' } });
  expect(await shop.post(signedByStripe({ ...session, more: 'x'.repeat(1 << 20) }))).toMatchObject({ status: 413 });
  const payout = signedByStripe({ ...session, type: 'payout.paid' });
  expect(await shop.post(payout)).toMatchObject({ status: 200, body: { outcome: 'ignored' } });
  expect(await shop.desk.payments.events()).toEqual([]);
  await shop.send(session);
  expect(await shop.post(signedByStripe(session))).toMatchObject({ status: 200, body: { outcome: 'duplicate' } });
});

test("without its secret a route takes nothing, and Paddle's sandbox has a secret of its own", async () => {
  const shop = await testShop({ KEYSEAL_STRIPE_SECRET: '', KEYSEAL_PADDLE_SANDBOX_SECRET: 'sandbox' });
  expect(await shop.post(signedByStripe(stripeEvents().ended('sub_1', JAN)))).toMatchObject({ status: 400 });
  expect(shop.lines.join('')).toContain('KEYSEAL_STRIPE_SECRET is not set');
  await shop.post(
    signedAsPaddle(paddle.transaction({ id: 'txn_1', at: JAN, items: { pro: 1 } }), { secret: 'sandbox' }),
  );
  await shop.expectWaiting('test-payment');
});

test("with an API key, a checkout's items are fetched, and a failure is tried again", async () => {
  const api = await mockApi();
  const shop = await testShop({ KEYSEAL_STRIPE_API_KEY: 'rk_live_made_up', KEYSEAL_STRIPE_API_URL: api.url });
  api.answer = [401, { error: { message: 'Invalid key rk_live_made_up' } }];
  await shop.send(stripeEvents().session({ id: 'cs_1', at: JAN, link: 'pro' }));
  await shop.expectWaiting('lookup-failed');
  await shop.expectOrder('cs_1', { seats: 1 });
  expect(JSON.stringify([await shop.desk.payments.waiting(), shop.lines])).not.toContain('made_up');
  api.answer = [200, { data: [{ price: { id: 'price_1' }, quantity: 4 }] }];
  await shop.expectOrder('cs_1', { seats: 4 });
  await shop.expectWaiting();
  await shop.send(stripeEvents('current', false).session({ id: 'cs_test', at: JAN, link: 'pro' }));
  await shop.expectWaiting('test-payment');
  expect([...new Set(api.calls)]).toEqual(['Bearer rk_live_made_up /v1/checkout/sessions/cs_1/line_items?limit=100']);
  expect(await shop.smtp.received(1)).toHaveLength(1);
});

test("with an API key, Paddle is asked for a buyer's address", async () => {
  const api = await mockApi();
  const shop = await testShop({ KEYSEAL_PADDLE_API_KEY: 'pdl_live_made_up', KEYSEAL_PADDLE_API_URL: api.url });
  api.answer = [200, { data: paddle.customer(JAN).data }];
  await shop.send(paddle.transaction({ id: 'txn_1', at: JAN, items: { pro: 1 } }));
  expect(await shop.smtp.received(1)).toMatchObject([{ recipients: ['ada@example.com'] }]);
  expect(api.calls).toEqual(['Bearer pdl_live_made_up /customers/ctm_ada']);
});

test("an API's address is checked at the start", async () => {
  const env = { KEYSEAL_STRIPE_API_URL: 'not an address' };
  await expect(testServer({ env })).rejects.toThrow('KEYSEAL_STRIPE_API_URL must be a web address');
});

test('a wrong secret and a wrong clock are each a warning, once', async () => {
  const shop = await testShop();
  const event = stripeEvents().ended('sub_1', JAN);
  for (const options of [{ secret: 'whsec_other' }, { secret: 'whsec_other' }, { timestamp: 1 }]) {
    await shop.post(signedByStripe(event, options));
  }
  expect(shop.lines.filter((line) => line.includes('was refused'))).toEqual([
    expect.stringContaining("this endpoint's secret"),
    expect.stringContaining("the server's clock"),
  ]);
});
