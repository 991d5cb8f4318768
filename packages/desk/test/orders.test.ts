import { addDays, addLength, createActivation, defineProduct, findProductKey, localDate } from '@keyseal/licensing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { allEntries, hardwareOf, key, machine, onBothDatabases, product as plain } from './support.js';
import { signing, testDesk, uidOf, verify } from './support.js';

const product = defineProduct({ ...plain, editionTerms: { Pro: { years: 1 } } });
const name = { product: 'Studio', order: 'PO-1' };
const today = localDate(new Date());
const inYears = (years) => addLength(today, { years });

function requestOf(hardware) {
  const options = { product, certificates: [key.publicKey], dataDir: scratchFolder(), backupDirs: [] };
  return createActivation({ ...options, hardware }).request();
}

onBothDatabases((newDesk) => {
  async function shop(order) {
    const desk = await testDesk(await newDesk());
    await desk.products.save(product);
    if (order) await desk.orders.set({ ...name, ...order });
    const issue = (target, more) => desk.issuing.issue({ ...name, machine: target, ...more }, signing);
    return { desk, issue, show: () => desk.orders.show(name) };
  }

  test('issuing for an order needs only the computer, and its length counts from the first one', async () => {
    const sold = { seats: 2, edition: 'pro', fields: { Seats: 9 }, customer: 'Acme', email: 'it@acme.example' };
    const { issue, show } = await shop({ ...sold, length: { days: 30 }, terms: { graceDays: 3 } });
    expect(await show()).toMatchObject({ state: 'active', edition: 'Pro', expires: null, used: 0, machines: [] });
    const { license } = await verify((await issue(uidOf('a'))).text);
    const expires = addDays(today, 30);
    expect(license.fields).toMatchObject({ Export: true, Seats: 9 });
    expect(license.terms).toEqual({ customer: 'Acme', email: 'it@acme.example', expires, graceDays: 3 });
    await issue(uidOf('b'));
    await expect(issue(uidOf('c'))).rejects.toMatchObject({ code: 'no-seats' });
    const machines = ['a', 'b'].map((pc) => ({ uid: uidOf(pc), outdated: false, history: [{ kind: 'issued' }] }));
    expect(await show()).toMatchObject({ expires, used: 2, free: 0, machines });
  });

  test("an edition's default term applies unless the order or the call says otherwise", async () => {
    const { desk, issue } = await shop({ edition: 'Pro', seats: 3 });
    const alone = (terms) => desk.issuing.issue({ product, uid: uidOf('z'), edition: 'Pro', terms }, signing);
    expect((await issue(uidOf('a'))).entry.expires).toBe(inYears(1));
    expect((await alone()).entry.expires).toBe(inYears(1));
    expect((await alone({ expires: '' })).entry.expires).toBeNull();
    await desk.orders.set({ ...name, order: 'for ever', edition: 'Pro', terms: { expires: '' } });
    expect((await issue(uidOf('a'), { order: 'for ever' })).entry.expires).toBeNull();
  });

  test('a refused change leaves the order as it was, and the same change twice writes once', async () => {
    const { desk, issue, show } = await shop({ seats: 2, length: { years: 1 } });
    await issue(uidOf('a'));
    await desk.orders.renew({ ...name, length: { years: 1 } }, signing);
    const before = await show();
    for (const [change, code] of [
      [{ email: 'it@example,com' }, 'bad-email'],
      [{ terms: { expires: '0028-01-01' } }, 'bad-date'],
      [{ terms: { expires: inYears(3) }, length: { days: 3 } }, 'bad-terms'],
      [{ edition: 'Gold' }, 'unknown-edition'],
      [{ fields: { Nothing: true } }, 'unknown-field'],
      [{ seats: 0, customer: 'Other' }, 'bad-order'],
    ]) {
      await expect(desk.orders.set({ ...name, ...change })).rejects.toMatchObject({ code });
    }
    await desk.orders.set({ ...name, seats: 2, length: { years: 1 } });
    expect(await show()).toEqual(before);
    expect(before.expires).toBe(addLength(inYears(1), { years: 1 }));
  });

  test('the same computer never takes a second seat, and a retry gives the first result', async () => {
    const { desk, issue, show } = await shop({ seats: 1, edition: 'Pro' });
    const first = await issue(uidOf('a'));
    expect(await issue(uidOf('a').toLowerCase())).toMatchObject({
      text: first.text,
      notices: [{ code: 'already-issued' }],
    });

    const request = await machine('a').request();
    const repaired = await issue(request);
    expect(repaired.entry).toMatchObject({ origin: 'repaired', fromRequest: true, replaces: first.entry.id });
    expect((await issue(request)).text).toBe(repaired.text);
    expect((await issue(uidOf('a'))).text).toBe(repaired.text);

    const reinstalled = await issue(await requestOf({ ...hardwareOf('a'), volumeSerial: 'new' }));
    expect(reinstalled.entry.uid).not.toBe(uidOf('a'));
    const more = await issue(reinstalled.entry.uid, { fields: { Print: true } });
    expect(more.entry).toMatchObject({ origin: 'upgraded', fromRequest: true, fields: { Print: true, Export: true } });
    expect(await show()).toMatchObject({
      used: 1,
      others: [],
      machines: [{ id: first.entry.id, license: more.entry }],
    });
    expect((await desk.revocations.status('Studio')).revoked).toBe(0);
  });

  test('a late retry does not take a renewal away', async () => {
    const { desk, issue } = await shop();
    const call = { terms: { expires: inYears(1) }, fields: { Export: true } };
    const { entry } = await issue(uidOf('a'), call);
    const renewed = await desk.issuing.renew({ id: entry.id, length: { years: 1 } }, signing);
    expect((await issue(uidOf('a'), call)).text).toBe(renewed.text);
  });

  test('calls at the same time for one computer give one license', async () => {
    const { desk, issue } = await shop({ seats: 5, edition: 'Pro' });
    const request = await machine('a').request();
    const texts = await Promise.all([request, request, request, uidOf('b')].map(async (pc) => (await issue(pc)).text));
    expect(new Set(texts).size).toBe(2);
    expect(await allEntries(desk)).toHaveLength(2);
  });

  test('among many seats, a computer is found by its fingerprint', async () => {
    const { issue, show } = await shop({ seats: 27 });
    await issue(await machine('a').request());
    for (let pc = 0; pc < 26; pc += 1) await issue(uidOf(pc));
    await issue(await requestOf({ ...hardwareOf('a'), volumeSerial: 'new' }));
    await issue(uidOf(3));
    expect((await show()).used).toBe(27);
  });

  test('an order that only licenses have named issues like its latest one, and comes in pages', async () => {
    const { desk, issue } = await shop();
    await issue(uidOf('a'), { fields: { Export: true }, terms: { customer: 'Acme', expires: inYears(2) } });
    const { entry } = await issue(uidOf('b'));
    expect(entry).toMatchObject({ fields: { Export: true }, customer: 'Acme', expires: inYears(2) });
    expect(await desk.orders.list()).toEqual([]);
    const first = await desk.orders.show(name, { limit: 1 });
    expect(first).toMatchObject({ seats: null, used: 2, customer: 'Acme', machines: [{ uid: uidOf('a') }] });
    const second = await desk.orders.show(name, { limit: 1, after: first.next });
    expect([second.machines.map(({ uid }) => uid), second.next]).toEqual([[uidOf('b')], undefined]);
  });

  test('a renewal reaches every seat, shortens none, and is not made twice', async () => {
    const { desk, issue, show } = await shop({ seats: 3, edition: 'Pro' });
    await issue(uidOf('a'), { fields: { Print: true } });
    await issue(uidOf('b'));
    await issue(uidOf('c'), { terms: { expires: inYears(9) } });
    const renewal = { ...name, from: inYears(1) };
    await expect(desk.orders.renew(renewal)).rejects.toMatchObject({ code: 'no-active-key' });
    expect((await show()).expires).toBe(inYears(1));
    const expires = addLength(inYears(1), { years: 1 });
    const renewed = [{ fields: { Print: true } }, { fields: { Print: false } }].map((more) => ({
      entry: { origin: 'renewed', expires, ...more },
    }));
    expect(await desk.orders.renew(renewal, signing)).toMatchObject({
      order: { expires },
      deliveries: renewed,
      failures: [],
    });
    expect(await desk.orders.renew(renewal, signing)).toMatchObject({ order: { expires }, deliveries: [] });
    const { machines } = await show();
    expect(machines.map(({ license }) => license.expires).sort()).toEqual([expires, expires, inYears(9)]);
    expect(machines.some(({ outdated }) => outdated)).toBe(false);
    await expect(desk.orders.renew({ ...name, expires: today }, signing)).rejects.toMatchObject({ code: 'bad-terms' });
  });

  test('seats follow a change of the order, at once or when they are next signed', async () => {
    const { desk, issue, show } = await shop({ seats: 2, edition: 'Basic', customer: 'Acme' });
    await issue(uidOf('a'));
    const { deliveries } = await desk.orders.upgrade({ ...name, edition: 'Pro' }, signing);
    expect(deliveries).toMatchObject([
      { entry: { edition: 'Pro', origin: 'upgraded', fields: { Export: true, Print: false } } },
    ]);
    await desk.orders.set({ ...name, customer: 'Acme Ltd', fields: { Seats: 7 } });
    expect((await show()).machines).toMatchObject([{ outdated: true }]);
    const moved = await desk.issuing.transfer({ id: deliveries[0].entry.id, uid: uidOf('b'), force: true }, signing);
    expect(moved.entry).toMatchObject({ customer: 'Acme Ltd', fields: { Seats: 7 } });
    await desk.orders.set({ ...name, unset: ['Seats'] });
    expect((await desk.orders.reissue(name, signing)).deliveries).toMatchObject([{ entry: { fields: { Seats: 5 } } }]);
  });

  test('an ended order lets its licenses run out, and a refunded one revokes them until it is reopened', async () => {
    const { desk, issue, show } = await shop({ seats: 3, edition: 'Pro' });
    const [first, , pirate] = [await issue(uidOf('a')), await issue(uidOf('b')), await issue(uidOf('c'))];
    await desk.issuing.revoke({ id: pirate.entry.id, freeSeat: true });
    expect(await desk.orders.end(name)).toMatchObject({ state: 'ended', used: 2 });
    await expect(issue(uidOf('d'))).rejects.toMatchObject({ code: 'order-ended' });
    expect((await issue(uidOf('a'))).text).toBe(first.text);

    expect(await desk.orders.refund(name)).toMatchObject({ state: 'refunded', used: 0 });
    await expect(issue(uidOf('a'))).rejects.toMatchObject({ code: 'order-ended' });
    await expect(desk.orders.renew(name, signing)).rejects.toMatchObject({ code: 'order-ended' });
    const { deliveries } = await desk.orders.reopen(name, signing);
    expect(deliveries.map(({ entry }) => entry.uid)).toEqual([uidOf('a'), uidOf('b')]);
    const revocationList = (await desk.revocations.publish({ product }, signing)).text;
    expect((await verify(first.text, { revocationList })).reason).toBe('revoked');
    expect((await verify(deliveries[0].text, { revocationList })).reason).toBe('ok');
    expect((await desk.orders.reopen(name, signing)).deliveries).toEqual([]);
    await desk.orders.end({ ...name, revoke: true });
    expect(await show()).toMatchObject({ state: 'ended', used: 0 });
  });

  test('a revoked seat can be freed later, or taken again by its own computer', async () => {
    const { desk, issue, show } = await shop({ seats: 1 });
    await desk.issuing.revoke({ id: (await issue(uidOf('a'))).entry.id });
    await expect(issue(uidOf('b'))).rejects.toMatchObject({ code: 'no-seats' });
    const { entry } = await issue(uidOf('a'));
    await desk.issuing.revoke({ id: entry.id });
    await desk.orders.freeSeat({ id: entry.replaces, reason: 'Stolen' });
    await issue(uidOf('b'));
    const { used, others } = await show();
    expect([used, others[0].history.at(-1)]).toMatchObject([1, { kind: 'freed', note: 'Stolen' }]);
  });

  test('a known computer is recognised and repaired without a revocation', async () => {
    const { desk, issue } = await shop({ seats: 2 });
    const recognise = async (pc) => desk.issuing.recognise({ product, machine: await pc });
    const byUid = await issue(uidOf('a'));
    expect(await recognise(uidOf('a'))).toEqual([{ license: byUid.entry, match: 'same' }]);
    expect(await recognise(uidOf('b'))).toEqual([]);
    const request = await machine('a').request();
    expect(await recognise(request)).toMatchObject([{ match: 'same', repair: 'uid-only' }]);
    const { entry } = await desk.issuing.repair({ id: byUid.entry.id, request }, signing);
    expect(await recognise(machine('a').request())).toMatchObject([{ repair: 'new-device-key' }]);

    const rebuilt = { ...hardwareOf('a'), diskSerial: 'new', volumeSerial: 'new' };
    const changed = await requestOf(rebuilt);
    expect(await recognise(changed)).toMatchObject([
      { license: { id: entry.id }, match: 'changed-part', repair: 'changed-part' },
    ]);
    const stranger = { id: entry.id, request: await machine('b').request() };
    await expect(desk.issuing.repair(stranger, signing)).rejects.toMatchObject({ code: 'other-computer' });
    const repaired = await desk.issuing.repair({ id: entry.id, request: changed }, signing);
    expect((await verify(repaired.text, { hardware: rebuilt })).reason).toBe('ok');
    expect((await desk.revocations.status('Studio')).revoked).toBe(0);

    await issue(uidOf('b'));
    const onto = desk.issuing.transfer({ id: repaired.entry.id, uid: uidOf('b'), force: true }, signing);
    await expect(onto).rejects.toMatchObject({ code: 'seat-held' });
  });

  test('a mail with a receipt and a request is one transfer, also when it quotes the old request', async () => {
    const { desk, issue, show } = await shop({ seats: 1 });
    const old = machine('a');
    const oldRequest = await old.request();
    await old.activate((await issue(oldRequest)).text);
    const mail = `> ${oldRequest}\nThe receipt:\n${await old.deactivate()}\nMy new laptop:\n${await machine('b').request()}`;
    expect(await desk.issuing.readMove(mail)).toMatchObject({ verdict: 'proven', to: uidOf('b') });
    expect(await desk.issuing.readMove(oldRequest)).toBeUndefined();
    await desk.issuing.transfer({ machine: mail }, signing);
    expect(await show()).toMatchObject({ machines: [{ uid: uidOf('b') }], others: [] });
  });

  test('a mistyped order is suggested against, and can join the right one', async () => {
    const { desk, issue, show } = await shop({ seats: 1, customer: 'Müller GmbH', edition: 'Basic' });
    for (const order of ['P0-1', 'po1', 'OP-1', 'muller']) {
      expect(await desk.orders.suggest({ ...name, order })).toMatchObject([{ order: 'PO-1', free: 1 }]);
    }
    for (const pc of ['a', 'b']) await issue(uidOf(pc), { order: 'P0-1' });
    const join = () => desk.orders.rename({ ...name, order: 'P0-1', to: 'po-1' });
    await expect(join()).rejects.toMatchObject({ code: 'no-seats' });
    await desk.orders.set({ ...name, seats: 2 });
    await join();
    const { id, used, machines } = await show();
    expect([used, machines[0].outdated]).toEqual([2, true]);

    expect(await desk.orders.rename({ ...name, to: 'INV-7700' })).toMatchObject({ id, used: 2 });
    expect(await allEntries(desk, { search: 'inv-7700' })).toMatchObject([
      { order: 'INV-7700' },
      { order: 'INV-7700' },
    ]);
    expect(await allEntries(desk, { search: 'P0-1' })).toEqual([]);
    expect((await desk.orders.set({ ...name, seats: 1 })).id).not.toBe(id);
    await expect(desk.orders.rename({ ...name, to: 'inv-7700' })).rejects.toMatchObject({ code: 'order-exists' });
  });

  test('a product key stays until it is replaced, finds its order, and is in no listing', async () => {
    const { desk, show } = await shop({ seats: 1 });
    const productKey = await desk.orders.key(name);
    expect([findProductKey(productKey), await desk.orders.key(name)]).toEqual([productKey, productKey]);
    const found = await desk.orders.search({ search: `My key: ${productKey.toLowerCase()}` });
    expect(found.orders).toMatchObject([name]);
    expect(JSON.stringify([found, await show(), await desk.orders.list()])).not.toContain(productKey.slice(0, 11));
    expect(await desk.orders.key({ ...name, rotate: true })).not.toBe(productKey);
    expect((await desk.orders.search({ search: productKey })).orders).toEqual([]);
  });

  test('whatever is done, in any order, no computer holds two seats and no seat is oversold', async () => {
    const { desk } = await shop();
    const [computer, action] = [
      fc.constantFrom('a', 'b', 'c'),
      fc.constantFrom('issue', 'more', 'revoke', 'free', 'move', 'refund', 'reopen', 'renew'),
    ];
    let run = 0;
    const property = fc.asyncProperty(
      fc.array(fc.tuple(action, computer), { minLength: 6, maxLength: 12 }),
      async (steps) => {
        const order = { ...name, order: `run ${(run += 1)}` };
        await desk.orders.set({ ...order, seats: 2, edition: 'Pro' });
        let id = (await desk.issuing.issue({ ...order, uid: uidOf('a') }, signing)).entry.id;
        for (const [step, pc] of steps) {
          const uid = uidOf(pc);
          const steps = {
            issue: () => desk.issuing.issue({ ...order, uid }, signing),
            more: () => desk.issuing.issue({ ...order, uid, fields: { Print: true } }, signing),
            revoke: () => desk.issuing.revoke({ id }),
            free: () => desk.orders.freeSeat({ id }),
            move: () => desk.issuing.transfer({ id, uid, force: true }, signing),
            refund: () => desk.orders.refund(order),
            reopen: () => desk.orders.reopen(order, signing),
            renew: () => desk.orders.renew(order, signing),
          };
          const done = await steps[step]().catch(
            (error) => void expect(error.code).toMatch(/^(no-seats|order-ended|seat-held|license-)/),
          );
          id = done?.entry?.id ?? id;
          const held = (await allEntries(desk, order)).filter(({ holdsSeat }) => holdsSeat).map((entry) => entry.uid);
          expect(held).toEqual([...new Set(held)].slice(0, 2));
        }
      },
    );
    await fc.assert(property, { numRuns: 12 });
  });
});
