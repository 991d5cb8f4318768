import { parse } from 'csv-parse/sync';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';
import {
  allEntries,
  contentOf,
  issue,
  keyPem,
  onBothDatabases,
  product,
  sheetOf,
  signing,
  testDesk,
  usePostgres,
  verify,
} from './support.js';

async function fill(desk) {
  await desk.orders.set({ product: 'Studio', order: 'PO-1', seats: 5 });
  await desk.batch.run({ product, sheet: sheetOf(2, 'PO-1'), out: scratchFolder() }, signing);
  const { entry } = await issue(desk, { terms: { customer: 'Müller 山田', expires: '2099-01-01' } });
  const { id } = (await desk.issuing.renew({ id: entry.id, days: 1 }, signing)).entry;
  await desk.issuing.revoke({ id, reason: 'Refund' });
  await desk.revocations.publish({ product }, signing);
}

async function everything(desk) {
  const entries = await allEntries(desk);
  return {
    pages: await Promise.all(entries.map(({ id }) => desk.ledger.show(id))),
    found: await allEntries(desk, { search: 'muller 山' }),
    orders: await desk.orders.list(),
    lists: await desk.revocations.status('Studio'),
    toIssue: (await desk.batch.preview({ product, sheet: sheetOf(2, 'PO-1') })).toIssue,
  };
}

onBothDatabases((newDesk) => {
  test('one backup file brings back the ledger, products and keys, and never undoes later work', async () => {
    const desk = await testDesk(await newDesk());
    await desk.keyring.importKey({ file: Buffer.from(keyPem), password: 'secret', products: ['Studio'] });
    await fill(desk);
    const file = join(scratchFolder(), 'desk.backup');
    expect(await desk.archive.backup(file)).toEqual({ licenses: 4 });

    const restored = await testDesk(await newDesk());
    expect(await restored.archive.restore(file)).toEqual({ added: 4, alreadyKnown: 0, products: 1 });
    expect(await everything(restored)).toEqual(await everything(desk));
    await restored.keyring.unlock('secret');
    expect((await verify((await restored.issuing.issue({ product: 'Studio', volume: true })).text)).valid).toBe(true);
    await restored.issuing.revoke({ id: (await allEntries(restored)).at(-1).id });
    const later = await everything(restored);
    expect(await restored.archive.restore(file)).toEqual({ added: 0, alreadyKnown: 4, products: 0 });
    expect(await everything(restored)).toEqual(later);
  });

  test('a damaged backup changes nothing', async () => {
    const desk = await testDesk(await newDesk());
    await fill(desk);
    const file = join(scratchFolder(), 'desk.backup');
    await desk.archive.backup(file);
    const whole = readFileSync(file);
    const target = await testDesk(await newDesk());
    const flipped = whole.map((byte, index) => (index === whole.length - 6 ? byte ^ 1 : byte));
    for (const bytes of [whole.subarray(0, -20), flipped, gzipSync(gunzipSync(whole).subarray(0, -13)), 'text', '']) {
      writeFileSync(file, bytes);
      await expect(target.archive.restore(file)).rejects.toMatchObject({ code: 'bad-backup' });
    }
    await expect(target.archive.restore(`${file}.gone`)).rejects.toMatchObject({ code: 'file-missing' });
    expect([await allEntries(target), await target.products.list()]).toEqual([[], []]);
  });

  test('the CSV export has the fields, and no formula', async () => {
    const desk = await testDesk(await newDesk());
    await issue(desk, { terms: { customer: '=HYPERLINK("x")' }, fields: { Note: 'a,"b"\nc', Seats: -5 } });
    await issue(desk, { terms: { customer: 'Other' } });
    const path = join(scratchFolder(), 'ledger.csv');
    expect(await desk.archive.exportCsv({ path, search: 'hyperlink' })).toEqual({ licenses: 1 });
    const rows = parse(readFileSync(path), { columns: true, bom: true });
    expect(rows).toMatchObject([{ Customer: `'=HYPERLINK("x")`, Note: 'a,"b"\nc', Seats: '-5', Export: 'false' }]);
  });
});

