import { addDays, addLength, localDate } from '@keyseal/licensing';
import { expect, test, vi } from 'vitest';
import {
  allEntries,
  hardwareOf,
  issue,
  key,
  onBothDatabases,
  product as plain,
  signing,
  testDesk,
  uidOf,
  verify,
} from './support.js';

const product = { ...plain, editionTerms: { Pro: { years: 1 } } };
const today = localDate(new Date());
const inDays = (days) => addDays(today, days);
const codes = (list) => list.map(({ code }) => code);

async function sell(desk, name, order) {
  return (await issue(desk, { product, uid: uidOf(name), ...order })).entry.id;
}
const soon = (customer, days = 10) => ({ edition: 'Pro', terms: { customer, expires: inDays(days) } });
const expiries = async (desk) =>
  Object.fromEntries((await allEntries(desk, { state: 'active' })).map(({ uid, expires }) => [uid, expires]));

onBothDatabases((newDesk) => {
  test('seats renew through their order, others singly, and a second run adds nothing', async () => {
    const desk = await testDesk(await newDesk());
    await desk.orders.set({ product, order: 'PO-1', seats: 3, edition: 'Pro', terms: { expires: inDays(5) } });
    const seats = [];
    for (const name of 'abc') seats.push(await sell(desk, name, { order: 'PO-1' }));
    const ids = [seats[0], seats[1], await sell(desk, 'd', soon('Dora')), await sell(desk, 'e', soon('Eve', -40))];
    expect(await desk.renewals.plan({ ids })).toEqual({ licenses: 4, orders: 1, otherSeats: 1, skipped: [] });

    const [onProgress, opened] = [vi.fn(), vi.fn(async () => key)];
    const outcome = await desk.renewals.run({ ids }, { key: opened, onProgress });
    expect(outcome).toMatchObject({ skipped: [], failed: [], left: 0 });
    expect(outcome.renewed).toHaveLength(5);
    expect(opened).toHaveBeenCalledOnce();
    expect(onProgress.mock.calls.map(([{ done }]) => done)).toEqual([2, 3, 4]);
    const yearAfter = (days) => addLength(inDays(days), { years: 1 });
    const after = Object.fromEntries([5, 5, 5, 10, 0].map((days, index) => [uidOf('abcde'[index]), yearAfter(days)]));
    expect(await expiries(desk)).toEqual(after);
    expect(await desk.orders.find({ product: 'Studio', order: 'PO-1' })).toMatchObject({
      expires: yearAfter(5),
      used: 3,
    });
    const { text } = await desk.issuing.resend(outcome.renewed.at(-1));
    expect((await verify(text, { hardware: hardwareOf('e') })).license).toMatchObject({ fields: { Export: true } });

    expect(codes((await desk.renewals.run({ ids }, signing)).skipped)).toEqual(Array(4).fill('license-replaced'));
    const found = await desk.ledger.ids({ state: 'active' });
    expect(codes((await desk.renewals.run({ ids: found }, signing)).skipped)).toEqual(Array(5).fill('just-renewed'));
    expect(await expiries(desk)).toEqual(after);
    expect((await desk.renewals.run({ ids: found, again: true }, signing)).renewed).toHaveLength(5);
  });

  test('two desks at once renew each license once', async () => {
    const options = await newDesk();
    const desks = [await testDesk(options), await testDesk(options)];
    const ids = [await sell(desks[0], 'a', { ...soon('Ada'), order: 'PO-1' }), await sell(desks[0], 'b', soon('Bob'))];
    const outcomes = await Promise.all(desks.map((desk) => desk.renewals.run({ ids, length: { months: 1 } }, signing)));
    expect(outcomes.flatMap(({ failed }) => failed)).toEqual([]);
    expect(outcomes.flatMap(({ renewed }) => renewed)).toHaveLength(2);
    expect(Object.values(await expiries(desks[0]))).toEqual(Array(2).fill(addLength(inDays(10), { months: 1 })));
  });

  test('it says what it leaves and what fails, and goes on', async () => {
    const desk = await testDesk(await newDesk());
    const other = { ...product, appName: 'Viewer' };
    const ids = [
      await sell(desk, 'a', { terms: { customer: 'For ever' } }),
      await sell(desk, 'b', { terms: { trial: true, expires: inDays(3) } }),
      await sell(desk, 'c', { ...soon('Cancelled'), order: 'PO-2' }),
      await sell(desk, 'd', { ...soon('Basic'), edition: 'Basic' }),
      await sell(desk, 'e', { ...soon('Keyless'), product: other }),
      await sell(desk, 'f', { edition: 'Pro', terms: { expires: '', updatesUntil: inDays(2) } }),
      'no-such-id',
    ];
    await desk.orders.end({ product: 'Studio', order: 'PO-2' });
    await desk.keyring.createKey({
      name: 'Acme',
      password: 'a long password',
      algorithm: 'ecdsa-p256',
      products: ['Studio'],
    });
    await desk.keyring.lock();
    await expect(desk.renewals.run({ ids })).rejects.toMatchObject({ code: 'keyring-locked' });
    await desk.keyring.unlock('a long password');

    const { renewed, skipped, failed } = await desk.renewals.run({ ids });
    expect(codes(skipped)).toEqual(['no-expiry', 'trial', 'order-ended', 'no-term', 'unknown-license']);
    expect(failed).toMatchObject([{ id: ids[4], customer: 'Keyless', code: 'no-active-key' }]);
    const { terms } = (await desk.ledger.show(renewed[0])).entry;
    expect(terms).toEqual({ updatesUntil: addLength(inDays(2), { years: 1 }) });
    for (const wrong of [{ expires: '0028-01-01' }, { expires: inDays(-1) }, { length: { years: 0 } }]) {
      await expect(desk.renewals.run({ ids, ...wrong })).rejects.toMatchObject({
        code: expect.stringMatching(/^bad-/),
      });
    }
  });

  test('a cancelled run keeps what it did, and the next does the rest', async () => {
    const desk = await testDesk(await newDesk());
    const ids = [];
    for (const name of 'abc') ids.push(await sell(desk, name, soon(name, name === 'c' ? 500 : 10)));
    const stop = new AbortController();
    const renewal = { ids, expires: inDays(100) };
    const first = await desk.renewals.run(renewal, { ...signing, signal: stop.signal, onProgress: () => stop.abort() });
    expect(first).toMatchObject({ renewed: [expect.any(String)], left: 1, skipped: [{ code: 'long-enough' }] });
    await desk.renewals.run(renewal, signing);
    expect(Object.values(await expiries(desk)).sort()).toEqual([inDays(100), inDays(100), inDays(500)]);
  });
});
