import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wantedOrders } from '../src/payments/sale/wanted.js';
import { STORIES } from './payments-stories.js';
import { testShop, webhookOf } from './payments-support.js';
import { onBothDatabases } from './support.js';

/** Every item at least once, in any order. */
const shuffled = (items) =>
  fc.subarray(items).chain((again) => {
    const all = [...items, ...again];
    return fc.shuffledSubarray(all, { minLength: all.length });
  });

async function expectEnding({ desk, order, mails }, id, { title, orders }) {
  for (const { suffix = '', product = 'Studio', ...expected } of orders) {
    expect(await order(id + suffix, product), title).toMatchObject(expected);
  }
  expect((await desk.orders.search({ search: id })).orders, title).toHaveLength(orders.length);
  const waiting = (await desk.payments.waiting()).filter((one) => one.id === id || one.code === 'unmatched');
  // A sale that had ended when its payment came is the vendor's to look at.
  expect(
    waiting.filter(({ code }) => code !== 'paid-but-closed'),
    title,
  ).toEqual([]);
  const mailed = (await mails()).filter((mail) => mail.orders[0]?.startsWith(id)).length;
  expect(mailed, title).toBeGreaterThanOrEqual(orders.filter(({ state = 'active' }) => state === 'active').length);
  expect(mailed, title).toBeLessThanOrEqual(orders.length);
}

onBothDatabases((newDesk) => {
  test('each story ends in its orders, told forwards and backwards', async () => {
    const shop = await testShop(await newDesk());
    for (const [index, story] of STORIES.entries()) {
      await shop.send(story.tell(`forwards${index}x`));
      await expectEnding(shop, `forwards${index}x`, story);
      await shop.send(story.tell(`backwards${index}x`).reverse());
      await expectEnding(shop, `backwards${index}x`, story);
    }
  });

  test('shuffled and repeated events end the same, whenever the work is done', async () => {
    const shop = await testShop(await newDesk());
    let tellings = 0;
    const arrivals = fc
      .constantFrom(...STORIES.filter(({ tell }) => tell('any').length > 2))
      .chain((story) => fc.tuple(fc.constant(story), shuffled([...story.tell('any').keys()])));
    const property = fc.asyncProperty(arrivals, fc.infiniteStream(fc.boolean()), async ([story, turns], works) => {
      const id = `shuffled${tellings++}x`;
      const events = story.tell(id);
      for (const turn of turns) {
        await shop.desk.payments.receive(webhookOf(events[turn]));
        if (works.next().value) await shop.desk.payments.work();
      }
      await shop.desk.payments.work();
      await expectEnding(shop, id, story);
    });
    await fc.assert(property, { numRuns: 60 });
  });
});

test('any facts give the same orders in any order, even at the same moments', () => {
  const at = fc.constantFrom(1e12, 1.1e12, 1.2e12);
  const payment = fc.constantFrom('in_1', 'in_2', 'in_3');
  const item = fc.record({ price: fc.constantFrom('basic', 'pro', 'viewer', 'unknown'), quantity: fc.nat(3) });
  const items = fc.array(item, { maxLength: 2 });
  const fact = (kind, members) => fc.record({ kind: fc.constant(kind), at, ...members });
  const against = { id: fc.constantFrom('a', 'b'), payments: fc.tuple(payment) };
  const facts = fc.array(
    fc.oneof(
      { weight: 3, arbitrary: fact('paid', { payment, items, until: at, recurring: fc.constant(true) }) },
      fact('plan', { items, before: items }),
      fact('proration', { items }),
      fact('extension', { payment, until: at }),
      fact('refund', { ...against, whole: fc.boolean() }),
      fact('dispute', { ...against, status: fc.constantFrom('open', 'won', 'lost') }),
      fact('reversal', against),
      fact('ended', {}),
    ),
    { minLength: 2 },
  );
  const offers = {
    basic: { product: 'Studio', edition: 'Basic', seats: 1 },
    pro: { product: 'Studio', edition: 'Pro', seats: 2 },
    viewer: { product: 'Viewer', seats: 1 },
  };
  const ordersOf = (some) => wantedOrders('sub_1', some, (price) => offers[price]);
  let withOrders = 0;
  const tellings = facts.chain((some) => fc.tuple(fc.constant(some), shuffled(some)));
  const property = fc.property(tellings, ([some, again]) => {
    expect(ordersOf(again)).toEqual(ordersOf(some));
    withOrders += Math.sign(ordersOf(some).orders.length);
  });
  fc.assert(property, { numRuns: 2000 });
  expect(withOrders).toBeGreaterThan(500);
});
