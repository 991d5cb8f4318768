import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sqliteDriver } from '../src/storage/sqlite-drivers.js';
import { issue, testDesk } from './support.js';

test('a range of expiries gives the same page whether it matches few licenses or too many to sort', async () => {
  const desk = await testDesk();
  await issue(desk, { terms: { expires: '2090-01-01' } });
  const database = (await sqliteDriver())(join(desk.home, 'ledger.db'));
  database.exec(`with recursive copies(n) as (select 2 union all select n + 1 from copies where n < 21000)
    insert into licenses select n, 'id' || n, product, uid, '', '', created_at,
      case n when 21000 then '2095-01-01' when 20999 then null else '2091-01-01' end,
      state, origin, 0, 'id' || n, null, details, search, customer_key from copies, licenses where seq = 1`);
  database.close();
  const page = async (...expiresBetween) =>
    (await desk.ledger.list({ state: 'active', expiresBetween, limit: 2 })).entries.map(({ id }) => id);
  expect(await page('2091-01-01', '2091-01-01')).toEqual(['id20998', 'id20997']);
  expect(await page('2092-01-01', '2099-01-01')).toEqual(['id21000']);
});
