import { addDays, localDate, verifyRevocationList } from '@keyseal/licensing';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { startSmtp } from '../../../test/support/smtp.js';
import { HOLDINGS } from '../src/customers/holdings.js';
import { sqliteDriver } from '../src/storage/sqlite-drivers.js';
import {
  allEntries,
  contentOf,
  issue,
  key,
  licenseFiles,
  onBothDatabases,
  product,
  signing,
  testDesk,
  uidOf,
  verify,
} from './support.js';

const expires = addDays(localDate(new Date()), 20);
const ADA = { customer: 'Ada Quixwell', email: 'ada@zyxmail.example' };
const ORDER = { product: 'Studio', order: 'PO-1' };
/** Each is a part of something personal that `sellToAda` records. */
const PERSONAL = /quixwell|zyxmail|wobblestreet|vexnote|jinxreason/i;

async function sellToAda(desk) {
  await desk.orders.set({
    ...ORDER,
    product,
    ...ADA,
    seats: 3,
    edition: 'Pro',
    fields: { Note: 'Wobblestreet 1' },
    terms: { expires },
  });
  const seats = [];
  for (const name of 'ab') seats.push((await issue(desk, { order: 'PO-1', uid: uidOf(name) })).entry);
  const named = (await issue(desk, { order: 'Ada Quixwell 2', uid: uidOf('c'), terms: { ...ADA, expires } })).entry;
  await issue(desk, { uid: uidOf('z'), terms: { customer: 'Bob Stays', email: 'bob@example.com' } });
  await desk.issuing.revoke({ id: seats[1].id, reason: 'Jinxreason' });
  await desk.customers.addNote(ADA.email, 'Vexnote');
  await desk.mail.queueLicenses([seats[0].id], { draft: true });
  return { seats, named };
}

/** SQLite's files as they are, with their free pages and log; PostgreSQL's rows. */
function everythingIn({ home, ledgerUrl }) {
  return ledgerUrl ? execFileSync('pg_dump', [ledgerUrl], { encoding: 'utf8' }) : contentOf(home);
}

