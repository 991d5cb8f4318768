import { addDays, localDate } from '@keyseal/licensing';
import { expect, test } from 'vitest';
import { issue, machine, onBothDatabases, signing, testDesk, uidOf } from './support.js';

const inDays = (count) => addDays(localDate(new Date()), count);
const codes = ({ notices }) => notices.map(({ code }) => code);
const renew = (desk, { entry }, starts, expires) =>
  desk.issuing.renew({ id: entry.id, expires: inDays(expires), terms: { starts: inDays(starts) } }, signing);
const force = (desk, { entry }, more) =>
  desk.issuing.transfer({ id: entry.id, uid: uidOf('b'), force: true, ...more }, signing);

onBothDatabases((options) => {
  test('a transfer after early renewals works at once, to the end of the last', async () => {
    const desk = await testDesk(await options());
    const [old, next] = [machine('a'), machine('b')];
    const first = await issue(desk, { request: await old.request(), terms: { expires: inDays(30) } });
    const second = await renew(desk, first, 31, 60);
    for (const { text } of [first, second, await renew(desk, second, 61, 90)]) await old.activate(text);
    const order = { receipt: await old.deactivate(), request: await next.request() };
    const moved = await desk.issuing.transfer(order, signing);
    expect(await next.activate(moved.text)).toMatchObject({ reason: 'ok', daysLeft: 90 });
    expect(codes(moved)).toContain('start-moved');
  });

  test('a transfer names the paid licenses that the old computer had besides', async () => {
    const desk = await testDesk(await options());
    const perpetual = await issue(desk);
    await issue(desk, { terms: { expires: inDays(-9) } });
    await issue(desk, { terms: { expires: inDays(9), trial: true } });
    await issue(desk, { uid: uidOf('c') });
    const { notices } = await force(desk, await issue(desk, { terms: { expires: inDays(30) } }));
    expect(notices.find(({ code }) => code === 'left-behind').message).toContain(`had ${perpetual.entry.id}, which`);
    expect(codes(await force(desk, perpetual))).not.toContain('left-behind');
  });

  test('so does a return', async () => {
    const desk = await testDesk(await options());
    const giveBack = async (computer) => {
      await computer.activate((await issue(desk, { request: await computer.request() })).text);
      return desk.issuing.acceptReceipt({ receipt: await computer.deactivate() });
    };
    const { entry } = await issue(desk);
    const message = expect.stringContaining(`had ${entry.id}, which this return does not take back`);
    expect((await giveBack(machine('a'))).notices).toEqual([{ code: 'left-behind', message }]);
    expect((await giveBack(machine('b'))).notices).toEqual([]);
  });
});

test.each([
  ['has expired', { expires: inDays(-9) }, undefined, 31],
  ['is a trial extension', { expires: inDays(30), trial: true }, undefined, 31],
  ['starts later too', { starts: inDays(10), expires: inDays(30) }, undefined, 10],
  ['runs, but the vendor gives a day', { expires: inDays(30) }, { starts: inDays(5) }, 5],
])('a transferred renewal still waits if the license before it %s', async (_, before, terms, starts) => {
  const desk = await testDesk();
  const renewal = await renew(desk, await issue(desk, { terms: before }), 31, 60);
  expect((await force(desk, renewal, { terms })).entry.terms.starts).toBe(inDays(starts));
});

test('an upgrade of a renewal that has not started says that its features wait too', async () => {
  const desk = await testDesk();
  const upgrade = ({ entry }, change) => desk.issuing.upgrade({ id: entry.id, ...change }, signing);
  const fresh = await upgrade(await renew(desk, await issue(desk, { terms: { expires: inDays(30) } }), 31, 60));
  const pro = await upgrade(fresh, { edition: 'Pro' });
  const now = await upgrade(pro, { terms: { starts: '' } });
  expect([fresh, pro, now].map((one) => codes(one).includes('starts-later'))).toEqual([false, true, false]);
  expect((await machine('a').activate(now.text)).license.fields.Export).toBe(true);
});
