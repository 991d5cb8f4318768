import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { BUYER } from '../../../test/support/payments/some.js';
import { stripeEvents } from '../../../test/support/payments/stripe.js';
import { testShop } from './payments-support.js';
import { contentOf } from './support.js';

const bill = (at, until, reason) =>
  stripeEvents().invoice({
    id: `in_${at}`,
    at,
    subscription: 'sub_1',
    reason,
    lines: [{ price: 'pro', quantity: 1, from: at, until }],
  });

test('a subscription goes on for an erased buyer, and neither its events nor a backup bring them back', async () => {
  const { desk, send, order } = await testShop();
  const first = bill('2021-01-10', '2031-02-10', 'subscription_create');
  await send(first);
  await desk.customers.correct(BUYER.email, { email: 'corrected@example.com' });
  expect(JSON.parse(await desk.customers.export(BUYER.email)).payments).toMatchObject([BUYER]);
  const backup = join(scratchFolder(), 'older');
  await desk.archive.backup(backup);
  await desk.customers.erase(BUYER.email);

  await send(first, bill('2031-02-10', '2031-03-10'));
  await desk.archive.restore(backup);
  await desk.payments.work();
  expect(await order('sub_1')).toMatchObject({ expires: '2031-03-10', customer: '', email: '' });
  const left = [BUYER.name, BUYER.email, 'corrected@'].filter((text) =>
    contentOf(desk.home).includes(Buffer.from(text).toString('latin1')),
  );
  expect(left).toEqual([]);
});
