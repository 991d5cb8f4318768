// The fixtures were written by version 2. Every later version must open them as they are.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';
import { onBothDatabases, testDesk, usePostgres, verify } from './support.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const BACKUP = join(FIXTURES, 'desk-v2.backup');
const PO1 = { product: 'Studio', order: 'PO-1' };

function homeOfVersion2() {
  const home = scratchFolder();
  cpSync(join(FIXTURES, 'home-v2'), home, { recursive: true });
  return home;
}

function tablesIn(backup) {
  const lines = gunzipSync(readFileSync(backup)).toString().trim().split('\n').slice(1, -1);
  const tables = {};
  for (const { table, rows } of lines.map((line) => JSON.parse(line))) (tables[table] ??= []).push(...rows);
  return tables;
}

/** Every row of the fixture is in the desk's next backup, apart from the tables that are named. */
async function expectEveryRow(desk, ...changed) {
  const file = join(scratchFolder(), 'again.backup');
  await desk.archive.backup(file);
  const now = tablesIn(file);
  const then = Object.entries(tablesIn(BACKUP));
  expect(then.length).toBeGreaterThan(20);
  for (const [table, rows] of then.filter(([name]) => !changed.includes(name)))
    expect(now[table], table).toEqual(expect.arrayContaining(rows.map((row) => expect.objectContaining(row))));
}

async function expectVersion2(desk) {
  const { machines, ...order } = await desk.orders.show(PO1);
  expect(order).toMatchObject({ customer: 'Müller 山田', edition: 'Pro', seats: 5, used: 2, expires: '2099-01-01' });
  expect(await desk.products.copies()).toMatchObject([{ product: { displayName: 'Studio Next' } }]);
  expect(await desk.revocations.status('Studio')).toMatchObject({ revoked: 2, latest: { number: 2 } });
  const sheet = readFileSync(join(FIXTURES, 'orders-v2.csv'));
  const preview = await desk.batch.preview({ product: 'Studio', sheet });
  expect(preview).toMatchObject({ toIssue: 0, alreadyIssued: 1, orders: { existing: 1 } });

  await desk.keyring.unlock('fixture');
  const { text, entry } = await desk.issuing.upgrade({ id: machines[0].license.id, unsealedSecrets: true });
  const { bytes } = await desk.keyring.exportCertificate(entry.thumbprint);
  const { license } = await verify(text, { certificates: [bytes] });
  expect(atob(license.secrets.Export.content)).toBe('fixture secret');
}

test('a data folder of version 2 opens', async () => {
  const desk = await testDesk({ home: homeOfVersion2() });
  await expectEveryRow(desk);
  await expectVersion2(desk);
});

onBothDatabases((newDesk) => {
  test('a backup of version 2 restores, and holds back the mail that was waiting', async () => {
    const desk = await testDesk(await newDesk());
    let report;
    await desk.archive.restore(BACKUP, { onReport: (told) => (report = told) });
    await expectEveryRow(desk, 'mails', 'revocation_doubts');
    expect((await desk.mail.list()).entries.map(({ state }) => state)).toEqual(
      tablesIn(BACKUP).mails.map(() => 'failed'),
    );
    expect(report.warnings.join()).toContain('held in the outbox');
    await expectVersion2(desk);
  });
});

describeWith('postgresql')('on PostgreSQL', () => {
  const server = usePostgres();

  test('the move carries every table', async () => {
    const desk = await testDesk({ home: homeOfVersion2() });
    await desk.archive.move(await server.createDatabase());
    await expectEveryRow(desk);
    await expectVersion2(desk);
  });
});
