import { addDays, addLength, localDate } from '@keyseal/licensing';
import { newProductKey } from '@keyseal/licensing/issuing';
import { afterEach, expect, test, vi } from 'vitest';
import { key, onBothDatabases, product, testDesk, verify } from '../../desk/test/support.js';
import { app, device, hardwareOf, holderOf, idOf, ORDER, sell } from './customers.js';
import { sellingDesk, testServer, testShop } from './support.js';

const inDays = (days) => addDays(localDate(new Date()), days);
const codesOf = (answers) => answers.map(({ code }) => code ?? 'license');
afterEach(() => vi.useRealTimers());

onBothDatabases((place) => {
  test('a key gives what the order says, a retry the same license, and the issuer sees it at once', async () => {
    const where = await place();
    const { desk, holder, licenses } = await testShop(where, { seats: 2, customer: 'Acme', length: { days: 30 } });
    const issuer = await testDesk(where);
    expect(await holder.order()).toMatchObject({ state: 'active', days: 30, seats: 2, used: 0, computers: [] });
    const [a, b] = [device('a'), device('b')];
    const first = await holder.activate(a, { name: ' Front\u202E\n desk\0 ' });
    expect(await verify(first.license, { hardware: hardwareOf('a') })).toMatchObject({
      valid: true,
      license: { fields: { Export: true, Seats: 5 }, terms: { customer: 'Acme', expires: inDays(30) } },
    });
    expect(await issuer.orders.show(ORDER)).toMatchObject({ expires: inDays(30), machines: [{ name: 'Front desk' }] });
    const mail = `Thank you!\n> Your key: ${holder.productKey.toLowerCase().replaceAll('-', ' ')}.`;
    expect(await holder.activate(a, { productKey: mail })).toEqual(first);
    expect(await licenses()).toBe(1);

    await holder.activate(b);
    expect(await holder.activate(device('c'))).toMatchObject({
      code: 'no-seats',
      movesLeft: 3,
      computers: [{ name: 'Front desk', uid: a.uid }, { uid: b.uid }],
    });
    expect(await holder.activate(device('a', {}, 'Sibling'))).toMatchObject({ code: 'wrong-product' });
    expect(await holder.activate(a, { productKey: newProductKey() })).toMatchObject({ code: 'unknown-key' });
    expect(await holder.activate({ request: a.uid })).toMatchObject({ code: 'not-a-request' });
    await desk.orders.key({ ...ORDER, rotate: true });
    expect(await holder.activate(a)).toMatchObject({ code: 'unknown-key' });
  });

  test('asking again names a computer that has no name, and renames none', async () => {
    const { holder } = await testShop(await place());
    const a = device('a');
    const first = await holder.activate(a, { name: '' });
    for (const name of ['Workshop', 'DESKTOP-1']) expect(await holder.activate(a, { name })).toEqual(first);
    expect((await holder.order()).computers).toMatchObject([{ name: 'Workshop' }]);
  });

  test('racing computers share the seats, and a double click takes one', async () => {
    const { desk, server, holder, licenses } = await testShop(await place(), { seats: 3, length: { years: 1 } });
    const answers = await Promise.all(Array.from({ length: 10 }, (_, index) => holder.activate(device(index))));
    expect(codesOf(answers).sort()).toEqual([...Array(3).fill('license'), ...Array(7).fill('no-seats')]);
    const other = holderOf(server, await sell(desk, { order: 'PO-2', seats: 3 }));
    const computer = device('x');
    const clicks = await Promise.all(Array.from({ length: 6 }, () => other.activate(computer)));
    expect(new Set(clicks.map(({ license }) => idOf(license))).size).toBe(1);
    expect(await licenses()).toBe(4);
  });

  test('calls for several orders at once each get their own seats, names and terms', async () => {
    const desk = await sellingDesk(await place());
    const server = await testServer({ desk });
    const orders = [{ seats: 1, length: { years: 1 } }, { seats: 2, length: { days: 7 } }, { seats: 30 }];
    const holders = [];
    for (const [index, change] of orders.entries())
      holders.push(holderOf(server, await sell(desk, { ...change, order: `PO-${index}` })));
    const crowd = Array.from({ length: 27 }, (_, index) => device(index));
    const activateAll = () =>
      Promise.all(
        holders.flatMap((holder, order) =>
          crowd.slice(0, [1, 2, 27][order]).map((computer) => holder.activate(computer, { name: `of ${order}` })),
        ),
      );
    const first = (await activateAll()).map(({ license }) => idOf(license));
    expect((await activateAll()).map(({ license }) => idOf(license))).toEqual(first);
    const views = await Promise.all(holders.map((holder) => holder.order()));
    const today = localDate(new Date());
    expect(
      views.map(({ used, expires, computers }) => [used, expires, new Set(computers.map(({ name }) => name))]),
    ).toEqual([
      [1, addLength(today, { years: 1 }), new Set(['of 0'])],
      [2, addLength(today, { days: 7 }), new Set(['of 1'])],
      [27, undefined, new Set(['of 2'])],
    ]);
  });

  test('a seat cannot be walked from computer to computer, by changing, dropping or adding a group', async () => {
    const { desk, holder, used } = await testShop(await place());
    const board = { boardSerial: 'second', systemUuid: 'second' };
    const steps = [{}, { diskSerial: undefined }, { diskSerial: 'second' }, { diskSerial: 'second', ...board }];
    for (const parts of steps) expect(await holder.activate(device('a', parts))).toHaveProperty('license');
    const last = device('a', { ...steps[3], volumeSerial: 'second', machineId: 'second' });
    const nextMoveAt = expect.stringContaining(new Date(Date.now() + 365 * 86_400_000).toISOString().slice(0, 7));
    expect(await holder.activate(last)).toMatchObject({ code: 'too-many-moves', nextMoveAt });
    expect(await used()).toBe(1);

    // The data folder is gone, and the computer is the same.
    expect(await holder.activate(device('a', steps[3]))).toHaveProperty('license');
    await desk.orders.set({ ...ORDER, seats: 2 });
    expect(await holder.activate(last)).toHaveProperty('license');
    // Both seats match it now, and it finds its own.
    expect(await holder.activate(device('a', steps[3]))).toHaveProperty('license');
    expect((await holder.order()).computers.map(({ movesLeft }) => movesLeft)).toEqual([0, 3]);
  });

  test('releases are capped through any number of computers, until a year has passed or the vendor resets them', async () => {
    const { desk, server, holder } = await testShop(await place());
    const seat = async () => (await holder.order()).computers[0];
    await holder.activate(device('a'));
    const { id } = await seat();
    expect(await holder.release(id)).toMatchObject({ used: 0, computers: [] });
    expect(await holder.release(id)).toMatchObject({ used: 0 });
    await holder.activate(device('b'));
    expect(await seat()).toMatchObject({ movesLeft: 2 });
    const c = device('c');
    const { license } = await holder.activate(c, { move: (await seat()).id });
    expect(await seat()).toMatchObject({ uid: c.uid, movesLeft: 1 });
    // A receipt is no move, and resets nothing.
    await server.post('/v1/deactivations', { receipt: c.receiptOf(license) });
    await holder.activate(device('d'));
    await holder.activate(device('e'), { move: (await seat()).id });
    expect(await holder.release((await seat()).id)).toMatchObject({ code: 'too-many-moves' });
    expect(await holder.activate(device('f'), { move: (await seat()).id })).toMatchObject({ code: 'too-many-moves' });
    expect(await holder.activate(device('f'))).toMatchObject({ code: 'no-seats', movesLeft: 0 });

    await desk.orders.freeSeat({ id: (await seat()).id });
    expect(await holder.activate(device('f'))).toHaveProperty('license');
    expect(await seat()).toMatchObject({ movesLeft: 0 });
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 366 * 86_400_000 });
    expect(await seat()).toMatchObject({ movesLeft: 3 });
    vi.useRealTimers();
    expect(await desk.selfService.resetMoves(ORDER)).toBe(3);
    expect(await seat()).toMatchObject({ movesLeft: 3 });
  });

  test('each seat has moves of its own, as many as the server allows', async () => {
    const { holder } = await testShop(await place(), { seats: 2 }, { movesPerYear: 1 });
    const released = [];
    for (const name of ['a', 'b', 'c']) {
      await holder.activate(device(name));
      released.push((await holder.release((await holder.order()).computers[0].id)).code);
    }
    expect(released).toEqual([undefined, undefined, 'too-many-moves']);
  });

  test('a license that the vendor made for a UID is the seat of that computer, and the model for the next', async () => {
    const { desk, server } = await testShop(await place());
    const old = { ...ORDER, order: 'PO-0' };
    const a = device('a');
    await desk.issuing.issue({ ...old, uid: a.uid, fields: { Print: true } });
    await desk.orders.set({ ...old, seats: 1 });
    const holder = holderOf(server, await desk.orders.key(old));
    const printing = { valid: true, license: { fields: { Print: true } } };
    expect(await app(server, 'a').activate(holder.productKey)).toMatchObject(printing);
    const { computers } = await holder.order();
    expect(computers).toMatchObject([{ uid: a.uid, name: 'a', movesLeft: 3 }]);
    await holder.release(computers[0].id);
    expect(await app(server, 'b').activate(holder.productKey)).toMatchObject(printing);
  });

  test("an order with no edition gives a second computer today's terms, and not those of the first", async () => {
    const change = { edition: undefined, seats: 2, terms: { expires: inDays(9), graceDays: 3 } };
    const { desk, server, holder } = await testShop(await place(), change);
    const a = app(server, 'a');
    await a.activate(holder.productKey);
    await desk.orders.set({ ...ORDER, terms: { expires: '' } });
    expect((await app(server, 'b').activate(holder.productKey)).license.terms).toEqual({});
    expect((await a.refresh()).result.license.terms).toEqual({});
  });

  test('a seat that the vendor revoked cannot be had back by the key', async () => {
    const { desk, server, holder, used } = await testShop(await place());
    const a = device('a');
    const { license } = await holder.activate(a);
    const id = idOf(license);
    await desk.issuing.revoke({ id });
    const answers = [
      await holder.activate(a),
      await holder.activate(device('a', { diskSerial: 'new' })),
      await holder.release(id),
      (await server.post('/v1/deactivations', { receipt: a.receiptOf(license) })).body,
      await holder.activate(device('b'), { move: id }),
      await holder.license(id),
    ];
    expect(codesOf(answers)).toEqual([...Array(4).fill('seat-revoked'), 'no-seats', 'unknown-computer']);
    expect(await used()).toBe(1);
  });

  test('an ended, refunded or expired order says so', async () => {
    const { desk, holder } = await testShop(await place(), { seats: 2, terms: { expires: inDays(9) } });
    const [a, b] = [device('a'), device('b')];
    const first = await holder.activate(a);
    await desk.orders.end(ORDER);
    expect(await holder.activate(b)).toMatchObject({ code: 'order-ended', state: 'ended' });
    expect(await holder.release(idOf(first.license))).toMatchObject({ code: 'order-ended' });
    expect(await holder.activate(a)).toEqual(first);

    await desk.orders.set({ ...ORDER, state: 'active', terms: { expires: inDays(-5), graceDays: 10 } });
    expect(await holder.activate(a)).toHaveProperty('license');
    await desk.orders.set({ ...ORDER, terms: { graceDays: 0 } });
    const expired = { code: 'order-ended', state: 'expired' };
    for (const answer of [holder.activate(a), holder.activate(b), holder.license(idOf(first.license))]) {
      expect(await answer).toMatchObject(expired);
    }
    await desk.orders.set({ ...ORDER, seats: 1 });
    expect(await holder.activate(b)).toMatchObject(expired);
    expect(await holder.order()).toMatchObject({ state: 'expired', used: 1 });
    await desk.orders.refund(ORDER);
    expect(await holder.activate(a)).toMatchObject({ code: 'order-ended', state: 'refunded' });
  });

  test('one key shows and changes nothing of another order', async () => {
    const { desk, server, holder } = await testShop(await place(), { customer: 'Acme', email: 'it@acme.example' });
    const theirs = idOf((await holder.activate(device('a'), { name: 'Vault' })).license);
    await desk.products.save({ ...product, appName: 'Sibling' });
    await desk.keyring.addKey(key, { products: ['Sibling'] });
    const strangers = [{ order: 'PO-2', email: 'it@acme.example' }, { product: 'Sibling' }];
    for (const change of strangers) {
      const stranger = holderOf(server, await sell(desk, change));
      await stranger.activate(device('b', {}, change.product));
      const answers = [
        await stranger.name(theirs, 'Mine'),
        await stranger.release(theirs),
        await stranger.license(theirs),
        await stranger.activate(device('c', {}, change.product), { move: theirs }),
      ];
      expect(codesOf(answers)).toEqual([...Array(3).fill('unknown-computer'), 'no-seats']);
      expect(answers[1]).toEqual(await stranger.release('none\0'));
      expect(JSON.stringify([answers, await stranger.order()])).not.toMatch(
        new RegExp(`${theirs}|Vault|acme|PO-`, 'i'),
      );
    }
    expect(await holder.name(theirs, 'Safe')).toMatchObject({
      computers: [{ id: theirs, name: 'Safe', movesLeft: 3 }],
    });
  });
});
