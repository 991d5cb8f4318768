import { addDays, localDate } from '@keyseal/licensing';
import { expect, test } from 'vitest';
import { onBothDatabases, product } from '../../desk/test/support.js';
import { app, device, idOf, ORDER } from './customers.js';
import { testShop } from './support.js';

const inDays = (days) => addDays(localDate(new Date()), days);
const expiring = (days) => ({ valid: true, license: { terms: { expires: inDays(days) } } });
const UNCHANGED = { outcome: 'unchanged', result: { valid: true } };

onBothDatabases((place) => {
  test('renewals, downgrades, refunds and a won dispute arrive', async () => {
    const { desk, server, holder, licenses, used } = await testShop(await place(), { terms: { expires: inDays(5) } });
    const a = app(server, 'a');
    await a.activate(holder.productKey);
    expect(await a.refresh()).toMatchObject(UNCHANGED);
    await desk.orders.set({ ...ORDER, terms: { expires: inDays(35) } });
    expect(await a.refresh()).toMatchObject({ outcome: 'changed', result: expiring(35) });
    await desk.orders.set({ ...ORDER, edition: 'Basic' });
    await a.refresh();
    expect([await a.has('Export'), await a.has('Print')]).toEqual([false, true]);
    expect(await a.refresh()).toMatchObject(UNCHANGED);
    expect(await licenses()).toBe(3);

    await desk.orders.refund(ORDER);
    expect((await a.refresh()).result).toMatchObject({ valid: false, messageId: 'refunded' });
    await desk.orders.set({ ...ORDER, state: 'active', seats: 0 });
    expect((await a.refresh()).result.valid).toBe(false);
    await desk.orders.set({ ...ORDER, seats: 1 });
    expect((await a.refresh()).result).toMatchObject(expiring(35));
    expect(await used()).toBe(1);

    // What was paid for before the end still arrives.
    await desk.orders.set({ ...ORDER, terms: { expires: inDays(65) }, state: 'ended' });
    expect((await a.refresh()).result).toMatchObject(expiring(65));
    expect(await a.refresh()).toMatchObject(UNCHANGED);
  });

  test('two accounts on one computer keep their secrets through renewals, with one signature each', async () => {
    const { desk, server, holder, licenses, used } = await testShop(await place(), { terms: { expires: inDays(5) } });
    await desk.secrets.set({ product: product.appName, feature: 'Export', secret: 'sesame' });
    const accounts = [app(server, 'a'), app(server, 'a')];
    for (const account of [...accounts, ...accounts]) await account.activate(holder.productKey);
    expect(await licenses()).toBe(2);
    for (const [round, days] of [5, 35, 65].entries()) {
      await desk.orders.set({ ...ORDER, terms: { expires: inDays(days) } });
      accounts.reverse();
      for (const account of accounts) expect((await account.refresh()).result).toMatchObject(expiring(days));
      for (const account of accounts) expect(await account.refresh()).toMatchObject(UNCHANGED);
      for (const account of accounts) expect(await account.secret('Export')).toBe('sesame');
      expect(await licenses()).toBe(2 + round * 2);
    }
    await desk.orders.refund(ORDER);
    for (const account of accounts) expect((await account.refresh()).result.valid).toBe(false);
    await desk.orders.set({ ...ORDER, state: 'active' });
    for (const { result } of await Promise.all(accounts.map((each) => each.refresh()))) expect(result.valid).toBe(true);
    for (const account of accounts) expect(await account.secret('Export')).toBe('sesame');
    expect([await licenses(), await used()]).toEqual([8, 1]);
    expect((await holder.order()).computers).toMatchObject([{ movesLeft: 3 }]);
  });

  test('a computer that lost its seat hears so, and one that only changed a part does not', async () => {
    const { desk, server, holder } = await testShop(await place());
    const a = app(server, 'a');
    await a.activate(holder.productKey);
    await holder.activate(device('a', { diskSerial: 'second' }));
    expect((await a.refresh()).result.valid).toBe(true);
    const other = app(server, 'a', { diskSerial: 'second', boardSerial: 'second', systemUuid: 'second' });
    await other.activate(holder.productKey);
    await holder.activate(device('a', { diskSerial: 'third', boardSerial: 'second', systemUuid: 'second' }));
    expect((await a.refresh()).result).toMatchObject({ valid: false, messageId: 'seat-released' });
    expect((await other.refresh()).result.valid).toBe(true);

    await desk.selfService.resetMoves(ORDER);
    await holder.release((await holder.order()).computers[0].id);
    expect((await other.refresh()).result).toMatchObject({ valid: false, messageId: 'seat-released' });
    const { license } = await a.activate(holder.productKey);
    await desk.issuing.revoke({ id: license.id });
    expect((await a.refresh()).result).toMatchObject({ valid: false, messageId: 'revoked' });
  });

  test('a refresh needs the device, signs a time on demand, and withdraws nothing that the ledger does not know', async () => {
    const { server, holder } = await testShop(await place());
    const [a, stranger] = [device('a'), device('a')];
    const { license } = await holder.activate(a);
    const refresh = async (call) => (await server.post('/v1/refreshes', call)).body;
    expect(await refresh(a.refreshOf(license))).toEqual({});
    expect(await refresh(a.refreshOf(license, { nonce: 'n'.repeat(16) }))).toEqual({ time: expect.any(String) });
    expect(await refresh(stranger.refreshOf(license))).toMatchObject({ code: 'bad-proof' });
    expect(await refresh({ ...a.refreshOf(license), nonce: 'n'.repeat(16) })).toMatchObject({ code: 'bad-proof' });
    expect(await refresh({ ...a.refreshOf(license), licenseId: '\0' })).toMatchObject({ code: 'unknown-license' });

    const restored = await testShop(await place());
    let { url } = server;
    const b = app(server, 'a', {}, { fetch: (to, init) => fetch(to.replace(server.url, url), init) });
    await b.activate(holder.productKey);
    url = restored.server.url;
    expect((await b.refresh()).result.valid).toBe(true);
    const { body } = await restored.server.post('/v1/refreshes', a.refreshOf(license));
    expect(body).toEqual({ code: 'unknown-license', message: expect.any(String) });
  });

  test('a receipt frees its seat once, also before its renewal has arrived, and never a later activation', async () => {
    const { desk, server, holder, used } = await testShop(await place(), { terms: { expires: inDays(5) } });
    const deactivate = async (receipt) => (await server.post('/v1/deactivations', { receipt })).body;
    const a = device('a');
    const { license } = await holder.activate(a);
    await desk.orders.renew({ ...ORDER, expires: inDays(35) });
    expect(await deactivate(device('a').receiptOf(license))).toMatchObject({ code: 'receipt-unproven' });
    expect(await used()).toBe(1);
    const receipt = a.receiptOf(license);
    expect([await deactivate(receipt), await deactivate(receipt), await used()]).toEqual([{}, {}, 0]);
    const again = await holder.activate(a);
    expect(idOf(again.license)).not.toBe(idOf(license));
    expect([await deactivate(receipt), await used()]).toEqual([{ seatInUse: true }, 1]);

    // This receipt is late: another account has activated since. Its own account can still come back.
    const late = a.receiptOf(again.license, new Date(Date.now() - 1));
    await holder.activate(device('a'));
    expect([await deactivate(late), await used()]).toEqual([{ seatInUse: true }, 1]);
    const third = await holder.activate(a);
    expect(idOf(third.license)).not.toBe(idOf(again.license));
    await holder.activate(device('a'));
    expect([await deactivate(a.receiptOf(third.license, new Date(Date.now() + 1))), await used()]).toEqual([{}, 0]);

    const b = app(server, 'b');
    await b.activate(holder.productKey);
    expect([await deactivate(receipt), await used()]).toEqual([{}, 1]);
    await b.deactivate();
    expect([await b.seatRelease(), await used()]).toEqual(['freed', 0]);
    expect(await b.activate(holder.productKey)).toMatchObject(expiring(35));
  });

  test('a license from before a won dispute does not take back a seat that was released since', async () => {
    const { desk, server, holder, used } = await testShop(await place());
    const a = device('a');
    const { license } = await holder.activate(a);
    await desk.orders.refund(ORDER);
    await desk.orders.set({ ...ORDER, state: 'active' });
    await holder.release(idOf((await holder.activate(a)).license));
    const { body } = await server.post('/v1/refreshes', a.refreshOf(license));
    expect([Object.keys(body), await used()]).toEqual([['withdrawal'], 0]);
  });

  test("an erased customer's computer keeps its seat and its renewals", async () => {
    const change = { customer: 'Ada', email: 'ada@example.com', terms: { expires: inDays(5) } };
    const { desk, server, holder, used } = await testShop(await place(), change);
    const a = app(server, 'a');
    await a.activate(holder.productKey);
    await desk.customers.erase('ada@example.com');
    expect((await a.refresh()).result.valid).toBe(true);
    expect(await holder.license((await holder.order()).computers[0].id)).toHaveProperty('license');
    await desk.orders.set({ ...ORDER, terms: { expires: inDays(35) } });
    expect((await a.refresh()).result).toMatchObject(expiring(35));
    expect(await a.refresh()).toMatchObject(UNCHANGED);
    expect(await app(server, 'a').activate(holder.productKey)).toMatchObject(expiring(35));
    expect(await used()).toBe(1);
  });

  test("the portal gives a seat's renewal to a computer with no network, and signs it once", async () => {
    const { desk, server, holder, licenses } = await testShop(await place(), { terms: { expires: inDays(5) } });
    const a = app(server, 'a');
    await a.activate((await holder.activate({ request: await a.request() })).license);
    await desk.orders.set({ ...ORDER, terms: { expires: inDays(35) } });
    const [{ id }] = (await holder.order()).computers;
    const [first, second] = await Promise.all([holder.license(id), holder.license(id)]);
    expect(second).toEqual(first);
    expect(await a.activate(first.license)).toMatchObject(expiring(35));
    expect(await licenses()).toBe(2);
  });
});
