import { sql } from 'kysely';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { describeWith } from '../../../test/support/tools.js';
import { Store } from '../src/storage/store.js';
import { issue, product, testDesk, usePostgres } from './support.js';

describeWith('postgresql')('on PostgreSQL', () => {
  const server = usePostgres();

  function storeAt(url) {
    const store = new Store(async () => ({ kind: 'postgresql', url }));
    onTestFinished(() => store.close());
    const valueOf = async (way, text) =>
      Object.values((await store[way](({ db }) => sql.raw(text).execute(db))).rows[0] ?? {})[0];
    return {
      ask: (text) => valueOf('read', text),
      writersLimit: () => valueOf('write', 'show gin_pending_list_limit'),
    };
  }

  test("the search index's pending list is emptied after a write, so that no writer has to", async () => {
    const ledgerUrl = await server.createDatabase();
    const desk = await testDesk({ ledgerUrl });
    await desk.products.save(product);
    const { ask, writersLimit } = storeAt(ledgerUrl);
    await ask('create extension pgstattuple');
    await issue(desk, { order: 'PO-1', volume: true });
    const pending = () => ask("select pending_pages from pgstatginindex('licenses_search')");
    await expect.poll(pending, { timeout: 20_000 }).toBe(0);
    expect(await writersLimit()).toBe('64kB');
    await expect.poll(writersLimit, { timeout: 20_000 }).toBe('1MB');
  });

  test('that list stays short for a role that may not empty it', async () => {
    const url = await server.createDatabase();
    const { ask } = storeAt(url);
    await ask("create role guest login password 'pw'");
    await ask('grant select, insert, update, delete on all tables in schema public to guest');
    const { writersLimit } = storeAt(url.replace(`${server.user}:${server.password}`, 'guest:pw'));
    await writersLimit();
    await sleep(1000);
    expect(await writersLimit()).toBe('64kB');
  });

  test('the licenses are sampled for the planner only when they have grown by half', async () => {
    const { ask } = storeAt(await server.createDatabase());
    const options = await ask("select reloptions from pg_class where oid = 'licenses'::regclass");
    expect(options).toContain('autovacuum_analyze_scale_factor=0.5');
  });
});
