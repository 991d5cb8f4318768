import { Paddle } from '@paddle/paddle-node-sdk';
import Stripe from 'stripe';
import { describe, expect, test } from 'vitest';
import { PADDLE_SECRET, paddleEvents as paddle, signedAsPaddle } from '../../../test/support/payments/paddle.js';
import { signedByStripe, STRIPE_SECRET, stripeEvents } from '../../../test/support/payments/stripe.js';
import { readEvent } from '../src/payments/providers/events.js';
import { checkSignature } from '../src/payments/providers/signature.js';
import { STORIES } from './payments-stories.js';

const DAY = '2031-01-10';
const buyer = { name: 'Zoë 王', email: 'zoe@example.com' };
const paddleSdk = new Paddle('no-key').webhooks;
const bytes = (value) => Buffer.from(JSON.stringify(value));

describe.each([
  {
    provider: 'stripe',
    secret: STRIPE_SECRET,
    sign: (options) => signedByStripe(stripeEvents().session({ id: 'cs_1', at: DAY, buyer }), options),
    judge: async ({ body, signature }) => Stripe.webhooks.constructEvent(body, signature, STRIPE_SECRET),
    another: `,v1=${'0'.repeat(64)},v0=old`,
  },
  {
    provider: 'paddle',
    secret: PADDLE_SECRET,
    sign: (options) => signedAsPaddle(paddle.customer(DAY, buyer), options),
    judge: ({ body, signature }) => paddleSdk.unmarshal(body.toString(), PADDLE_SECRET, signature),
    another: `;h1=${'0'.repeat(64)}`,
  },
])("$provider's signature", ({ provider, secret, sign, judge, another }) => {
  const check = (webhook, secrets = [secret]) => checkSignature(provider, webhook, secrets);
  const now = () => Math.floor(Date.now() / 1000);

  test("is judged as the provider's SDK judges it", async () => {
    const good = sign();
    await expect(judge(good)).resolves.toBeDefined();
    expect(check(good)).toBe(secret);
    const faulty = [
      { ...good, body: Buffer.concat([good.body, Buffer.from('\n')]) },
      { ...good, signature: good.signature.slice(0, -1) },
      { ...good, signature: good.signature.replace(/=\d+/, `=${now() + 9}`) },
      { ...good, signature: '' },
      sign({ secret: 'another' }),
      sign({ timestamp: now() - 330 }),
    ];
    for (const webhook of faulty) {
      await expect(judge(webhook)).rejects.toThrow();
      expect(() => check(webhook)).toThrow(expect.objectContaining({ code: 'bad-signature' }));
    }
  });

  test('may be one of several, by one of several secrets', () => {
    const { body, signature } = sign();
    expect(check({ body, signature: signature + another }, ['new', secret])).toBe(secret);
    expect(check({ body, signature: signature.replace(/[,;]/, `${another}$&`) })).toBe(secret);
  });

  test('needs a secret, and a time within five minutes', () => {
    expect(() => check(sign(), [])).toThrow("this endpoint's secret");
    expect(() => check({ body: sign().body })).toThrow('header is missing');
    expect(check(sign({ timestamp: now() - 200 }))).toBe(secret);
    expect(() => check(sign({ timestamp: now() + 400 }))).toThrow("the server's clock");
  });
});

test('an empty secret signs nothing', () => {
  expect(() => checkSignature('paddle', signedAsPaddle({}, { secret: '' }), [''])).toThrow('does not match');
});

test("Paddle's SDK accepts each of the stories' events", async () => {
  const events = STORIES.flatMap(({ tell }) => tell('id')).filter((event) => event.event_id);
  expect(events.length).toBeGreaterThan(40);
  for (const event of events) {
    const { body, signature } = signedAsPaddle(event);
    expect(await paddleSdk.isSignatureValid(body.toString(), PADDLE_SECRET, signature)).toBe(true);
  }
});

test('what is no event is refused, and another type is passed over', () => {
  for (const body of [Buffer.from('<html>'), bytes(null), bytes([]), bytes({ id: 'evt_1' })]) {
    expect(() => readEvent('stripe', body)).toThrow(expect.objectContaining({ code: 'bad-event' }));
  }
  for (const type of ['payout.paid', 'constructor']) {
    expect(readEvent('stripe', bytes({ id: 'evt_1', type }))).toBeUndefined();
  }
});

test('any member may be missing or odd without a crash', () => {
  const pathsOf = (value) =>
    Object.entries(value).flatMap(([name, inner]) => [
      [name],
      ...(inner && typeof inner === 'object' ? pathsOf(inner).map((path) => [name, ...path]) : []),
    ]);
  const all = STORIES.flatMap(({ tell }) => tell('id'));
  const kinds = new Map(all.map((event) => [`${event.api_version} ${event.type ?? event.event_type}`, event]));
  for (const event of kinds.values()) {
    for (const path of pathsOf(event.data)) {
      for (const odd of [null, -1e20, '\0', [7]]) {
        const changed = structuredClone(event);
        path.slice(0, -1).reduce((value, name) => value[name], changed.data)[path.at(-1)] = odd;
        const read = readEvent(event.event_id ? 'paddle' : 'stripe', bytes(changed));
        expect(JSON.stringify(read), path.join('.')).not.toMatch(/\\u0000|:null/);
      }
    }
  }
});
