import { addDays, localDate, verifyRevocationList } from '@keyseal/licensing';
import { expect, test } from 'vitest';
import {
  allEntries,
  hardwareOf,
  issue,
  key,
  machine,
  onBothDatabases,
  product,
  signing,
  testDesk,
  uidOf,
  verify,
} from './support.js';

async function activated(desk, name, order = {}) {
  const device = machine(name);
  const delivery = await issue(desk, { machine: await device.request(), ...order });
  expect((await device.activate(delivery.text)).valid).toBe(true);
  return { device, id: delivery.entry.id };
}

onBothDatabases((newDesk) => {
  test('a renewal keeps the machine, the fields and the seat, and the history tells it', async () => {
    const desk = await testDesk(await newDesk());
    await desk.orders.set({ product: 'Studio', order: 'PO-1', seats: 1 });
    const terms = { customer: 'Acme', expires: '2099-01-01', graceDays: 7 };
    const { device, id } = await activated(desk, 'a', { edition: 'Pro', order: 'PO-1', terms });
    const { entry, text } = await desk.issuing.renew({ id, days: 31 }, signing);
    expect(entry).toMatchObject({
      replaces: id,
      fromRequest: true,
      edition: 'Pro',
      terms: { ...terms, expires: '2099-02-01' },
    });
    expect((await device.activate(text)).license.fields.Export).toBe(true);
    expect(await desk.orders.list()).toMatchObject([{ used: 1 }]);
    await expect(desk.issuing.renew({ id, days: 1 }, signing)).rejects.toMatchObject({ code: 'license-replaced' });
    await desk.issuing.resend(entry.id);
    const page = await desk.ledger.show(id);
    expect(page.chain.map(({ state }) => state)).toEqual(['replaced', 'active']);
    expect(page.history.map(({ kind }) => kind)).toEqual(['issued', 'renewed', 'resent']);
  });

  test('a renewal without the secret that the old license carried says so', async () => {
    const desk = await testDesk(await newDesk());
    const withSecret = { ...signing, secrets: { Export: 'key' } };
    const order = { product, machine: await machine('a').request(), edition: 'Pro' };
    const first = await desk.issuing.issue(order, withSecret);
    const kept = await desk.issuing.upgrade({ id: first.entry.id }, withSecret);
    expect(kept.notices).toEqual([]);
    expect((await desk.issuing.upgrade({ id: kept.entry.id }, signing)).notices).toMatchObject([
      { code: 'secret-left-out', message: expect.stringContaining('Export will stop running') },
    ]);
  });

  test('the receipt for a license that was renewed since names the way on', async () => {
    const desk = await testDesk(await newDesk());
    const { device, id } = await activated(desk, 'a', { terms: { expires: '2099-01-01' } });
    const { entry } = await desk.issuing.renew({ id, days: 30 }, signing);
    const receipt = await device.deactivate();
    await expect(desk.issuing.acceptReceipt({ receipt })).rejects.toThrow(`${entry.id} has replaced`);
    await expect(desk.issuing.transfer({ receipt, uid: uidOf('b') }, signing)).rejects.toThrow(/without a receipt/);
  });

  test('a lapsed license is renewed from today, and only once when two people try', async () => {
    const options = await newDesk();
    const desks = [await testDesk(options), await testDesk(options)];
    const { id } = (await issue(desks[0], { terms: { expires: '2001-01-01' } })).entry;
    const outcomes = await Promise.allSettled(desks.map((desk) => desk.issuing.renew({ id, days: 30 }, signing)));
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect(await allEntries(desks[0], { state: 'active' })).toMatchObject([
      { expires: addDays(localDate(new Date()), 30) },
    ]);
  });

  test('an upgrade swaps the edition and keeps the rest; a trial extension can become a full license', async () => {
    const desk = await testDesk(await newDesk());
    const trial = await issue(desk, {
      terms: { trial: true, expires: '2099-01-01', graceDays: 2 },
      fields: { Note: 'kept' },
    });
    expect(await verify(trial.text)).toMatchObject({ reason: 'trial', license: { fields: { Print: true } } });
    const full = await desk.issuing.upgrade(
      { id: trial.entry.id, edition: 'Pro', terms: { trial: false, expires: '' } },
      signing,
    );
    expect(full.entry).toMatchObject({ holdsSeat: true, expires: null });
    expect(await verify(full.text)).toMatchObject({
      reason: 'ok',
      license: { fields: { Export: true, Print: false, Note: 'kept' } },
    });
    await expect(desk.issuing.renew({ id: full.entry.id, days: 5 }, signing)).rejects.toMatchObject({
      code: 'bad-terms',
    });
  });

  test('a proven receipt moves the seat to the new machine, once', async () => {
    const desk = await testDesk(await newDesk());
    await desk.orders.set({ product: 'Studio', order: 'PO-1', seats: 1 });
    const { device, id } = await activated(desk, 'a', { order: 'PO-1' });
    await expect(desk.issuing.transfer({ id, uid: uidOf('b') }, signing)).rejects.toMatchObject({
      code: 'receipt-needed',
    });
    const receipt = await device.deactivate();
    const { text } = await desk.issuing.transfer({ receipt, machine: uidOf('b') }, signing);
    expect((await verify(text, { hardware: hardwareOf('b') })).reason).toBe('ok');
    expect((await verify(text)).reason).toBe('wrong-machine');
    await expect(desk.issuing.transfer({ receipt, uid: uidOf('c') }, signing)).rejects.toMatchObject({
      code: 'license-replaced',
    });
    await expect(desk.issuing.acceptReceipt({ receipt })).rejects.toMatchObject({ code: 'license-replaced' });
    expect(await desk.orders.list()).toMatchObject([{ used: 1 }]);
  });

  test('a receipt gives a seat back; one that cannot be proven needs force', async () => {
    const desk = await testDesk(await newDesk());
    await desk.orders.set({ product: 'Studio', order: 'PO-1', seats: 2 });
    const proven = await activated(desk, 'a', { order: 'PO-1' });
    const byUid = await activated(desk, 'b', { order: 'PO-1', machine: uidOf('b') });
    expect((await desk.issuing.acceptReceipt({ receipt: await proven.device.deactivate() })).verdict).toBe('proven');
    const receipt = await byUid.device.deactivate();
    await expect(desk.issuing.acceptReceipt({ receipt })).rejects.toMatchObject({ code: 'receipt-unproven' });
    expect(await desk.orders.list()).toMatchObject([{ used: 1 }]);
    await desk.issuing.acceptReceipt({ receipt, force: true });
    await expect(desk.issuing.acceptReceipt({ receipt, force: true })).rejects.toMatchObject({
      code: 'license-returned',
    });
    await desk.issuing.transfer({ id: proven.id, uid: uidOf('c') }, signing);
    expect(await desk.orders.list()).toMatchObject([{ used: 1 }]);
  });

  test('a seat that is given up puts its licenses on the next list, but no volume license', async () => {
    const desk = await testDesk(await newDesk());
    async function upgraded(name, order) {
      const { device, id } = await activated(desk, name, order);
      const { entry, text } = await desk.issuing.upgrade({ id, edition: 'Pro' }, signing);
      await device.activate(text);
      return { device, text, ids: [id, entry.id] };
    }
    const [returned, moved, site] = [
      await upgraded('a'),
      await upgraded('b'),
      await upgraded('c', { machine: undefined, volume: true }),
    ];
    await upgraded('d');
    await desk.issuing.acceptReceipt({ receipt: await returned.device.deactivate() });
    await desk.issuing.acceptReceipt({ receipt: await site.device.deactivate(), force: true });
    const { entry } = await desk.issuing.transfer(
      { receipt: await moved.device.deactivate(), uid: uidOf('e') },
      signing,
    );
    await desk.issuing.upgrade({ id: entry.id }, signing);

    expect(await desk.revocations.status('Studio')).toEqual({ revoked: 4, unpublished: 4 });
    for (const skipExpired of [false, true]) {
      const { text } = await desk.revocations.publish({ product, skipExpired }, signing);
      const { ids } = verifyRevocationList(text, { product, certificates: [key.publicKey] });
      expect(ids).toEqual([...returned.ids, ...moved.ids].sort());
    }
    expect((await desk.support.inspect({ text: moved.text })).result.reason).toBe('deactivated');
  });

  test('revocation lists are numbered, and name what a revoked license replaced', async () => {
    const desk = await testDesk(await newDesk());
    const first = await issue(desk);
    const second = await desk.issuing.upgrade({ id: first.entry.id, edition: 'Pro' }, signing);
    const moved = await desk.issuing.transfer({ id: second.entry.id, uid: uidOf('b'), force: true }, signing);
    expect(await desk.revocations.status('Studio')).toEqual({ revoked: 2, unpublished: 2 });
    const { text: revocationList, number } = await desk.revocations.publish({ product }, signing);
    expect(number).toBe(1);
    for (const { text } of [first, second]) expect((await verify(text, { revocationList })).reason).toBe('revoked');
    expect((await verify(moved.text, { revocationList, hardware: hardwareOf('b') })).reason).toBe('ok');

    await desk.issuing.revoke({
      id: (await issue(desk, { terms: { expires: '2001-01-01' } })).entry.id,
      reason: 'Refund',
    });
    await expect(desk.revocations.publish({ product, number: 1 }, signing)).rejects.toMatchObject({
      code: 'bad-order',
    });
    const next = await desk.revocations.publish({ product, skipExpired: true }, signing);
    const read = verifyRevocationList(next.text, { product, certificates: [key.publicKey] });
    expect(read).toMatchObject({ number: 2, ids: [first.entry.id, second.entry.id].sort() });
    expect(await desk.revocations.status('Studio')).toEqual({ revoked: 3, unpublished: 0, latest: next });
    await expect(desk.issuing.resend(first.entry.id)).rejects.toMatchObject({ code: 'license-revoked' });
  });
});
