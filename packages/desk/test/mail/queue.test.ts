import { DAY_MS, HOUR_MS } from '@keyseal/core';
import { findProductKey } from '@keyseal/licensing';
import { join } from 'node:path';
import PostalMime from 'postal-mime';
import { expect, test } from 'vitest';
import { stripeEvents } from '../../../../test/support/payments/stripe.js';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { queueKeyMail } from '../../src/mail/queue.js';
import { Store } from '../../src/storage/store.js';
import { testShop } from '../payments-support.js';
import { contentOf, hardwareOf, issue, onBothDatabases, signing, testDesk, uidOf, verify } from '../support.js';
import { ADA, movableClock, office, ORDER } from './support.js';

const reasons = ({ skipped }) => skipped.map(({ reason }) => reason);
const idsOf = ({ mails }) => mails.map(({ id }) => id);

onBothDatabases((newDesk) => {
  test("one mail holds a customer's licenses, and pasting it whole activates each computer", async () => {
    const { mail, smtp, sell, desk, outbox } = await office(await newDesk());
    const old = [
      await sell('a'),
      await sell('b', { email: 'ADA@example.com' }),
      await sell('c', { email: 'bo@example.com' }),
    ];
    const ids = [];
    for (const id of old) ids.push((await desk.issuing.renew({ id, days: 365 }, signing)).entry.id);
    expect((await mail.queueLicenses(ids, { preview: true })).mails).toHaveLength(2);
    expect(await outbox()).toEqual([]);
    await mail.queueLicenses(ids);
    expect(await mail.deliver()).toEqual({ sent: 2, delayed: 0, failed: 0 });

    const got = smtp.mails.find(({ recipients }) => recipients[0] === ADA.email);
    expect(got).toMatchObject({ subject: 'Your renewed Studio license', to: [{ name: 'Ada', address: ADA.email }] });
    for (const [index, computer] of ['a', 'b'].entries()) {
      expect(got.text).toContain(`Computer ${uidOf(computer)}, until 2091-01-31`);
      expect(got.attachments[index].filename).toContain(uidOf(computer));
      const quoted = got.text.replace(/^/gm, '> ');
      for (const pasted of [got.text, got.html, got.raw, quoted, Buffer.from(got.attachments[index].content)]) {
        expect(await verify(pasted, { hardware: hardwareOf(computer) })).toMatchObject({
          reason: 'ok',
          license: { id: ids[index] },
        });
      }
    }
    expect((await verify(got.raw, { hardware: hardwareOf('c') })).valid).toBe(false);
    expect(await outbox({ customer: ADA.email })).toMatchObject([
      {
        state: 'sent',
        licenses: ids.slice(0, 2),
        attempts: [{ outcome: 'sent', detail: expect.stringMatching(/^250/) }],
      },
    ]);
    expect(await outbox({ license: ids[2] })).toMatchObject([{ to: 'bo@example.com' }]);
  });

  test('more licenses than an app reads from one text go in numbered mails', async () => {
    const { mail, smtp, sell } = await office(await newDesk());
    const ids = [];
    for (let computer = 0; computer < 10; computer += 1) ids.push(await sell(computer, { customer: 'Åsa Müller' }));
    await mail.deliver({ ids: idsOf(await mail.queueLicenses(ids)) });
    expect(smtp.mails.map(({ subject }) => subject)).toEqual([
      'Your Studio license (1 of 2)',
      'Your Studio license (2 of 2)',
    ]);
    for (const computer of ids.keys()) {
      const { text, raw } = smtp.mails[computer < 8 ? 0 : 1];
      for (const pasted of [text, raw])
        expect((await verify(pasted, { hardware: hardwareOf(computer) })).reason).toBe('ok');
    }
  });

  test('a license is not queued twice at once, nor ever again with `once`, and what is left out says why', async () => {
    const { mail, desk, sell, smtp } = await office(await newDesk());
    const id = await sell('a');
    const both = await Promise.all([mail.queueLicenses([id, id.slice(0, 8)]), mail.queueLicenses([id])]);
    expect(both.flatMap(({ mails }) => mails.map(({ licenses }) => licenses))).toEqual([[id]]);
    await mail.deliver();
    expect(reasons(await mail.queueLicenses([id], { once: true }))).toEqual(['already-mailed']);
    await mail.queueLicenses([id], { to: 'it@example.com' });
    await mail.deliver();
    expect(smtp.mails.map(({ recipients }) => recipients)).toEqual([[ADA.email], ['it@example.com']]);

    const old = await sell('old');
    movableClock()(8 * DAY_MS);
    expect(reasons(await mail.queueLicenses([old, await sell('new')], { recent: true, preview: true }))).toEqual([
      'not-recent',
    ]);

    const others = [await sell('b', { email: '' }), await sell('c', { email: 'a@example,com' }), await sell('d')];
    await desk.issuing.revoke({ id: others[2] });
    expect(reasons(await mail.queueLicenses(others))).toEqual(['no-address', 'bad-address', 'not-active']);
    await expect(mail.queueLicenses([id], { to: 'a@example.com, b@example.com' })).rejects.toMatchObject({
      code: 'bad-email',
    });
    await expect(mail.queueLicenses([id, 'no\0such'])).rejects.toMatchObject({ code: 'unknown-license' });
    expect(await mail.counts()).toEqual({ waiting: 0, delayed: 0, failed: 0 });
  });

  test('a customer is reminded once, in one mail, and never of what has been renewed', async () => {
    const { mail, desk, sell, smtp, outbox } = await office(await newDesk());
    const passTime = movableClock();
    const ids = [await sell('a'), await sell('b'), await sell('c'), await sell('d', { expires: '' }), await sell('e')];
    await desk.issuing.renew({ id: ids[2], days: 30 }, signing);
    await sell('e', { expires: '2092-01-01' });
    const both = await Promise.all([mail.queueReminders(ids), mail.queueReminders(ids)]);
    const first = both.find(({ mails }) => mails.length > 0);
    expect([reasons(first), both.flatMap(idsOf).length]).toEqual([['renewed', 'no-expiry', 'renewed'], 1]);
    await desk.issuing.renew({ id: ids[1], days: 30 }, signing);
    await mail.deliver();
    expect(smtp.mails).toMatchObject([{ subject: 'Time to renew Studio', attachments: [] }]);
    expect(smtp.mails[0].text).toContain(uidOf('a'));
    expect(smtp.mails[0].text).not.toContain(uidOf('b'));

    expect(reasons(await mail.queueReminders([ids[0]], { again: true }))).toEqual(['already-mailed']);
    passTime(2 * DAY_MS);
    expect(reasons(await mail.queueReminders([ids[0]]))).toEqual(['already-mailed']);
    expect((await mail.queueReminders([ids[0]], { again: true })).mails).toHaveLength(1);
    await desk.issuing.renew({ id: ids[0], days: 30 }, signing);
    expect(await mail.deliver()).toEqual({ sent: 0, delayed: 0, failed: 0 });
    expect((await outbox())[0]).toMatchObject({ state: 'cancelled', problem: expect.stringContaining('renewed') });

    await desk.orders.set({ ...ORDER, ...ADA, terms: { expires: '2090-01-31' } });
    const seat = await sell('f', {}, { order: ORDER.order });
    await desk.orders.set({ ...ORDER, terms: { expires: '2091-01-31' } });
    expect(reasons(await mail.queueReminders([seat]))).toEqual(['renewed']);
  });

  test('a queued mail follows a corrected address and a rotated key, and no listing holds the key', async () => {
    const { mail, desk, sell, smtp, outbox } = await office(await newDesk());
    await desk.orders.set({ ...ORDER, ...ADA, seats: 3 });
    const ids = [await sell('a', {}, { order: ORDER.order }), await sell('b')];
    await mail.queueLicenses(ids);
    await mail.queueKeys([ORDER]);
    await desk.orders.set({ ...ORDER, email: 'right@example.com' });
    const key = await desk.orders.key({ ...ORDER, rotate: true });
    expect((await outbox({ order: ORDER })).map(({ to }) => to)).toEqual(['right@example.com', 'right@example.com']);
    smtp.beforeAnswer = () => smtp.mails.length === 1 && `451 Suspicious text: ${key}`;
    await mail.deliver();
    await mail.deliver({ now: true });

    const told = smtp.mails.map(({ recipients, text, attachments }) => [
      recipients[0],
      findProductKey(text),
      attachments.length,
    ]);
    expect(told).toEqual([
      ['right@example.com', key, 0],
      ['right@example.com', undefined, 1],
      [ADA.email, undefined, 1],
      ['right@example.com', key, 0],
    ]);
    expect(findProductKey(smtp.mails[0].raw)).toBe(key);
    expect(smtp.mails[0].text).toContain('Computers: 3');
    const listed = JSON.stringify(await outbox());
    expect(listed).toContain('Suspicious text');
    expect(listed).not.toContain(key);
  });

  test("a mail that failed goes to the customer's corrected address, and an erased customer's goes nowhere", async () => {
    const { mail, desk, sell, smtp, outbox } = await office(await newDesk());
    smtp.refuse = (to) => to === ADA.email && '550 No such user';
    const [id] = idsOf(await mail.queueLicenses([await sell('a')]));
    await mail.deliver();
    expect((await PostalMime.parse((await mail.draft(id, { to: 'it@example.com' })).bytes)).to[0].address).toBe(
      'it@example.com',
    );
    await desk.customers.correct(ADA.email, { email: 'right@example.com' });
    expect(await outbox({ customer: 'right@example.com' })).toMatchObject([
      { state: 'failed', to: 'right@example.com' },
    ]);
    await mail.retry([id]);
    await mail.deliver();
    const [erased] = idsOf(await mail.queueReminders([await sell('b', { email: 'right@example.com' })]));
    await desk.customers.erase('right@example.com');
    await mail.retry([erased]);
    await mail.deliver();
    expect(smtp.mails.map(({ recipients }) => recipients)).toEqual([['right@example.com']]);
    expect(JSON.stringify(await outbox())).not.toMatch(/Ada|example/);
  });

  test("an order's key is queued with the caller's transaction, once, and waits for an address", async () => {
    const { mail, desk, smtp, outbox } = await office(await newDesk());
    const store = new Store(() => desk.settings.locate());
    const queue = () => store.write((session) => queueKeyMail(session, ORDER, 'paid'));
    await desk.orders.set(ORDER);
    const undone = store.write((session) =>
      queueKeyMail(session, ORDER, 'paid').then(() => Promise.reject(new Error('No'))),
    );
    await expect(undone).rejects.toThrow('No');
    expect([await queue(), await queue()]).toEqual([true, false]);
    await mail.deliver();
    expect(await outbox()).toMatchObject([{ state: 'failed', problem: expect.stringContaining('no mail address') }]);

    await desk.orders.set({ ...ORDER, ...ADA, state: 'refunded' });
    await queue();
    await mail.deliver();
    expect(await outbox()).toMatchObject([{ state: 'cancelled', problem: expect.stringContaining('refunded') }]);
    await desk.orders.set({ ...ORDER, state: 'active' });
    expect([await queue(), (await mail.deliver()).sent, await queue()]).toEqual([true, 1, false]);
    expect(smtp.mails.map(({ text }) => findProductKey(text))).toEqual([await desk.orders.key(ORDER)]);
    await store.close();
  });

  test("lost keys go only to the orders' own address, a few times a day", async () => {
    const { mail, desk, smtp } = await office(await newDesk());
    const passTime = movableClock();
    const keys = [];
    const expired = { terms: { expires: '2020-01-31' } };
    for (const [order, change] of [{}, expired, { state: 'refunded' }, { email: 'bo@example.com' }].entries()) {
      await desk.orders.set({ ...ORDER, ...ADA, order: `PO-${order}`, ...change });
      keys.push(await desk.orders.key({ ...ORDER, order: `PO-${order}` }));
    }
    const ask = async (email) => [await mail.queueLostKeys({ email }), (await mail.deliver()).sent];
    expect([await ask('nobody@example.com'), await ask(' ADA@example.com'), await ask(ADA.email)]).toEqual(
      [0, 1, 0].map((sent) => [undefined, sent]),
    );
    expect(keys.map((key) => smtp.mails[0].text.includes(key))).toEqual([true, true, false, false]);
    expect(smtp.mails[0].text.match(/PO-\d.*ended on [\d-]+/g)).toEqual([expect.stringMatching(/^PO-1.*2020-01-31$/)]);
    for (let hour = 0; hour < 8; hour += 1) await ask(passTime(HOUR_MS) && ADA.email);
    expect(smtp.mails.map(({ recipients }) => recipients.join())).toEqual(Array(5).fill(ADA.email));
  });

  test('a backup brings the history and the templates, and sends nothing by itself', async () => {
    const { mail, desk, sell, smtp } = await office(await newDesk());
    await mail.templates.set('license', { subject: 'Ours' });
    const sent = await sell('a');
    await mail.queueReminders([sent]);
    await mail.deliver();
    await mail.queueLicenses([await sell('b')]);
    const backup = join(scratchFolder(), 'desk.backup');
    await desk.archive.backup(backup);
    const restored = await testDesk({ ...(await newDesk()), ...smtp.deskOptions });
    await restored.archive.restore(backup);
    expect((await restored.mail.deliver()).sent).toBe(0);
    expect(reasons(await restored.mail.queueReminders([sent]))).toEqual(['already-mailed']);
    expect((await restored.mail.list({ state: 'failed' })).entries[0].problem).toContain('may have been sent');
    expect([await restored.mail.retryAll('failed'), (await restored.mail.deliver()).sent]).toEqual([1, 1]);
    expect(smtp.mails[1].subject).toBe('Ours');
  });

  test('the outbox is listed a page at a time', async () => {
    const { mail, sell } = await office(await newDesk());
    const ids = [];
    for (const name of ['a', 'b', 'c']) ids.push(await sell(name, { email: `${name}@example.com` }));
    const queued = idsOf(await mail.queueLicenses(ids));
    const first = await mail.list({ limit: 2 });
    const second = await mail.list({ limit: 2, after: first.next });
    expect([...first.entries, ...second.entries].map(({ id }) => id).sort()).toEqual(queued.sort());
    expect(second.next).toBeUndefined();
    await expect(mail.list({ state: 'lost' })).rejects.toMatchObject({ code: 'bad-query' });
  });
});

