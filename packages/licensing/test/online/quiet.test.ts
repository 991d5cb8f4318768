import { HOUR_MS } from '@keyseal/core';
import { spawnSync } from 'node:child_process';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { NODE_BUNDLE } from '../../../../scripts/build/options.mjs';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { json } from '../../../../test/support/stand-in-server.js';
import { Schedule } from '../../src/online/schedule.js';
import { computer, date, day } from '../activation-support.js';
import { demo, issue, vendor } from '../support.js';
import { connected, KEY } from './support.js';

afterEach(() => void vi.useRealTimers().restoreAllMocks());

describe('the schedule', () => {
  const paid = (expires, more = {}) => ({ reason: 'ok', license: { terms: { expires: date(expires) } }, ...more });

  async function started(standing, answers = () => true) {
    vi.useFakeTimers({ now: day(0) });
    const times = [];
    const schedule = new Schedule(
      async () => (times.push(performance.now()), answers()),
      () => new Date(),
    );
    schedule.observe(standing);
    const hours = (count) => vi.advanceTimersByTimeAsync(count * HOUR_MS);
    await hours(0.01);
    const gaps = () => times.slice(1).map((time, index) => (time - times[index]) / HOUR_MS);
    return { schedule, times, hours, gaps };
  }

  it.each([
    ['far from an expiry', paid(300, { daysLeft: 300 }), 24],
    ['near it', paid(2, { daysLeft: 2 }), 1],
    ['in grace', paid(-2, { reason: 'grace', daysLeft: 9 }), 1],
    ['after it', paid(-2, { reason: 'expired' }), 1],
    ['long after it', paid(-40, { reason: 'expired' }), 24],
  ])('asks at the start, and then at uneven steps: %s', async (_, standing, usual) => {
    const { times, hours, gaps } = await started(standing);
    expect(times).toHaveLength(1);
    await hours(usual * 12);
    expect(new Set(gaps()).size).toBeGreaterThan(2);
    for (const gap of gaps()) expect(Math.abs(gap / usual - 1)).toBeLessThan(0.22);
  });

  it('backs off to two hours, and returns to daily', async () => {
    let up = false;
    const { hours, gaps } = await started(paid(300), () => up);
    await hours(12);
    expect(gaps()[0]).toBeLessThan(0.04);
    expect(gaps().length).toBeLessThan(14);
    expect(Math.abs(gaps().at(-1) - 2)).toBeLessThan(0.42);
    up = true;
    await hours(33);
    expect(gaps().at(-1)).toBeGreaterThan(19);
  });

  it.each([2, -400, 4000])('asks within a minute when sleep or a person moves the clock by %i days', async (days) => {
    const { times, hours } = await started(paid(9000));
    vi.setSystemTime(day(days));
    await hours(0.02);
    expect(times).toHaveLength(2);
    await hours(18);
    expect(times).toHaveLength(2);
  });

  it('asks at once when a license stops working, soon after an unsent receipt, and never after a stop', async () => {
    const { schedule, times, hours } = await started(paid(300));
    schedule.observe(paid(300, { reason: 'clock-rolled-back' }));
    schedule.observe(paid(300, { reason: 'clock-rolled-back' }));
    await hours(0.1);
    expect(times).toHaveLength(2);
    schedule.observe({ reason: 'deactivated' });
    schedule.retrySoon();
    await hours(0.05);
    expect(times).toHaveLength(3);
    schedule.stop();
    await hours(100);
    expect(times).toHaveLength(3);
  });
});

describe('a watched activation', () => {
  it('hears of a renewal by itself', async () => {
    const { server, pc, app, license, successor } = await connected();
    pc.setClock(day(-6));
    await app.activate(await license('one', -40, { terms: { expires: date(-5) } }));
    pc.setClock(day(0));
    server.answer(json(await successor('two', 0, ['one'])));
    const reasons = [];
    onTestFinished(pc.start().watch(({ reason }) => reasons.push(reason)));
    await vi.waitFor(() => expect(reasons).toEqual(['expired', 'ok']), 20_000);
  });

  const withServer = { product: { ...demo, serverUrl: 'https://shop.example' } };
  it.each([
    ["calls a product's server", withServer, true],
    ['never touches the network without a serverUrl', {}, false],
    ['calls nobody without autoRefresh', { ...withServer, autoRefresh: false }, false],
    ['calls nobody before its time', { ...withServer, refreshAfter: new Promise(() => {}) }, false],
  ])('%s', async (_, settings, calls) => {
    const fetch = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('No network in this test.'));
    const connect = vi.spyOn(Socket.prototype, 'connect');
    const app = computer(settings).start();
    await app.activate(await issue({ request: await app.request() }));
    await app.seatRelease();
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
    const stop = app.watch(() => {}, { intervalMs: HOUR_MS });
    for (let hour = 0; hour < 30; hour += 1) {
      await vi.advanceTimersByTimeAsync(HOUR_MS);
      // Gives the files their turn while the timers race ahead.
      await app.check();
    }
    stop();
    if (!settings.product) {
      expect((await app.activate(KEY)).messageId).toBe('is-product-key');
      expect((await app.refresh()).outcome).toBe('not-possible');
      await app.deactivate();
      expect(await app.seatRelease()).toBe('manual');
    }
    expect([fetch.mock.calls.length > 0, connect.mock.calls]).toEqual([calls, []]);
  });

  it('holds no process open', async () => {
    const { server, pc } = await connected();
    const certificates = [vendor.publicKey.export({ type: 'spki', format: 'pem' })];
    const options = { product: { ...demo, serverUrl: server.url }, certificates, dataDir: pc.dataDir, backupDirs: [] };
    const contents = `import { createActivation } from '@keyseal/licensing';
      createActivation(${JSON.stringify(options)}).watch(({ reason }) => console.log(reason));
      setTimeout(() => {}, 4500);`;
    const outfile = join(scratchFolder(), 'app.cjs');
    buildSync({ ...NODE_BUNDLE, stdin: { contents, resolveDir: import.meta.dirname }, outfile });
    const { status, stdout } = spawnSync(process.execPath, [outfile], { timeout: 25_000, encoding: 'utf8' });
    expect([status, stdout]).toEqual([0, 'not-activated\n']);
  });
});
