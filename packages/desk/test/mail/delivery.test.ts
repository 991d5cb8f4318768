import { DAY_MS } from '@keyseal/core';
import { build } from 'esbuild';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { NODE_BUNDLE } from '../../../../scripts/build/options.mjs';
import { ROOT } from '../../../../scripts/lib/run.mjs';
import { onBothDatabases, testDesk } from '../support.js';
import { ADA, movableClock, office, testSmtp } from './support.js';

const NEVER = new Promise(() => undefined);
let folder;

beforeAll(async () => {
  // Inside the project, where the bundle finds libsql.
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  folder = mkdtempSync(join(ROOT, '.cache', 'mail-child-'));
  await build({ ...NODE_BUNDLE, entryPoints: [join(import.meta.dirname, 'child.ts')], outdir: folder });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

async function readyChild() {
  const child = fork(join(folder, 'child.cjs'), { execArgv: [] });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child, 'message');
  return child;
}

async function queueFor({ mail, sell }, names) {
  const ids = [];
  for (const name of names) ids.push(await sell(name, { email: `${name}@example.com` }));
  return (await mail.queueLicenses(ids)).mails.map(({ id }) => id);
}

onBothDatabases((newDesk) => {
  test('a refused mail waits for the vendor, a deferred one is tried later, and neither stops the rest', async () => {
    const shop = await office(await newDesk());
    const { mail, smtp, outbox } = shop;
    const passTime = movableClock();
    smtp.refuse = (to) => ({ 'gone@example.com': '550 No such user', 'grey@example.com': '451 Greylisted' })[to];
    const [gone, grey] = await queueFor(shop, ['gone', 'grey', 'fine']);
    expect(await mail.deliver()).toEqual({ sent: 1, delayed: 1, failed: 1 });
    expect(await mail.counts()).toMatchObject({
      waiting: 1,
      delayed: 1,
      failed: 1,
      problem: expect.stringContaining('Greylisted'),
    });
    expect((await outbox({ state: 'failed' }))[0].problem).toMatch(/550 No such user.*Correct the address/);
    smtp.refuse = undefined;
    expect((await mail.deliver()).sent).toBe(0);
    passTime(DAY_MS);
    expect((await mail.deliver()).sent).toBe(1);
    expect((await outbox({ ids: [grey] }))[0].attempts.map(({ outcome }) => outcome)).toEqual(['delayed', 'sent']);

    expect(await mail.cancel([gone, grey])).toMatchObject([{ id: gone, state: 'cancelled' }]);
    expect(await mail.retry([gone.slice(0, 8), grey], { to: 'new@example.com' })).toMatchObject([{ id: gone }]);
    await mail.deliver();
    expect(smtp.mails.map(({ recipients }) => recipients[0].split('@')[0])).toEqual(['fine', 'grey', 'new']);
    await expect(mail.retry(['%'])).rejects.toMatchObject({ code: 'unknown-mail' });
  });

  test('with the server down it backs off for three days, gives up, and loses nothing', async () => {
    const shop = await office(await newDesk());
    const { mail, smtp, outbox } = shop;
    const passTime = movableClock();
    await smtp.stop();
    const ids = await queueFor(shop, ['a']);
    const waits = [];
    for (let entry; entry?.state !== 'failed';) {
      expect((await mail.deliver()).stopped).toMatchObject({ code: 'mail-unreachable' });
      [entry] = await outbox();
      if (entry.nextTryAt) waits.push(Date.parse(entry.nextTryAt) - Date.parse(entry.attempts.at(-1).at));
      passTime(waits.at(-1) + 100);
    }
    const seconds = waits.map((wait) => Math.round(wait / 1000));
    expect(seconds).toEqual(seconds.toSorted((left, right) => left - right));
    expect(Math.floor(waits.reduce((sum, wait) => sum + wait) / DAY_MS)).toBe(3);
    expect((await outbox())[0].problem).toMatch(/^Gave up after 30 tries\. Cannot reach 127\.0\.0\.1/);
    const back = await testSmtp({ port: smtp.port });
    await mail.retry(ids);
    await mail.deliver();
    expect(back.mails).toHaveLength(1);
  });

  test('a try on a clock that was years ahead does not strand the mail', async () => {
    const shop = await office(await newDesk());
    const passTime = movableClock();
    await queueFor(shop, ['a']);
    shop.smtp.refuse = () => '451 Later';
    passTime(1000 * DAY_MS);
    await shop.mail.deliver();
    shop.smtp.refuse = undefined;
    passTime(-1000 * DAY_MS);
    expect((await shop.mail.deliver()).sent).toBe(1);
  });

  test('three processes send each mail once', async () => {
    const options = await newDesk();
    const shop = await office(options);
    const names = Array.from({ length: 45 }, (_, index) => `c${index}`);
    await queueFor(shop, names);
    // Nobody is answered until all three are sending.
    shop.smtp.beforeAnswer = async () => void (await shop.smtp.received(3));
    const children = await Promise.all([1, 2, 3].map(readyChild));
    const reports = await Promise.all(
      children.map((child) => child.send({ ...options, ...shop.smtp.deskOptions }) && once(child, 'message')),
    );
    expect(reports.map(([{ sent }]) => sent > 0)).toEqual([true, true, true]);
    expect(shop.smtp.mails.map(({ recipients }) => recipients[0].split('@')[0]).sort()).toEqual(names.sort());
  });

  test('after kill -9 in the middle of a mail, another process sends it, with the same Message-ID', async () => {
    const options = await newDesk();
    const shop = await office(options);
    const { mail, smtp, sell, outbox } = shop;
    await queueFor(shop, ['a']);
    smtp.beforeAnswer = () => NEVER;
    const child = await readyChild();
    child.send({ ...options, ...smtp.deskOptions });
    await smtp.received(1);
    // The ledger takes writes while a mail is on its way.
    await sell('b');
    await once(child.kill('SIGKILL') && child, 'close');
    smtp.beforeAnswer = undefined;
    expect([(await mail.deliver({ now: true })).sent, (await outbox())[0].state]).toEqual([0, 'sending']);
    movableClock()(31_000);
    expect((await mail.deliver()).sent).toBe(1);
    expect(smtp.mails[1].messageId).toBe(smtp.mails[0].messageId);
    expect((await outbox())[0].attempts).toMatchObject([
      { detail: expect.stringContaining('may have arrived') },
      { outcome: 'sent' },
    ]);
  });

  test("the background sends another process's mail, and a hanging server does not keep it from closing", async () => {
    const options = await newDesk();
    const { mail, smtp, sell, outbox } = await office(options);
    const server = await testDesk({ ...options, ...smtp.deskOptions });
    const seen = [];
    server.mail.start({ onMail: ({ state, to }) => seen.push([state, to]) });
    await mail.queueLicenses([await sell('a')]);
    await vi.waitFor(() => expect(seen).toEqual([['sent', ADA.email]]), 20_000);
    smtp.beforeAnswer = () => NEVER;
    await server.mail.queueLicenses([await sell('b')]);
    await smtp.received(2);
    await server.close();
    expect((await outbox())[0]).toMatchObject({ state: 'waiting', problem: expect.stringContaining('was closed') });
  });
});

test('a server that limits the mails of a connection gets them all', async () => {
  const counts = new Map();
  const onMailFrom = (_, { id }, done) => {
    counts.set(id, (counts.get(id) ?? 0) + 1);
    done(counts.get(id) > 2 ? Object.assign(new Error('Too many on this connection'), { responseCode: 421 }) : null);
  };
  const shop = await office({}, { onMailFrom });
  await queueFor(shop, ['a', 'b', 'c', 'd', 'e']);
  expect(await shop.mail.deliver()).toEqual({ sent: 5, delayed: 0, failed: 0 });
  expect(shop.smtp.mails).toHaveLength(5);
});