test('a license with an unsealed secret waits for the keyring, and its secret stays out of the ledger', async () => {
  const { mail, desk, sell, smtp, outbox } = await office();
  await desk.keyring.unlock('correct horse');
  await desk.secrets.set({ product: 'Studio', feature: 'Export', secret: 'the-hidden-formula-of-export' });
  const id = await sell('a', {}, { edition: 'Pro', unsealedSecrets: true });
  const { text } = await desk.issuing.resend(id);
  desk.keyring.lock();
  await expect(mail.check([id])).rejects.toMatchObject({ code: 'keyring-locked' });
  await mail.queueLicenses([id]);
  await mail.deliver();
  expect(await outbox()).toMatchObject([
    { state: 'waiting', attempts: [], problem: expect.stringContaining('locked') },
  ]);
  await desk.keyring.unlock('correct horse');
  await mail.deliver({ now: true });
  expect(Buffer.from(smtp.mails[0].attachments[0].content).toString()).toBe(text);
  expect(contentOf(desk.home)).not.toContain(text.slice(-200));
});

test('a running subscription gets no reminder', async () => {
  const { desk, send } = await testShop();
  const lines = [{ price: 'pro', from: '2089-01-01T00:00:00Z', until: '2090-01-01T00:00:00Z' }];
  await send(stripeEvents().invoice({ id: 'in_1', at: '2026-01-01T00:00:00Z', subscription: 'sub_1', lines }));
  const { entry } = await issue(desk, { order: 'sub_1' });
  expect([entry.expires, reasons(await desk.mail.queueReminders([entry.id]))]).toEqual([
    '2090-01-01',
    ['subscription'],
  ]);
});

