import { sql } from 'kysely';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LEADING_TABLES, STAYS_BEHIND, TABLE_RULES } from '../src/archive/tables.js';
import { Store } from '../src/storage/store.js';
import { onBothDatabases } from './support.js';

onBothDatabases((fresh) => {
  test('every table of the schema travels in backups, or is said to stay behind', async () => {
    const { home, ledgerUrl } = await fresh();
    const store = new Store(async () =>
      ledgerUrl ? { kind: 'postgresql', url: ledgerUrl } : { kind: 'sqlite', path: join(home, 'ledger.db') },
    );
    onTestFinished(() => store.close());
    const names = ledgerUrl
      ? sql`select tablename as name from pg_tables where schemaname = current_schema()`
      : sql`select name from pragma_table_list where type = 'table' and name not like 'sqlite%'`;
    const { rows } = await store.read(({ db }) => names.execute(db));
    const listed = [...LEADING_TABLES, ...STAYS_BEHIND, ...Object.keys(TABLE_RULES)];
    expect(rows.map(({ name }) => name).sort()).toEqual(listed.sort());
  });
});