test("a backup's keyring never replaces another one", async () => {
  const [desk, other] = [await testDesk(), await testDesk()];
  await desk.keyring.importKey({ file: Buffer.from(keyPem), password: 'one' });
  await other.keyring.setPassword('two');
  const file = join(scratchFolder(), 'desk.backup');
  await desk.archive.backup(file);
  const { keyringSetAside } = await other.archive.restore(file);
  expect(readFileSync(keyringSetAside)).toEqual(readFileSync(join(desk.home, 'keyring.json')));
  expect(await other.keyring.status()).toMatchObject({ state: 'unlocked', keys: [] });
});

test('a restore names the active key and the secret that it does not take over', async () => {
  const [desk, colleague] = [await testDesk(), await testDesk()];
  const file = join(scratchFolder(), 'desk.backup');
  const share = async (secret) => {
    await desk.secrets.set({ product: 'Studio', feature: 'Export', secret });
    await desk.archive.backup(file);
    return (await colleague.archive.restore(file)).differences;
  };
  await desk.products.save(product);
  await desk.keyring.importKey({ file: Buffer.from(keyPem), password: 'one', products: ['Studio'] });
  expect(await share('old')).toBeUndefined();
  const { thumbprint } = await desk.keyring.createKey({ name: 'Next', algorithm: 'ecdsa-p256', products: ['Studio'] });
  expect(await share('new')).toEqual([
    expect.stringContaining(thumbprint),
    expect.stringContaining('secret of Export'),
  ]);
});

describeWith('postgresql')('a team', () => {
  const server = usePostgres();

  test('two ledgers move into one database, and an open desk follows', async () => {
    const url = await server.createDatabase();
    const [desk, colleague] = [await testDesk(), await testDesk()];
    const window = await testDesk({ home: desk.home });
    await fill(desk);
    const before = await everything(window);
    const moved = await desk.archive.move(url);
    expect(moved).toMatchObject({ added: 4, ledger: { kind: 'postgresql', source: 'settings' } });
    expect(JSON.stringify(moved) + contentOf(desk.home)).not.toContain(server.password);
    expect(await everything(await testDesk({ ledgerUrl: url }))).toEqual(before);
    await expect(desk.archive.move(url.replace('postgres:', 'postgresql:'))).rejects.toMatchObject({
      code: 'same-ledger',
    });

    await fill(colleague);
    expect(await colleague.archive.move(url)).toMatchObject({ added: 4 });
    expect(await allEntries(window)).toHaveLength(8);
    expect(await window.revocations.status('Studio')).toMatchObject({ revoked: 4, unpublished: 2 });
    await window.settings.setLedgerUrl(undefined);
    expect(await everything(window)).toEqual(before);
  });

  test('while the database is down the rest of the desk works, and afterwards the ledger does again', async () => {
    const ledgerUrl = await server.createDatabase();
    const early = await testDesk({ ledgerUrl });
    await issue(early);
    await server.pause();
    const late = await testDesk({ ledgerUrl });
    const backup = join(scratchFolder(), 'desk.backup');
    try {
      await late.products.save(product);
      expect((await late.keyring.status()).state).toBe('new');
      for (const attempt of [() => issue(early), () => issue(late), () => late.archive.backup(backup)]) {
        const error = await attempt().catch((failure) => failure);
        expect(error).toMatchObject({
          code: 'ledger-unreachable',
          message: expect.stringContaining(`127.0.0.1:${server.port}`),
        });
        expect(error.message).not.toContain(server.password);
      }
    } finally {
      await server.resume();
    }
    for (const desk of [early, late]) await issue(desk);
    expect([(await allEntries(late)).length, existsSync(backup)]).toEqual([3, false]);
  });

  test('a URL that does not work is not kept, and its password is never shown', async () => {
    const desk = await testDesk();
    const at = `127.0.0.1:${server.port}/postgres`;
    for (const [url, code] of [
      [`postgres://keyseal:hunter2@${at}`, 'ledger-refused'],
      [`postgres://keyseal@${at}?password=hunter2`, 'ledger-refused'],
      [`postgres://keyseal:12/hunter2@${at}`, 'bad-ledger-url'],
      [`mysql://keyseal:hunter2@${at}`, 'bad-ledger-url'],
    ]) {
      await expect(desk.settings.setLedgerUrl(url)).rejects.toMatchObject({
        code,
        message: expect.not.stringContaining('hunter2'),
      });
    }
    expect((await desk.settings.ledger()).kind).toBe('sqlite');
  });
});
