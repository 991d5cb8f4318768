import { issueWithdrawal, createSigner, newProductKey } from '@keyseal/licensing/issuing';
import { createTestVendor } from '@keyseal/testing';
import { join } from 'node:path';
import { FAULTS, json, redirect, refusal, startStandIn } from '../../test/support/stand-in-server.js';
import { enterLicense, features } from '../support/activation.js';
import { expect, product, test as base } from './fixtures.js';
import { plainApp } from './plain-app.js';

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  standIn: async ({}, use) => {
    const started = [];
    await use(async () => started[started.push(await startStandIn()) - 1]);
    await Promise.all(started.map((server) => server.stop()));
  },
});

const withdrawal = (vendor, order) => issueWithdrawal({ product, signer: createSigner(vendor.key), ...order });
const inMain = ({ app }, method, ...input) =>
  app.evaluate((_, [name, values]) => globalThis.licensing[name](...values), [method, input]);

test('no fault of the server delays the window or costs the license', async ({ launch, vendor, scratch, standIn }) => {
  test.slow();
  const server = await standIn();
  const settings = { product: { ...product, serverUrl: server.url }, serverTimeoutMs: 1500 };
  const folder = await plainApp(join(scratch, 'app'), vendor.certificate, {}, { settings });
  const first = await launch({ folder });
  const request = await inMain(first, 'request');
  const old = await vendor.issue({ request, id: 'old' });
  const paid = await vendor.issue({ request, id: 'paid', fields: features(1) });
  const stranger = await createTestVendor({ product });
  const faults = {
    ...FAULTS,
    "another key's signature": json({
      license: (await stranger.issue({ request })).text,
      withdrawal: await withdrawal(stranger, { reason: 'refunded', ids: ['paid'] }),
    }),
    'a replayed answer': json({
      license: old.text,
      withdrawal: await withdrawal(vendor, { reason: 'refunded', ids: ['old'] }),
    }),
  };

  await test.step('a key is activated through a redirect', async () => {
    const answer = json({ license: paid.text });
    server.answer((response, { path }) => (path === '/moved' ? answer : redirect(308, '/moved'))(response));
    expect(await inMain(first, 'activate', newProductKey())).toMatchObject({ reason: 'ok' });
    await first.close();
  });

  await test.step('an app that is slow to open its window calls only after that', async () => {
    const slow = await plainApp(join(scratch, 'slow'), vendor.certificate, {}, { settings, delayMs: 5000 });
    server.answer(FAULTS.hanging);
    server.calls.length = 0;
    const running = await launch({ folder: slow, home: first.home });
    await expect(running.page.locator('body')).toHaveText('Feature 1: true');
    await expect.poll(() => server.calls.length).toBe(1);
    const loadedAt = await running.page.evaluate(
      () => performance.timeOrigin + performance.timing.loadEventEnd - performance.timing.navigationStart,
    );
    expect(server.calls[0].at).toBeGreaterThan(loadedAt);
    await running.close();
  });

  await server.stop();
  const running = await launch({ folder, home: first.home });
  const licensed = { result: { reason: 'ok', license: { id: 'paid' } } };
  await test.step('the server is down', async () => {
    await expect(running.page.locator('body')).toHaveText('Feature 1: true');
    expect(await inMain(running, 'refresh')).toMatchObject({ ...licensed, outcome: 'unreachable' });
    await server.resume();
  });
  for (const [name, fault] of Object.entries(faults)) {
    await test.step(name, async () => {
      server.answer(fault);
      server.calls.length = 0;
      const outcome = name === 'a replayed answer' ? 'unchanged' : 'unreachable';
      expect(await inMain(running, 'refresh')).toMatchObject({ ...licensed, outcome });
      expect(server.calls).not.toEqual([]);
    });
  }
  await running.close();

  await test.step("it starts licensed after all that, and the vendor's own withdrawal arrives by itself", async () => {
    server.answer(json({ withdrawal: await withdrawal(vendor, { reason: 'refunded', ids: ['paid'] }) }));
    const last = await launch({ folder, home: first.home });
    await expect(last.page.locator('body')).toHaveText('Feature 1: true');
    await expect.poll(async () => (await inMain(last, 'check')).messageId).toBe('refunded');
  });
});

test("calls go through the proxy, without the app's cookies", async ({ launch, vendor, scratch, standIn }) => {
  const [server, proxy] = [await standIn(), await standIn()];
  const settings = { product: { ...product, serverUrl: server.url } };
  const running = await launch({
    folder: await plainApp(join(scratch, 'app'), vendor.certificate, {}, { settings }),
    args: [`--proxy-server=${proxy.url}`, '--proxy-bypass-list=<-loopback>'],
  });
  await running.app.evaluate(
    ({ session }, url) => session.defaultSession.cookies.set({ url, name: 'login', value: 'private' }),
    server.url,
  );
  proxy.answer(refusal('unknown-key'));
  const refused = await enterLicense(running.page, newProductKey());
  expect(refused).toMatchObject({ reason: 'not-activated', messageId: 'unknown-key' });
  expect(JSON.stringify(refused)).not.toContain('555');
  proxy.answer(json({ license: (await vendor.issue({ request: await inMain(running, 'request') })).text }));
  const key = newProductKey();
  expect(await running.page.evaluate((text) => keyseal.activate(text), key)).toMatchObject({ reason: 'ok' });
  const call = proxy.calls.findLast(({ path }) => path === `${server.url}/v1/activations`);
  expect([call.body.productKey, call.headers.cookie]).toEqual([key, undefined]);
  expect(server.calls).toEqual([]);
});
