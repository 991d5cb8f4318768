import { expect, onTestFinished, test, vi } from 'vitest';
import { signedByStripe, STRIPE_SECRET, stripeEvents } from '../../../test/support/payments/stripe.js';
import { startSmtp } from '../../../test/support/smtp.js';
import { describeWith } from '../../../test/support/tools.js';
import { usePostgres } from '../../desk/test/support.js';
import { twoInstances } from './instances.js';

const [JAN, FEB, MAR] = ['2031-01-10', '2031-02-10', '2031-03-10'];
const SALES_A_ROUND = 8;
const stripe = stripeEvents();

/** Every third subscription has its renewal refunded, and says so first. */
function eventsOf(number) {
  const subscription = `sub_${number}`;
  const bill = (at, until, quantity) =>
    stripe.invoice({
      id: `in_${number}_${at}`,
      at,
      subscription,
      lines: [{ price: 'pro', quantity, from: at, until }],
    });
  const refund = number % 3 === 0 ? [stripe.refund(`in_${number}_${FEB}`, '2031-02-20')] : [];
  return [...refund, ...bill(FEB, MAR, 3), ...bill(JAN, FEB, 1)];
}

describeWith('postgresql')('on PostgreSQL', () => {
  const postgres = usePostgres();

  test('two instances that race and are killed lose no acknowledged event, and queue each key once', async () => {
    const smtp = await startSmtp();
    onTestFinished(smtp.stop);
    const env = { ...smtp.env, KEYSEAL_STRIPE_SECRET: STRIPE_SECRET };
    const { desk, post, crash } = await twoInstances(await postgres.createDatabase(), env);
    await desk.offers.set({ provider: 'stripe', id: 'pro', product: 'Studio', edition: 'Pro' });
    const sales = Array.from({ length: 3 * SALES_A_ROUND }, (_, number) => eventsOf(number));
    const answers = [];
    for (const round of [0, 1, 2]) {
      const events = sales.slice(round * SALES_A_ROUND, (round + 1) * SALES_A_ROUND).flat();
      let answered = 0;
      let crashed;
      // The first round goes to both at once. Later, nothing that was acknowledged is sent again.
      const calls = events.flatMap((event, index) =>
        (round === 0 ? [0, 1] : [index]).map(async (instance) => {
          const { body, signature } = signedByStripe(event);
          answers.push({
            round,
            ...(await post(instance, '/v1/webhooks/stripe', body, { 'stripe-signature': signature })),
          });
          if ((answered += 1) === 12 && round > 0) crashed = round === 1 ? crash(0) : Promise.all([crash(0), crash(1)]);
        }),
      );
      await Promise.all(calls);
      await crashed;
      const stored = answers.filter((answer) => answer.round === 0 && answer.body.outcome === 'stored');
      if (round === 0) expect(stored).toHaveLength(events.length);
    }
    expect(answers.filter(({ status }) => status !== 200)).toEqual([]);
    expect(answers.some(({ tries }) => tries > 1)).toBe(true);
    const idsOf = (events) => events.map(({ id }) => id).sort();
    expect(idsOf(await desk.payments.events({ limit: 1000 }))).toEqual(idsOf(sales.flat()));

    await vi.waitFor(
      async () => {
        for (const number of sales.keys()) {
          const expected = number % 3 === 0 ? { state: 'refunded', expires: FEB } : { state: 'active', expires: MAR };
          expect(await desk.orders.find({ product: 'Studio', order: `sub_${number}` })).toMatchObject({
            ...expected,
            seats: 3,
          });
        }
      },
      { timeout: 60_000, interval: 200 },
    );
    expect((await desk.orders.search({})).orders).toHaveLength(sales.length);
    const mailed = (await desk.mail.list()).entries.flatMap(({ orders }) => orders);
    expect(new Set(mailed).size).toBe(mailed.length);
    expect(mailed).toEqual(expect.arrayContaining([...sales.keys()].filter((n) => n % 3).map((n) => `sub_${n}`)));
  });
});
