import { addDays, localDate } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { fold } from '../src/ledger/fold.js';
import { insertLicenses } from '../src/ledger/records.js';
import { customerKey, entryOf, storedLicense } from '../src/ledger/rows.js';
import { Store } from '../src/storage/store.js';
import { allEntries, onBothDatabases, product, testDesk, uidOf } from './support.js';

// So few that a small ledger takes every way to a page: sorting the matches, walking an index, and giving that up.
vi.mock('../src/ledger/limits.js', () => ({ MOST_TO_READ: 12, FAR_TOO_MANY: 24 }));

const today = localDate(new Date());
const NAMES = ['Zoë Adams', 'ada Müller', 'Émile Zola', 'Bob Müller', '山田', '', 'Olga Berg'];
const STATES = ['active', 'active', 'replaced', 'active', 'revoked', 'active', 'returned', 'active'];

async function filled(options, count = 90, products = ['Studio', 'Viewer 2', 'Studio', 'atlas']) {
  const rows = Array.from({ length: count }, (_, index) => {
    const expires = index % 9 === 0 ? undefined : addDays(today, ((index * 7) % 11) - 4);
    const terms = { customer: NAMES[index % 7], email: index % 3 ? `u${index % 5}@example.com` : '', expires };
    const createdAt = new Date(Date.UTC(2025, (index * 5) % 12));
    const appName = products[index % products.length];
    const license = draftLicense({ product, uid: uidOf(index), terms, createdAt });
    const row = storedLicense(license, 'text', {
      product: appName,
      origin: 'issued',
      order: index % 5 ? `PO-${index % 3}` : '',
    });
    return { ...row, state: STATES[(index >> 1) % 8] };
  });
  const { home, ledgerUrl: url } = options;
  const store = new Store(async () =>
    url ? { kind: 'postgresql', url } : { kind: 'sqlite', path: join(home, 'ledger.db') },
  );
  await store.write((session) => insertLicenses(session, rows));
  await store.close();
  return { desk: await testDesk(options), all: rows.map(entryOf) };
}

const expiry = ({ expires }) => expires ?? 'never';
const KEYS = {
  recorded: () => '',
  issued: ({ createdAt }) => createdAt,
  expires: expiry,
  customer: ({ customer, email, uid, order, id }) => fold([customer, email, uid, order, id].join(' ')).slice(0, 32),
  product: (entry) => entry.product,
  order: ({ order }) => order,
  state: (entry) => `${entry.state} ${expiry(entry)}`,
};
const within = (days) => [today, addDays(today, days)];
const isWithin = (entry, days) => expiry(entry) >= today && expiry(entry) <= addDays(today, days);
const FILTERS = [
  [{}, () => true],
  [{ product: 'Studio', state: 'active' }, (entry) => entry.product === 'Studio' && entry.state === 'active'],
  [{ expired: true }, (entry) => entry.state === 'active' && expiry(entry) < today],
  [
    { expired: false, product: 'Viewer 2' },
    (entry) => entry.state === 'active' && entry.product === 'Viewer 2' && expiry(entry) >= today,
  ],
  [{ expiresBetween: within(3) }, (entry) => isWithin(entry, 3)],
  [{ search: 'muller' }, ({ customer }) => customer.includes('Müller')],
  [{ search: 'olga', expiresBetween: within(5) }, (entry) => entry.customer === 'Olga Berg' && isWithin(entry, 5)],
  [{ order: 'po-1', search: 'ex' }, (entry) => entry.order === 'PO-1' && entry.email !== ''],
  [{ customerKey: 'u2@example.com' }, ({ email }) => email === 'u2@example.com'],
];

function expected(all, sort, direction) {
  const compare = (left, right) => Buffer.compare(Buffer.from(KEYS[sort](left)), Buffer.from(KEYS[sort](right)));
  const ids = all.toSorted(compare).map(({ id }) => id);
  return direction === 'ascending' ? ids : ids.reverse();
}

async function paged(desk, query) {
  const ids = [];
  let after;
  do {
    const page = await desk.ledger.list({ limit: 7, ...query, after });
    ids.push(...page.entries.map(({ id }) => id));
    after = page.next;
  } while (after !== undefined);
  return ids;
}

onBothDatabases((newDesk) => {
  test('every sort of every filter pages through its licenses once, in both directions', async () => {
    const { desk, all } = await filled(await newDesk());
    for (const [filter, matches] of FILTERS) {
      const matching = all.filter(matches);
      expect(matching.length).toBeGreaterThan(3);
      expect([filter, await desk.ledger.count(filter)]).toEqual([filter, matching.length]);
      for (const sort of Object.keys(KEYS)) {
        for (const direction of ['ascending', 'descending']) {
          const query = { ...filter, sort, direction };
          const ids = expected(matching, sort, direction);
          expect([query, await paged(desk, query), await desk.ledger.ids(query)]).toEqual([query, ids, ids]);
        }
      }
    }
  }, 120_000);

  test('a search of customers pages through each of them once', async () => {
    const { desk, all } = await filled(await newDesk());
    for (const [search, matches] of [
      ['', () => true],
      ['muller', ({ customer }) => customer.includes('Müller')],
      ['example', ({ email }) => email],
    ]) {
      const keys = [];
      for (let after = ''; after !== undefined;) {
        const page = await desk.customers.list({ search, after, limit: 1 });
        keys.push(...page.customers.map(({ key }) => key));
        after = page.next;
      }
      expect(keys).toEqual([...new Set(all.filter(matches).map(customerKey))].filter(Boolean).sort());
    }
  });

  test('hundreds of products sort as one list', async () => {
    const products = Array.from({ length: 260 }, (_, index) => `App ${index}`);
    const { desk, all } = await filled(await newDesk(), 260, products);
    expect(await paged(desk, { sort: 'issued', limit: 200 })).toEqual(expected(all, 'issued', 'ascending'));
  });

  test('an export takes a sort, or exactly the chosen licenses; a bad query is refused', async () => {
    const { desk, all } = await filled(await newDesk(), 20);
    expect((await allEntries(desk, { sort: 'expires' })).map(({ id }) => id)).toEqual(
      expected(all, 'expires', 'ascending'),
    );
    const path = join(scratchFolder(), 'chosen.csv');
    const ids = [all[7].id, all[2].id];
    expect(await desk.archive.exportCsv({ path, ids })).toEqual({ licenses: 2 });
    expect(readFileSync(path, 'utf8').match(/^[\da-f-]{36}/gm)).toEqual(ids);
    expect(await allEntries(desk, { ids: [] })).toEqual([]);
    for (const query of [
      { sort: 'colour' },
      { direction: 'up' },
      { sort: 'order', after: 999 },
      { after: 1.5 },
      { expired: 'yes' },
    ]) {
      await expect(desk.ledger.list(query)).rejects.toMatchObject({ code: 'bad-query' });
    }
  });
});