test('without a server, a draft holds the same mail, and counts as the reminder', async () => {
  const { mail, sell, outbox } = await office({ smtpUrl: '' });
  const ids = [await sell('a'), await sell('b'), await sell('c', { email: '', customer: '../Bo' })];
  await expect(mail.check()).rejects.toMatchObject({ code: 'no-mail-server' });
  const drafts = await Promise.all(idsOf(await mail.queueLicenses(ids, { draft: true })).map((id) => mail.draft(id)));
  const [ada, bo] = await Promise.all(drafts.map(({ bytes }) => PostalMime.parse(bytes)));
  expect(ada).toMatchObject({ to: [{ address: ADA.email }], attachments: [{}, {}] });
  expect(ada.headers).toContainEqual(expect.objectContaining({ key: 'x-unsent', value: '1' }));
  expect([ada.messageId, ada.from, bo.to]).toEqual([undefined, undefined, undefined]);
  expect(drafts[1].fileName).toMatch(/^Bo_license_\w{8}\.eml$/);
  expect((await verify(drafts[0].bytes, { hardware: hardwareOf('b') })).reason).toBe('ok');
  await mail.queueReminders([ids[0]], { draft: true });
  expect(reasons(await mail.queueReminders([ids[0]], { draft: true }))).toEqual(['already-mailed']);
  expect((await outbox()).map(({ state }) => state)).toEqual(Array(3).fill('drafted'));
});
