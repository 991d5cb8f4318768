import { expect, test, vi } from 'vitest';
import { describeWith } from '../../../test/support/tools.js';
import { allEntries, usePostgres } from '../../desk/test/support.js';
import { device, idOf, ORDER, sell } from './customers.js';
import { twoInstances } from './instances.js';
import { testShop } from './support.js';

describeWith('postgresql')('on PostgreSQL', () => {
  const postgres = usePostgres();

  test('two instances that race and are killed oversell no seat and lose no license', async () => {
    const { desk, post, crash } = await twoInstances(await postgres.createDatabase());
    const keys = [];
    for (let order = 0; order < 24; order += 1) keys.push(await sell(desk, { order: `PO-${order}`, seats: 2 }));
    const crashes = [];
    const answers = [];
    // Four computers want each order's two seats, and each asks both instances at once.
    for (let start = 0; start < keys.length; start += 8) {
      let answered = 0;
      const calls = keys.slice(start, start + 8).flatMap((productKey) =>
        ['a', 'b', 'c', 'd'].flatMap((name) => {
          const { request } = device(name);
          return [0, 1].map(async (instance) => {
            const { body, tries } = await post(instance, '/v1/activations', { productKey, request });
            if ((answered += 1) === 6 && start > 0) crashes.push(crash(crashes.length));
            answers.push({ computer: productKey + name, tries, ...body });
          });
        }),
      );
      await Promise.all(calls);
      await Promise.all(crashes);
    }
    expect(answers.some(({ tries }) => tries > 1)).toBe(true);
    expect(new Set(answers.map(({ code }) => code))).toEqual(new Set([undefined, 'no-seats']));
    const licensed = answers.filter(({ license }) => license);
    expect(licensed).toHaveLength(keys.length * 4);
    expect(new Set(licensed.map(({ computer, license }) => computer + license)).size).toBe(keys.length * 2);
    const recorded = (await allEntries(desk)).map(({ id }) => id);
    expect(recorded.sort()).toEqual([...new Set(licensed.map(({ license }) => idOf(license)))].sort());
    expect((await desk.orders.list()).map(({ used }) => used)).toEqual(keys.map(() => 2));

    // Six computers race to take over one seat.
    const [productKey] = keys;
    const { computers } = (await post(0, '/v1/portal/order', { productKey })).body;
    const moves = await Promise.all(
      [0, 1, 2, 3, 4, 5].map((index) =>
        post(index, '/v1/activations', { productKey, request: device(`new-${index}`).request, move: computers[0].id }),
      ),
    );
    expect(moves.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409, 409]);
    expect((await post(1, '/v1/portal/order', { productKey })).body.computers).toMatchObject([
      { movesLeft: 3 },
      { movesLeft: 2 },
    ]);
  });

  test('a database that is away gives 503, and the server recovers by itself', async () => {
    const { server, holder, desk } = await testShop({ ledgerUrl: await postgres.createDatabase() });
    const a = device('a');
    await postgres.pause();
    const refused = await server.post('/v1/activations', { productKey: holder.productKey, request: a.request });
    const health = await server.get('/healthz');
    await postgres.resume();
    expect([refused.status, refused.body.code, health.status]).toEqual([503, 'unavailable', 503]);
    expect(refused.headers.get('retry-after')).toBe('30');
    expect(refused.body.message).not.toContain('127.0.0.1');
    expect(server.lines.join('')).toContain('ledger-unreachable');
    expect(server.lines.join('')).not.toContain(postgres.password);
    await vi.waitFor(async () => expect((await server.get('/healthz')).status).toBe(200), 10_000);
    expect(await holder.activate(a)).toHaveProperty('license');
    expect((await desk.orders.find(ORDER)).used).toBe(1);
  });
});
