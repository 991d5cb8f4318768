import { addDays, localDate } from '@keyseal/licensing';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { onBothDatabases } from '../../desk/test/support.js';
import { app, device, ORDER, sell } from './customers.js';
import { sellingDesk, testServer, testShop } from './support.js';

const DAY = 86_400_000;
const inDays = (days) => addDays(localDate(new Date()), days);
const until = (days) => ({ terms: { expires: inDays(days) } });
const expiring = (days) => ({ valid: true, license: until(days) });

onBothDatabases((place) => {
  test('renewals reach a computer whose newest licenses a restore has lost', async () => {
    const { desk, server, holder } = await testShop(await place(), until(5));
    let { url } = server;
    const a = app(server, 'a', {}, { fetch: (to, init) => fetch(to.replace(server.url, url), init) });
    await a.activate(holder.productKey);
    const backup = join(scratchFolder(), 'backup');
    await desk.archive.backup(backup);
    for (const days of [10, 15, 20, 25, 35]) {
      await desk.orders.set({ ...ORDER, ...until(days) });
      await a.refresh();
    }

    const restored = await sellingDesk(await place());
    await restored.archive.restore(backup);
    ({ url } = await testServer({ desk: restored }));
    expect(await a.refresh()).toMatchObject({ outcome: 'unchanged', result: expiring(35) });
    await restored.orders.set({ ...ORDER, ...until(20) });
    expect((await a.refresh()).result).toMatchObject(expiring(35));
    await restored.orders.set({ ...ORDER, ...until(65) });
    expect(await a.refresh()).toMatchObject({ outcome: 'changed', result: expiring(65) });
    expect((await restored.orders.find(ORDER)).used).toBe(1);
  });

  test("what was signed while the server's clock was ahead is signed again", async () => {
    const { desk, server, holder, licenses, used } = await testShop(await place(), { seats: 3, ...until(5) });
    const [began, ticks] = [Date.now(), performance.now()];
    const clock = () => new Date(began + performance.now() - ticks);
    const [renewed, fresh] = ['a', 'b'].map((name) => app(server, name, {}, { clock }));
    const offline = device('c');
    await renewed.activate(holder.productKey);
    await desk.orders.set({ ...ORDER, ...until(400) });
    const paid = expiring(400);

    vi.useFakeTimers({ toFake: ['Date'], now: began + 30 * DAY, shouldAdvanceTime: true });
    onTestFinished(() => vi.useRealTimers());
    await renewed.refresh();
    expect(await fresh.activate(holder.productKey)).toMatchObject({ reason: 'clock-rolled-back' });
    const early = await holder.activate(offline);
    vi.useRealTimers();

    expect((await renewed.refresh()).result).toMatchObject(paid);
    expect(await fresh.activate(holder.productKey)).toMatchObject(paid);
    const { id } = (await holder.order()).computers.at(-1);
    expect((await holder.license(id)).license).not.toBe(early.license);
    const signed = await licenses();
    await Promise.all([renewed.refresh(), fresh.activate(holder.productKey), holder.license(id)]);
    expect([await licenses(), await used()]).toEqual([signed, 3]);
  });

  test("an ended order's paid time moves with a deactivation, to one computer", async () => {
    const { desk, server, holder, used } = await testShop(await place(), { seats: 3, ...until(30) });
    const a = app(server, 'a');
    await a.activate(holder.productKey);
    await desk.orders.end(ORDER);
    await a.deactivate();
    expect(await a.activate(holder.productKey)).toMatchObject(expiring(30));
    await a.deactivate();
    expect(await holder.order()).toMatchObject({ state: 'ended', computers: [], paidTimeLeft: true });

    const others = ['b', 'c', 'd'].map((name) => app(server, name));
    const results = await Promise.all(others.map((other) => other.activate(holder.productKey)));
    expect(results.map(({ messageId }) => messageId).sort()).toEqual(['ok', 'order-ended', 'order-ended']);
    const winner = others[results.findIndex(({ valid }) => valid)];
    expect(await winner.refresh()).toMatchObject({ outcome: 'unchanged', result: expiring(30) });
    expect(await used()).toBe(1);

    await winner.deactivate();
    await desk.orders.set({ ...ORDER, ...until(-5) });
    expect(await a.activate(holder.productKey)).toMatchObject({ messageId: 'order-ended' });
    expect(await holder.order()).not.toHaveProperty('paidTimeLeft');
  });
});

test("a customer whose clock is ahead is told the computer's date, and not just to renew", async () => {
  const desk = await sellingDesk();
  const key = await sell(desk, until(30));
  const a = app(await testServer({ desk }), 'a', {}, { clock: () => new Date(Date.now() + 400 * DAY) });
  expect(await a.activate(key)).toMatchObject({
    reason: 'expired',
    messageId: 'expired-after-leap',
    messageValues: { today: inDays(400), expires: inDays(30) },
  });
});

test('a product without a key that is added while the server runs is named in the log, once', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  const { desk, lines } = await testServer();
  await desk.products.save({ appName: 'Viewer', licenseClass: 'ViewerLicense', fields: {} });
  const checks = vi.spyOn(desk.selfService, 'keyless');
  await vi.waitFor(async () => {
    await vi.advanceTimersByTimeAsync(60_000);
    expect(checks.mock.calls.length).toBeGreaterThan(2);
  }, 30_000);
  expect(lines.filter((line) => line.includes('no active key'))).toEqual([expect.stringContaining('Viewer')]);
});
