import { verifyRevocationList } from '@keyseal/licensing';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';
import {
  allEntries,
  issue,
  key,
  keyPem,
  onBothDatabases,
  product,
  signing,
  testDesk,
  uidOf,
  usePostgres,
} from './support.js';

const PO1 = { product: 'Studio', order: 'PO-1' };
const richer = { ...product, editions: { ...product.editions, Pro: { Export: true, Print: true, Seats: 5 } } };

async function backupOf(desk) {
  const file = join(scratchFolder(), 'desk.backup');
  await desk.archive.backup(file);
  return file;
}

const idsOn = ({ text }) => verifyRevocationList(text, { product, certificates: [key.publicKey] }).ids;

onBothDatabases((newDesk) => {
  test('a later edition is taken and named; an earlier or a rival one is only named', async () => {
    const [desk, other] = [await testDesk(), await testDesk(await newDesk())];
    await desk.products.save(product);
    const early = await backupOf(desk);
    await other.archive.restore(early);
    await desk.products.save(richer);
    const late = await backupOf(desk);
    expect((await other.archive.previewRestore(late)).comesBack).toEqual([
      "The backup's later version of Studio. The edition Pro is Export to PDF + Seats 5 here, and Export to PDF + Print + Seats 5 in the backup.",
    ]);
    expect(await other.products.get('Studio')).toEqual(product);
    await other.archive.restore(late);
    expect((await other.archive.restore(early)).differences).toEqual([expect.stringContaining('an earlier version')]);
    expect([await other.products.get('Studio'), await other.products.copies()]).toEqual([richer, []]);

    await desk.products.save({ ...richer, displayName: 'Theirs' });
    await other.products.save({ ...richer, displayName: 'Ours' });
    expect((await other.archive.restore(await backupOf(desk))).differences).toEqual([
      expect.stringContaining('set aside for you to choose. The name is Ours here, and Theirs in the backup.'),
    ]);
    expect(await other.products.copies()).toMatchObject([{ product: { displayName: 'Theirs' } }]);
  });

  test('a removed product, key, secret and mapping are said to come back', async () => {
    const desk = await testDesk(await newDesk());
    await desk.products.save(product);
    await desk.keyring.importKey({ file: Buffer.from(keyPem), password: '' });
    await desk.secrets.set({ product: 'Studio', feature: 'Export', secret: 'hush-hush' });
    const sheet = `Box,Customer\n${uidOf('a')},Ann`;
    await desk.batch.preview({ product, sheet, mapping: { Box: 'UID' } });
    const file = await backupOf(desk);
    await desk.secrets.remove({ product: 'Studio', feature: 'Export' });
    await desk.keyring.remove(key.thumbprint);
    await desk.products.remove('Studio');
    rmSync(join(desk.home, 'columns.json'));
    const preview = await desk.archive.previewRestore(file);
    expect(preview.comesBack).toEqual([
      'The product Studio, which was removed here.',
      `The key ${key.thumbprint}.`,
      expect.stringContaining('The secret of Export to PDF in Studio'),
      'The column mapping of Studio for your own sheets.',
    ]);
    let report;
    await desk.archive.restore(file, { onReport: (told) => (report = told) });
    expect(report).toEqual(preview);
    expect(await desk.batch.preview({ product: 'Studio', sheet })).toMatchObject({ toIssue: 1 });
  });

  test('an old backup undoes no refund, new product key or corrected number, and a later one brings them', async () => {
    const [desk, other] = [await testDesk(await newDesk()), await testDesk(await newDesk())];
    await desk.orders.set({ ...PO1, product, seats: 2 });
    await issue(desk, { order: 'PO-1' });
    const oldKey = await desk.orders.key(PO1);
    const early = await backupOf(desk);
    await other.archive.restore(early);
    await issue(other, { order: 'PO-1', uid: uidOf('b') });

    const newKey = await desk.orders.key({ ...PO1, rotate: true });
    await desk.orders.rename({ ...PO1, to: 'PO-7' });
    const PO7 = { ...PO1, order: 'PO-7' };
    await desk.archive.restore(await backupOf(other));
    expect(await desk.orders.find(PO7)).toMatchObject({ used: 2 });
    await desk.orders.refund(PO7);
    const { differences } = await desk.archive.previewRestore(early);
    expect(differences).toContain(
      '1 order changed here since: PO-7 of Studio (number PO-7 here, PO-1 in the backup; state refunded here, active in the backup; another product key).',
    );
    expect(String(differences)).not.toContain(oldKey);
    await desk.archive.restore(early);
    await other.archive.restore(await backupOf(desk));
    for (const { orders } of [desk, other]) {
      expect((await orders.search()).orders).toMatchObject([{ order: 'PO-7', state: 'refunded', used: 0 }]);
      expect(await orders.key(PO7)).toBe(newKey);
    }
    expect(await allEntries(other, { search: 'po-7', state: 'revoked' })).toHaveLength(2);
  });

  test('seats that were sold twice are named', async () => {
    const [desk, other] = [await testDesk(await newDesk()), await testDesk()];
    await desk.orders.set({ ...PO1, product, seats: 1 });
    await other.archive.restore(await backupOf(desk));
    await issue(desk, { order: 'PO-1' });
    await issue(other, { order: 'PO-1', uid: uidOf('b') });
    let warnings;
    await desk.archive.restore(await backupOf(other), { onReport: (report) => ({ warnings } = report) });
    expect(warnings[0]).toContain('PO-1 (2 of 1)');
  });

  test('a restored desk publishes no list until it has the last one, and then revokes all that this did', async () => {
    const [lost, desk] = [await testDesk(), await testDesk(await newDesk())];
    const known = (await issue(lost)).entry.id;
    const first = await lost.revocations.publish({ product }, signing);
    const file = await backupOf(lost);
    const unknown = (await issue(lost)).entry.id;
    for (const id of [known, unknown]) await lost.issuing.revoke({ id });
    const last = await lost.revocations.publish({ product }, signing);
    await lost.archive.restore(file);
    expect(await lost.revocations.restoredFrom('Studio')).toBeUndefined();

    await desk.archive.restore(file);
    const publish = (options) => desk.revocations.publish({ product, ...options }, signing);
    for (const options of [{}, { number: 9 }])
      await expect(publish(options)).rejects.toMatchObject({ code: 'last-list-needed' });
    const stranger = await testDesk();
    await stranger.keyring.createKey({ name: 'X', password: '', algorithm: 'ecdsa-p256', products: ['Studio'] });
    const forged = await stranger.revocations.publish({ product, number: 5 });
    await expect(desk.revocations.takeIn({ product, list: forged.text })).rejects.toThrow('cannot be used');
    expect(await desk.revocations.takeIn({ product, list: last.text })).toEqual({ number: 2, added: 2 });
    await expect(desk.revocations.takeIn({ product, list: first.text })).rejects.toMatchObject({ code: 'old-list' });
    expect((await desk.ledger.show(known)).entry.state).toBe('revoked');
    const next = await publish({ skipExpired: true });
    expect([next.number, idsOn(next)]).toEqual([3, [known, unknown].sort()]);
    expect(await desk.revocations.status('Studio')).toMatchObject({ revoked: 2, unpublished: 0 });

    const again = await testDesk();
    await again.archive.restore(await backupOf(desk));
    await again.revocations.confirmNoneSince('Studio');
    expect(idsOn(await again.revocations.publish({ product }, signing))).toEqual(idsOn(next));
  });
});

describeWith('postgresql')("a team's backup", () => {
  const server = usePostgres();

  test('is known as a private copy on an embedded ledger, until that desk connects', async () => {
    const ledgerUrl = await server.createDatabase();
    const [desk, laptop, second] = [await testDesk({ ledgerUrl }), await testDesk(), await testDesk()];
    await issue(desk);
    const file = await backupOf(desk);
    const teamLedger = (await desk.settings.ledger()).location;
    expect(await desk.archive.previewRestore(file)).toMatchObject({ warnings: [], differences: [], comesBack: [] });
    expect((await laptop.archive.previewRestore(file)).warnings[0]).toContain(teamLedger);
    expect(await laptop.settings.ledger()).not.toHaveProperty('copyOf');
    expect(await laptop.archive.restore(file)).toMatchObject({ teamLedger });
    expect(await laptop.settings.ledger()).toMatchObject({ kind: 'sqlite', copyOf: teamLedger });
    expect(await second.archive.restore(await backupOf(laptop))).toMatchObject({ teamLedger });
    expect(await laptop.settings.setLedgerUrl(ledgerUrl)).not.toHaveProperty('copyOf');
    expect(await laptop.revocations.restoredFrom('Studio')).toBeUndefined();
  });
});
