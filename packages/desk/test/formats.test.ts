// The fixtures were written by version 1. Every later version must open them as they are.
import { Kysely, PostgresDialect } from 'kysely';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import pg from 'pg';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';
import { createVersion1 } from '../src/storage/migrations.js';
import { sqliteDriver } from '../src/storage/sqlite-drivers.js';
import { allEntries, onBothDatabases, testDesk, usePostgres, verify } from './support.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const BACKUP = join(FIXTURES, 'desk-v1.backup');

function homeOfVersion1() {
  const home = scratchFolder();
  cpSync(join(FIXTURES, 'home-v1'), home, { recursive: true });
  return home;
}

async function expectVersion1(desk) {
  const [entry] = await allEntries(desk, { search: 'muller 山田', state: 'active' });
  expect(entry).toMatchObject({
    customer: 'Müller 山田',
    expires: '2099-01-02',
    origin: 'renewed',
    fields: { Export: true },
  });
  expect(await desk.orders.list()).toMatchObject([{ order: 'PO-1', seats: 5, used: 2 }]);
  expect(await desk.revocations.status('Studio')).toMatchObject({ revoked: 1, latest: { number: 1 } });
  expect(await desk.settings.get()).toEqual({ idleLockMinutes: 5, expiringDays: 30 });
  const sheet = readFileSync(join(FIXTURES, 'orders-v1.csv'));
  expect(await desk.batch.preview({ product: 'Studio', sheet })).toMatchObject({ toIssue: 0, alreadyIssued: 2 });

  await desk.keyring.unlock('fixture');
  const { text } = await desk.issuing.upgrade({ id: entry.id, unsealedSecrets: true });
  const { bytes } = await desk.keyring.exportCertificate(entry.thumbprint);
  const { license } = await verify(text, { certificates: [bytes] });
  expect(atob(license.secrets.Export.content)).toBe('fixture secret');
}

test('a data folder of version 1 opens', async () => expectVersion1(await testDesk({ home: homeOfVersion1() })));

describeWith('postgresql')('a team', () => {
  const server = usePostgres();

  test('its ledger of version 1 opens', async () => {
    const [home, ledgerUrl] = [homeOfVersion1(), await server.createDatabase()];
    const file = (await sqliteDriver())(join(home, 'ledger.db'));
    const team = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: ledgerUrl }) }) });
    await team.transaction().execute(async (db) => {
      await createVersion1({ db, kind: 'postgresql' });
      for (const table of ['licenses', 'license_texts', 'events', 'orders', 'revocation_lists']) {
        const rows = file.prepare(`select * from ${table}`).all([]);
        await db.insertInto(table).values(rows).execute();
      }
    });
    file.close();
    await team.destroy();
    await expectVersion1(await testDesk({ home, ledgerUrl }));
  });
});

onBothDatabases((newDesk) => {
  test('a backup of version 1 restores', async () => {
    const desk = await testDesk(await newDesk());
    await desk.archive.restore(BACKUP);
    await expectVersion1(desk);
  });
});

test('a newer ledger, keyring, settings file or backup is refused', async () => {
  const home = homeOfVersion1();
  const newer = (bytes) => bytes.toString().replace(/"version": ?1/, '"version":99');
  for (const name of ['keyring.json', 'settings.json'])
    writeFileSync(join(home, name), newer(readFileSync(join(home, name))));
  writeFileSync(join(home, 'newer.backup'), gzipSync(newer(gunzipSync(readFileSync(BACKUP)))));
  const database = (await sqliteDriver())(join(home, 'ledger.db'));
  database.exec('update ledger_version set version = 99');
  database.close();
  const desk = await testDesk({ home });
  const restore = async () => (await testDesk()).archive.restore(join(home, 'newer.backup'));
  for (const attempt of [() => desk.ledger.list(), () => desk.keyring.status(), () => desk.settings.get(), restore]) {
    await expect(attempt()).rejects.toMatchObject({ code: 'newer-format' });
  }
});

test('a damaged ledger is named, and left as it is', async () => {
  const home = scratchFolder();
  writeFileSync(join(home, 'ledger.db'), 'not a database'.repeat(100));
  await expect((await testDesk({ home })).ledger.list()).rejects.toMatchObject({ code: 'ledger-damaged' });
  expect(readFileSync(join(home, 'ledger.db'), 'utf8')).toBe('not a database'.repeat(100));
});