onBothDatabases((newDesk) => {
  test('a customer gathers orders, computers and notes, and is found by any of them', async () => {
    const desk = await testDesk(await newDesk());
    const { seats } = await sellToAda(desk);
    await desk.orders.set({ product, order: 'PO-2', customer: 'Zoë Müller' });
    await issue(desk, { uid: uidOf('n') });
    const ada = { key: ADA.email, name: ADA.customer, email: ADA.email, orderCount: 2, licenseCount: 3 };
    const first = await desk.customers.list({ limit: 2 });
    expect(first.customers).toMatchObject([ada, { name: 'Bob Stays' }]);
    expect(await desk.customers.list({ after: first.next })).toMatchObject({
      customers: [{ name: 'Zoë Müller', orderCount: 1, licenseCount: 0 }],
    });
    const found = async (search) => (await desk.customers.list({ search })).customers.map(({ name }) => name);
    expect([await found('zoe muller'), await found(seats[0].uid), await found('%')]).toEqual([
      ['Zoë Müller'],
      [ADA.customer],
      [],
    ]);

    const page = await desk.customers.show(' ADA@zyxmail.example');
    expect(page).toMatchObject({ ...ada, notes: [{ text: 'Vexnote' }], related: [] });
    expect(page.orders.map(({ order }) => order)).toEqual(['Ada Quixwell 2', 'PO-1']);
    expect(page.computers.map(({ license }) => license.uid)).toEqual([...'cba'].map(uidOf));
    expect(await desk.customers.show('ada  quixwell')).toEqual(page);
    await desk.customers.removeNote(page.notes[0].id);
    expect((await desk.customers.show(ADA.email)).notes).toEqual([]);

    await issue(desk, { order: 'PO-1', uid: uidOf('d'), terms: { customer: ADA.customer, email: 'home@example.com' } });
    expect((await desk.customers.show(ADA.email)).related).toMatchObject([{ email: 'home@example.com' }]);
    await expect(desk.customers.erase(ADA.customer)).rejects.toMatchObject({ code: 'ambiguous-customer' });
    for (const who of ['', 'Ada', 'x\0'])
      await expect(desk.customers.show(who)).rejects.toMatchObject({ code: 'unknown-customer' });
  });

  test('a name of any length makes a customer', async () => {
    const desk = await testDesk(await newDesk());
    const customer = randomBytes(6000).toString('hex');
    await issue(desk, { order: 'PO-1', terms: { customer } });
    const [listed] = (await desk.customers.list()).customers;
    expect(await desk.customers.show(listed.key)).toMatchObject({ name: customer, orderCount: 1, licenseCount: 1 });
  });

  test('a correction reaches the ledger, later licenses and waiting mail, and merges only when asked', async () => {
    const smtp = await startSmtp();
    const desk = await testDesk({ ...(await newDesk()), ...smtp.deskOptions });
    const { seats, named } = await sellToAda(desk);
    const signed = (await desk.issuing.resend(named.id)).text;
    await desk.mail.queueLicenses([named.id]);
    const right = { customer: 'Ada Lovelace', email: 'ada@example.com' };
    await expect(desk.customers.correct(ADA.email, { email: 'ada@example,com' })).rejects.toMatchObject({
      code: 'bad-email',
    });
    await desk.customers.correct(ADA.email, { name: right.customer, email: right.email });

    expect(await allEntries(desk, { search: 'lovelace' })).toMatchObject([right, right, right]);
    expect(await allEntries(desk, { search: 'zyxmail' })).toEqual([]);
    expect(await desk.orders.find(ORDER)).toMatchObject(right);
    expect(await desk.customers.show(ADA.email)).toMatchObject({
      key: right.email,
      formerly: [ADA.email],
      notes: [{ text: 'Vexnote' }],
    });
    expect((await desk.issuing.resend(named.id)).text).toBe(signed);
    await desk.mail.deliver();
    await smtp.stop();
    expect((await desk.mail.list({ customer: right.email })).entries).toMatchObject([
      { to: right.email, state: 'sent' },
      { state: 'drafted' },
    ]);
    const renewed = await desk.issuing.renew({ id: seats[0].id, days: 30 }, signing);
    expect((await verify(renewed.text)).license.terms).toMatchObject(right);

    await expect(desk.customers.correct('bob@example.com', { email: right.email })).rejects.toMatchObject({
      code: 'customer-exists',
    });
    const [bob] = await allEntries(desk, { search: 'bob' });
    await desk.customers.correct('bob@example.com', { email: right.email, merge: true });
    expect((await desk.customers.list()).customers).toMatchObject([{ key: right.email, licenseCount: 5 }]);
    expect((await desk.issuing.upgrade({ id: bob.id }, signing)).entry.terms).toEqual({
      customer: 'Bob Stays',
      email: right.email,
    });
  });

  test('an export holds all of their data, and neither a product key nor anybody else', async () => {
    const desk = await testDesk(await newDesk());
    await sellToAda(desk);
    const productKey = await desk.orders.key(ORDER);
    const path = join(scratchFolder(), 'ada.json');
    await desk.customers.exportTo(ADA.email, path);
    const text = readFileSync(path, 'utf8');
    expect(JSON.parse(text)).toMatchObject({
      name: ADA.customer,
      orders: [{ fields: { Note: 'Wobblestreet 1' } }, { order: 'Ada Quixwell 2' }],
      licenses: [{ uid: uidOf('a') }, { history: [{ note: 'Jinxreason' }] }, { uid: uidOf('c') }],
      notes: [{ text: 'Vexnote' }],
      mail: [{ to: ADA.email }],
    });
    for (const foreign of [productKey, 'Bob Stays', 'bob@example.com']) expect(text).not.toContain(foreign);
    await expect(desk.customers.exportTo(ADA.email, join(desk.home, 'ledger.db'))).rejects.toMatchObject({
      code: 'protected-file',
    });
  });

  test('erasure leaves no byte of the customer, and licenses that count, renew and revoke', async () => {
    const options = await newDesk();
    const desk = await testDesk(options);
    const { seats, named } = await sellToAda(desk);
    await desk.customers.correct(ADA.email, { email: 'ada2@zyxmail.example' });
    const { text } = await desk.issuing.resend(seats[0].id);
    const before = await desk.ledger.overview();
    for (const trace of [PERSONAL, text.slice(600, 660)]) expect(everythingIn(options)).toMatch(trace);

    const erasure = await desk.customers.erase('ada2@zyxmail.example');
    expect(erasure).toMatchObject({
      licenses: 3,
      orders: 2,
      complete: true,
      renamedOrders: [expect.stringMatching(/^erased-/)],
    });
    expect(everythingIn(options).match(PERSONAL)?.[0]).toBeUndefined();
    expect(everythingIn(options).includes(text.slice(-200))).toBe(false);
    expect(everythingIn(options)).toContain('Bob Stays');
    expect(await allEntries(desk, { search: 'quixwell' })).toEqual([]);
    expect((await desk.customers.list()).customers).toMatchObject([{ name: 'Bob Stays' }]);
    expect(await desk.customers.show(erasure.key)).toMatchObject({
      name: '',
      licenseCount: 3,
      erasedAt: expect.any(String),
    });
    await expect(desk.customers.addNote(erasure.key, 'Ada')).rejects.toMatchObject({ code: 'customer-erased' });

    expect(await desk.ledger.overview()).toMatchObject({ total: before.total, byState: before.byState });
    expect(await desk.orders.find(ORDER)).toMatchObject({ used: 2, free: 1, customer: '', email: '' });
    const list = await desk.revocations.publish({ product: 'Studio' }, signing);
    expect([...verifyRevocationList(list.text, { product, certificates: [key.publicKey] }).ids]).toEqual([seats[1].id]);
    await expect(desk.issuing.resend(seats[0].id)).rejects.toMatchObject({ code: 'customer-erased' });
    const { renewed, failed } = await desk.renewals.run(
      { ids: [seats[0].id, named.id], length: { days: 10 } },
      signing,
    );
    expect([renewed.length, failed]).toEqual([2, []]);
    const { license } = await verify((await desk.issuing.resend(renewed[0])).text);
    expect(license).toMatchObject({ fields: { Export: true, Seats: 5 } });
    expect(license.terms).toEqual({ expires: addDays(expires, 10) });
    expect(await desk.customers.show(erasure.key)).toMatchObject({ licenseCount: 5, orderCount: 2 });
  });

  test('neither an old backup, a shop nor a sheet brings an erased customer back, and a later purchase stays', async () => {
    const options = await newDesk();
    const desk = await testDesk(options);
    await sellToAda(desk);
    const sheet = `UID,Customer,Email\n${uidOf('s')},${ADA.customer},${ADA.email}`;
    await desk.batch.run({ product, sheet, out: scratchFolder() }, signing);
    const [older, newer] = ['older', 'newer'].map((name) => join(scratchFolder(), name));
    await desk.archive.backup(older);
    await desk.customers.correct(ADA.email, { email: 'ada2@zyxmail.example' });
    await desk.customers.erase('ada2@zyxmail.example');
    await desk.archive.backup(newer);
    const warningsOf = async (target, path) => {
      let report;
      await target.archive.restore(path, { onReport: (given) => (report = given) });
      return report.warnings.join('\n');
    };

    expect(await warningsOf(desk, older)).toContain('personal data of 1 erased customer');
    await desk.selfService.putOrder('PO-1', { product: 'Studio', ...ADA, mailKey: true });
    const out = scratchFolder();
    expect(await desk.batch.run({ product, sheet, out }, signing)).toMatchObject({ issued: 0, alreadyIssued: 1 });
    expect(licenseFiles(out)).toEqual([]);
    expect(everythingIn(options).match(PERSONAL)?.[0]).toBeUndefined();

    const elsewhere = await newDesk();
    const fresh = await testDesk(elsewhere);
    expect(await warningsOf(fresh, older)).toContain('erased after this backup was made comes back');
    expect(await warningsOf(fresh, newer)).toContain('personal data of 1 erased customer');
    expect(everythingIn(elsewhere).match(PERSONAL)?.[0]).toBeUndefined();

    await issue(desk, { order: 'PO-9', terms: { ...ADA, email: 'ada2@zyxmail.example' } });
    await desk.archive.restore(older);
    expect(await desk.customers.show(ADA.customer)).toMatchObject({ orderCount: 1, licenseCount: 1, notes: [] });
  });
});

