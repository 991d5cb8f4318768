import { addDays, localDate } from '@keyseal/licensing';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { allEntries, issue, onBothDatabases, product, sheetOf, signing, testDesk, uidOf, verify } from './support.js';

onBothDatabases((newDesk) => {
  test('a license is in the ledger, for another desk too, once it is returned', async () => {
    const options = await newDesk();
    const terms = { customer: 'Acme', email: 'it@acme.example', expires: '2031-06-26' };
    const delivery = await issue(await testDesk(options), { edition: 'Pro', terms, order: 'PO-1' });
    expect((await verify(delivery.text)).license.id).toBe(delivery.entry.id);
    expect(delivery.notices).toEqual([]);
    expect(structuredClone(delivery)).toEqual(delivery);
    const other = await testDesk(options);
    expect(await other.ledger.list()).toEqual({ entries: [delivery.entry] });
    expect(delivery.entry).toMatchObject({
      ...terms,
      uid: uidOf('a'),
      order: 'PO-1',
      fields: { Export: true, Seats: 5 },
    });
    expect((await other.issuing.resend(delivery.entry.id.slice(0, 8).toUpperCase())).text).toBe(delivery.text);
    await expect(other.ledger.show('ffffffff-0')).rejects.toMatchObject({ code: 'unknown-license' });
  });

  test('bad input and a full order are refused before the key is opened', async () => {
    const desk = await testDesk(await newDesk());
    const key = vi.fn();
    await desk.orders.set({ product: 'Studio', order: 'PO-1', seats: 0 });
    for (const [order, code] of [
      [{ uid: 'nonsense' }, 'bad-uid'],
      [{ volume: true, terms: { expires: '2031-02-30' } }, 'bad-date'],
      [{ volume: true, edition: 'Gold' }, 'unknown-edition'],
      [{ uid: uidOf('a'), order: 'po-1' }, 'no-seats'],
    ]) {
      await expect(desk.issuing.issue({ product, ...order }, { key })).rejects.toMatchObject({ code });
    }
    expect(key).not.toHaveBeenCalled();
    expect(await allEntries(desk)).toEqual([]);
  });

  test('search ignores case and accents, finds parts, and takes text as text', async () => {
    const desk = await testDesk(await newDesk());
    const names = [
      'Müller, Söhne',
      'Große Straße',
      'Søren Łukasz',
      '株式会社山田商事',
      'İSTANBUL Işık',
      'ΟΔΥΣΣΕΑΣ',
      '김민수',
      `100% "O’Neil" a_b`,
    ];
    for (const customer of names) await issue(desk, { volume: true, terms: { customer } });
    const { entry } = await issue(desk, {
      order: 'INV/2031-77',
      terms: { customer: 'Zed', email: 'jo.king@firm.example' },
    });
    const searches = [
      ['MULLER', 'mu\u0308ller', 'sohne müll', 'Müller, Söhne', 'ｍｕｌｌｅｒ'],
      ['strasse', 'GROẞE'],
      ['soren lukasz', 'SØREN'],
      ['山田', '山', '会社山田', '事'],
      ['istanbul isik'],
      ['οδυσσέας'],
      ['민수', '김'],
      ['%', "o'neil", 'a_b', '"O’Neil"', '_'],
      [
        'KING@firm',
        'inv/2031',
        entry.id,
        entry.uid.toLowerCase().replaceAll('-', '–'),
        entry.uid.slice(4, 13),
        'z zed',
      ],
    ];
    const found = async (search) => (await allEntries(desk, { search })).map(({ customer }) => customer);
    for (const [index, customer] of [...names, 'Zed'].entries()) {
      for (const search of searches[index]) expect([search, await found(search)]).toEqual([search, [customer]]);
    }
    for (const search of ['m%r', 'm_ller', "'; drop table licenses; --", 'muller zed', '田山', 'x\0y NEAR(', '\\']) {
      expect([search, await found(search)]).toEqual([search, []]);
    }
  });

  test('pages neither skip nor repeat while licenses are added', async () => {
    const desk = await testDesk(await newDesk());
    await desk.batch.run({ product, sheet: sheetOf(25, 'PAGED'), out: scratchFolder() }, signing);
    const expected = Array.from({ length: 25 }, (_, index) => `C${24 - index}`);
    for (const filter of [{ order: 'paged' }, { search: 'paged' }]) {
      const seen = [];
      let after;
      do {
        const page = await desk.ledger.list({ ...filter, limit: 10, after });
        seen.push(...page.entries.map(({ customer }) => customer));
        after = page.next;
        await issue(desk);
      } while (after);
      expect(seen).toEqual(expected);
    }
  });

  test('an order limits single licenses, but not volume licenses or trials', async () => {
    const desk = await testDesk(await newDesk());
    const name = { product: 'Studio', order: 'PO-7' };
    await issue(desk, { order: 'po-7' });
    expect(await desk.orders.set({ ...name, seats: 2 })).toMatchObject({ used: 1, free: 1 });
    await issue(desk, { order: 'PO-7', uid: uidOf('b') });
    await expect(issue(desk, { order: ' Po-7 ', uid: uidOf('c') })).rejects.toMatchObject({ code: 'no-seats' });
    await issue(desk, { order: 'PO-7', volume: true });
    await issue(desk, { order: 'PO-7', terms: { trial: true, expires: '2099-01-01' } });
    await expect(desk.orders.set({ ...name, seats: 1 })).rejects.toMatchObject({ code: 'bad-order' });
    expect(await desk.orders.list()).toMatchObject([{ ...name, seats: 2, used: 2, free: 0 }]);
    await desk.orders.remove(name);
    await issue(desk, { order: 'PO-7', uid: uidOf('c') });
    expect(await allEntries(desk, { order: 'PO-7' })).toHaveLength(5);
  });

  test('the overview counts by month and lists what expires soon', async () => {
    const desk = await testDesk(await newDesk());
    const inDays = (days) => ({ terms: { expires: addDays(localDate(new Date()), days) } });
    const issued = [];
    for (const days of [20, 3, 90, -5, 10]) issued.push((await issue(desk, inDays(days))).entry);
    await desk.issuing.revoke({ id: issued[4].id });
    const overview = await desk.ledger.overview({ product: 'Studio' });
    expect(overview).toMatchObject({ total: 5, byState: { active: 4, revoked: 1 }, expiring: { days: 30, count: 2 } });
    expect(overview.expiring.entries).toEqual([issued[1], issued[0]]);
    expect(overview.issuedByMonth).toHaveLength(12);
    expect(overview.issuedByMonth.filter(({ count }) => count > 0)).toEqual([
      { month: issued[0].createdAt.slice(0, 7), count: 5 },
    ]);
    expect((await desk.ledger.overview({ product: 'Other' })).total).toBe(0);
  });
});
