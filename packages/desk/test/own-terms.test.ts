import { issueLicense, createSigner, signXml } from '@keyseal/licensing/issuing';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { key, onBothDatabases, signing, testDesk, uidOf } from './support.js';

const unmapped = {
  appName: 'Studio',
  licenseClass: 'Own',
  fields: { ExpireDate: { type: 'date' }, Holder: { type: 'string' }, Seats: { type: 'integer', optional: true } },
};
const mapped = {
  ...unmapped,
  qlicense: true,
  fields: {
    ...unmapped.fields,
    ExpireDate: { type: 'date', term: 'expires' },
    Holder: { type: 'string', term: 'customer' },
  },
};

/** Imports a license without the element that Keyseal adds, which is one as QLicense writes it. */
async function importOld(desk, product) {
  const signer = createSigner(key);
  const fields = { ExpireDate: '2080-01-31', Holder: 'Zoe Quimby', Seats: 3 };
  const { text } = await issueLicense({
    product: unmapped,
    signer,
    volume: true,
    fields,
    createdAt: new Date(2019, 2),
  });
  const content = btoa(await signXml(atob(text).replace(/<Keyseal .*<\/Signature>/s, ''), signer));
  const result = await desk.archive.importLicenses({ product, files: [{ name: 'a', content }], unverified: true });
  return { ...result, id: (await desk.ledger.list()).entries[0].id };
}

async function found(desk) {
  const { entries } = await desk.ledger.list({ search: 'quimby', expiresBetween: ['2080-01-01', '2080-02-01'] });
  return entries.map(({ customer, expires }) => [customer, expires]);
}

onBothDatabases((newDesk) => {
  test("a product that does not say has QLicense apps once the ledger holds one of QLicense's licenses", async () => {
    const desk = await testDesk(await newDesk());
    const plain = { ...unmapped, fields: {} };
    const codes = async (product) =>
      (await desk.issuing.issue({ product, volume: true, terms: { expires: '2080-01-01' } }, signing)).notices.map(
        ({ code }) => code,
      );
    expect(await codes(plain)).toEqual([]);
    await importOld(desk, plain);
    expect(await codes(plain)).toEqual(['terms-ignored']);
    const sheet = Buffer.from(`UID,Expires\n${uidOf(1)},2080-01-31`);
    expect(JSON.stringify(await desk.batch.preview({ product: plain, sheet }))).toContain('QLicense apps ignore');
    expect(await codes({ ...plain, qlicense: false })).toEqual([]);
    expect(await codes({ ...plain, appName: 'Other' })).toEqual([]);
  });

  test("an imported license is listed, searched and renewed by its class's own fields", async () => {
    const desk = await testDesk(await newDesk());
    const { id, notes } = await importOld(desk, mapped);
    expect([notes, await found(desk)]).toEqual([undefined, [['Zoe Quimby', '2080-01-31']]]);
    const { entry, text, notices } = await desk.issuing.renew({ id, days: 1 }, signing);
    expect([entry.expires, entry.customer, notices]).toEqual(['2080-02-01', 'Zoe Quimby', []]);
    expect(atob(text)).toContain('<ExpireDate>2080-02-01T23:59:59</ExpireDate>');
  });

  test('licenses that were imported earlier follow when a field comes to stand for a term, and when it stops', async () => {
    const desk = await testDesk(await newDesk());
    expect((await importOld(desk, unmapped)).notes[0]).toContain('ExpireDate looks like an expiry');
    expect(await found(desk)).toEqual([]);
    await desk.products.save(mapped);
    expect(await found(desk)).toEqual([['Zoe Quimby', '2080-01-31']]);
    await expect(desk.products.save(unmapped)).rejects.toThrow(/ExpireDate is no longer enforced/);
    await desk.products.save(unmapped, { force: true });
    expect((await desk.ledger.list({ search: 'quimby' })).entries).toEqual([]);
    await desk.issuing.issue({ product: mapped, volume: true }, signing);
    expect(await found(desk)).toHaveLength(1);
  });
});

test('a backup from before the mapping is restored with it', async () => {
  const [before, after, path] = [await testDesk(), await testDesk(), join(scratchFolder(), 'backup')];
  await importOld(before, unmapped);
  await before.archive.backup(path);
  await after.products.save(mapped);
  await after.archive.restore(path);
  expect(await found(after)).toHaveLength(1);
});

test('a field that is taken out of the product stays in the successor of a QLicense license', async () => {
  const desk = await testDesk();
  const { id } = await importOld(desk, unmapped);
  await desk.products.save({ ...unmapped, fields: {} }, { force: true });
  const { text, notices } = await desk.issuing.renew({ id, expires: '2090-01-01' }, signing);
  expect(atob(text)).toContain('<Seats>3</Seats>');
  expect(notices.map(({ code }) => code)).toEqual(['terms-ignored']);
});

test('an upgrade can unset a field', async () => {
  const desk = await testDesk();
  const { id } = await importOld(desk, mapped);
  await expect(desk.issuing.upgrade({ id, unset: ['Seat'] }, signing)).rejects.toMatchObject({ code: 'unknown-field' });
  expect(atob((await desk.issuing.upgrade({ id, unset: ['Seats'] }, signing)).text)).not.toContain('Seats');
});

test('a sheet is not issued again once its field stands for a term', async () => {
  const desk = await testDesk();
  const order = { sheet: Buffer.from(`UID,ExpireDate\n${uidOf(1)},2080-01-31`), out: scratchFolder() };
  expect((await desk.batch.run({ ...order, product: unmapped }, signing)).issued).toBe(1);
  expect((await desk.batch.run({ ...order, product: mapped }, signing)).issued).toBe(0);
});

test.each([
  [2 ** 31 - 1, true, []],
  [2 ** 31, true, ['large-number']],
  [2 ** 31, false, []],
])('%d seats, with QLicense apps %s, gives the notices %j', async (Seats, qlicense, codes) => {
  const desk = await testDesk();
  const { notices } = await desk.issuing.preview({ product: { ...mapped, qlicense }, volume: true, fields: { Seats } });
  expect(notices.map(({ code }) => code)).toEqual(codes);
});

test('a product that is derived again needs no force where every license reads as before', async () => {
  const desk = await testDesk();
  await importOld(desk, unmapped);
  const fields = {
    ExpireDate: { type: 'datetime', term: 'expires' },
    Holder: { type: 'string', optional: true, term: 'customer' },
    Seats: { type: 'string', optional: true },
  };
  await desk.products.save({ ...mapped, fields });
  expect(await found(desk)).toEqual([['Zoe Quimby', '2080-01-31']]);
  expect((await desk.products.warnings(mapped)).map(({ field }) => field)).toEqual(['ExpireDate', 'Seats']);
});