test("erasure clears SQLite's search index, and says so when a reader keeps the log from being emptied", async () => {
  const desk = await testDesk();
  await sellToAda(desk);
  // Two copies of SQLite in one process do not see each other's locks.
  const reader = (await sqliteDriver())(join(desk.home, 'ledger.db'));
  const hits = () =>
    reader.prepare(`select rowid from license_search where license_search match '"qui" "zyx"'`).all([]);
  reader.exec('begin');
  expect(hits()).toHaveLength(3);
  const first = await desk.customers.erase(ADA.email);
  expect(first).toMatchObject({
    complete: false,
    remains: expect.arrayContaining([expect.stringContaining('Erase the customer again')]),
  });
  reader.exec('commit');
  expect(await desk.customers.erase(first.key)).toMatchObject({ key: first.key, complete: true, licenses: 3 });
  expect(hits()).toEqual([]);
  const blocks = reader.prepare('select hex(block) as block from license_search_data').all([]);
  expect(Buffer.from(blocks.map(({ block }) => block).join(''), 'hex').includes('zyx')).toBe(false);

  const keyed = reader.prepare(`select tables.name from sqlite_master tables, pragma_table_info(tables.name) columns
    where tables.type = 'table' and columns.name = 'customer_key'`);
  const covered = ['licenses', 'orders', 'erasures', ...HOLDINGS.map(({ table }) => table)];
  expect(
    keyed
      .all([])
      .map(({ name }) => name)
      .sort(),
  ).toEqual(covered.sort());
  reader.close();
});
