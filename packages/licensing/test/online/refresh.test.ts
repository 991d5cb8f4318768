import {
  checkRefreshCall,
  createSigner,
  issueRevocationList,
  issueTime,
  parseRequest,
} from '@keyseal/licensing/issuing';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FAULTS, json, refusal } from '../../../../test/support/stand-in-server.js';
import { computer, date, day, startsOn } from '../activation-support.js';
import { atelier, demo, ecKey, issue, otherMachine, signer } from '../support.js';
import { connected, PRO, withdrawal } from './support.js';

const until = (count, fields) => ({ terms: { expires: date(count) }, fields });

async function licensed(order = until(30, PRO), settings) {
  const setting = await connected(settings);
  await setting.app.activate(await setting.license('one', -1, order));
  return setting;
}

describe('a refresh', () => {
  it('is signed by the device key, over all that it says', async () => {
    const { server, request, refreshed } = await licensed();
    expect(await refreshed({})).toEqual(['unchanged', 'ok', 'one']);
    const [{ body: call }] = server.calls;
    const { deviceKey } = parseRequest(request);
    expect(call).toEqual({ product: demo.appName, licenseId: 'one', signature: expect.any(String) });
    expect(checkRefreshCall(call, deviceKey)).toBe(true);
    for (const change of [{ licenseId: 'two' }, { product: 'Other' }, { nonce: 'n'.repeat(16) }, { signature: 'AA' }]) {
      expect(checkRefreshCall({ ...call, ...change }, deviceKey)).toBe(false);
    }
    expect(checkRefreshCall(call, parseRequest(await computer().start().request()).deviceKey)).toBe(false);
  });

  it('brings a renewal after the expiry, and asks only about the newest from then on', async () => {
    const { server, pc, refreshed, successor } = await licensed();
    expect(await startsOn(pc, 33)).toEqual(['expired']);
    expect(await refreshed(await successor('two', 32, ['one'], until(60)))).toEqual(['changed', 'ok', 'two']);
    await refreshed({});
    expect(server.calls.map(({ body }) => body.licenseId)).toEqual(['one', 'two']);
  });

  it('lets a downgrade win over a better license, even pasted again or once the downgrade has expired', async () => {
    const { pc, app, license, refreshed, successor } = await licensed({ fields: PRO });
    expect(await refreshed(await successor('two', 0, ['one'], until(10)))).toEqual(['changed', 'ok', 'two']);
    await app.activate(await license('one', -1, { fields: PRO }));
    expect(await app.has('EnableFeature01')).toBe(false);
    expect(await startsOn(pc, 12)).toEqual(['expired']);
  });

  it.each([
    ['starts later', { terms: { starts: date(20) } }, 0],
    ['covers only other versions', { terms: { versions: '2.x' } }, 0],
    ['seems to come from the future', until(60), 5],
  ])('keeps the old license while its successor %s', async (_, order, issuedOn) => {
    const { refreshed, successor } = await licensed(until(30), { appVersion: '1.0.0' });
    expect(await refreshed(await successor('two', issuedOn, ['one'], order))).toEqual(['changed', 'ok', 'one']);
  });

  it('goes on asking after a renewal for the bare UID, which names no device key', async () => {
    const { refreshed, successor } = await licensed();
    const renewal = await successor('two', 0, ['one'], { request: undefined });
    expect(await refreshed(renewal)).toEqual(['changed', 'ok', 'two']);
    const refund = { withdrawal: await withdrawal('refunded', ['one', 'two']) };
    expect(await refreshed(refund)).toEqual(['changed', 'refunded', 'two']);
  });

  it('keeps a renewal that a clock far ahead calls expired', async () => {
    const { pc, refreshed, successor } = await licensed();
    pc.setClock(day(4000));
    await refreshed(await successor('two', 29, ['one'], until(60)));
    expect(await startsOn(pc, 40)).toEqual(['ok']);
  });

  it("renews one purchase without putting it before the customer's other one", async () => {
    const { pc, app, license, refreshed, successor } = await licensed(until(30));
    await app.activate(await license('pro', 0, { fields: PRO }));
    const renewal = await successor('two', 1, ['one'], until(60));
    const answer = (response, { body }) => json(body.licenseId === 'one' ? renewal : {})(response);
    expect(await refreshed(answer)).toEqual(['changed', 'ok', 'pro']);
    pc.setClock(day(40));
    expect(await refreshed({ withdrawal: await withdrawal('refunded', ['pro']) })).toEqual(['changed', 'ok', 'two']);
  });

  it.each([
    ['refunded', 'refunded'],
    ['released', 'seat-released'],
    ['revoked', 'revoked'],
    ['a reason of a later release', 'revoked'],
  ])('ends a license as %s, also when the data folder is lost and it is pasted again', async (reason, messageId) => {
    const { pc, license, refreshed } = await licensed();
    expect(await refreshed({ withdrawal: await withdrawal(reason, ['one']) })).toEqual(['changed', messageId, 'one']);
    rmSync(pc.dataDir, { recursive: true });
    expect(await pc.start().activate(await license('one', -1))).toMatchObject({ reason: 'revoked', messageId });
  });

  it('brings a new license after a withdrawal, and no replay undoes either', async () => {
    const { pc, license, refreshed, successor } = await licensed();
    const first = { license: await license('one', -1, until(30, PRO)) };
    const renewal = await successor('two', 0, ['one'], until(40));
    const refund = { withdrawal: await withdrawal('refunded', ['one', 'two']) };
    await refreshed(renewal);
    await refreshed(refund);
    for (const old of [first, renewal, refund]) expect(await refreshed(old)).toEqual(['unchanged', 'refunded', 'two']);
    expect(await refreshed(await successor('won', 1, ['one', 'two'], until(40)))).toEqual(['changed', 'ok', 'won']);
    const files = readdirSync(pc.dataDir);
    for (const old of [first, renewal, refund]) expect(await refreshed(old)).toEqual(['unchanged', 'ok', 'won']);
    expect(readdirSync(pc.dataDir)).toEqual(files);
  });

  it('does not pile up files over a year of renewals, and takes no old one back', async () => {
    const { pc, refreshed, successor } = await licensed();
    const [ids, answers] = [['one'], []];
    for (let month = 1; month <= 12; month += 1) {
      pc.setClock(day(month * 30));
      answers.push(await successor(`m${month}`, month * 30, ids, until(month * 30 + 30)));
      ids.push(`m${month}`);
      await refreshed(answers.at(-1));
    }
    expect(await refreshed(answers[2])).toEqual(['unchanged', 'ok', 'm12']);
    expect(readdirSync(pc.dataDir).filter((name) => /-(license|withdrawal)-/.test(name)).length).toBeLessThan(8);
  });

  it('changes nothing on a fault, or on anything that is not signed for this license', async () => {
    const { server, pc, license, refreshed } = await licensed(until(30), { serverTimeoutMs: 300 });
    const stranger = { signer: createSigner(ecKey()) };
    const request = await computer({ hardware: otherMachine }).start().request();
    const replaced = await withdrawal('replaced', ['one'], { successor: 'two' });
    const otherIds = Buffer.from(await withdrawal('refunded', ['other']), 'base64').toString();
    const answers = [
      refusal('order-ended'),
      { license: 7, withdrawal: {}, time: 'junk' },
      { withdrawal: await withdrawal('refunded', ['one'], stranger) },
      { withdrawal: await withdrawal('refunded', ['one'], { product: atelier }) },
      { withdrawal: await withdrawal('refunded', ['other']) },
      { withdrawal: Buffer.from(otherIds.replace('>other<', '>one<')).toString('base64') },
      { withdrawal: await issueRevocationList({ product: demo, signer, number: 1, ids: ['one'] }) },
      { withdrawal: replaced },
      { withdrawal: replaced, license: await license('two', 0, stranger) },
      { withdrawal: replaced, license: await issue({ request, id: 'two', createdAt: day(0) }) },
      { withdrawal: replaced, license: await issue({ volume: true, id: 'two', createdAt: day(0) }) },
      { license: await withdrawal('refunded', ['one']) },
      { license: await license('older', -9) },
    ];
    const files = readdirSync(pc.dataDir);
    for (const fault of Object.values(FAULTS)) expect(await refreshed(fault)).toEqual(['unreachable', 'ok', 'one']);
    for (const answer of answers)
      expect(await refreshed(answer)).toEqual([expect.not.stringMatching(/^changed/), 'ok', 'one']);
    await server.stop();
    expect(await refreshed({})).toEqual(['unreachable', 'ok', 'one']);
    expect(readdirSync(pc.dataDir)).toEqual(files);
  });

  it("has nothing to ask without a license's device key, or from a copied folder", async () => {
    const { server, pc, app, license } = await connected();
    const outcomes = [(await app.refresh()).outcome];
    for (const order of [{}, { volume: true }]) {
      await app.activate(await issue(order));
      outcomes.push((await app.refresh()).outcome);
    }
    await app.activate(await license('one', 0));
    outcomes.push((await pc.start({ hardware: otherMachine }).refresh()).outcome);
    rmSync(join(pc.dataDir, 'device-keys'), { recursive: true });
    outcomes.push((await app.refresh()).outcome);
    expect(new Set(outcomes)).toEqual(new Set(['not-possible']));
    expect(server.calls).toEqual([]);
  });
});

describe('a signed time', () => {
  const timeAt =
    (count, changes = {}) =>
    async (response, { body: { nonce } }) =>
      json({ time: await issueTime({ product: demo, signer, nonce, issuedAt: day(count), ...changes }) })(response);

  it('cures a clock lock, but only as the answer to this very call', async () => {
    const { server, pc, refreshed } = await licensed(until(365));
    expect(await startsOn(pc, 100, 101, 102, 103, 2)).toEqual(['ok', 'ok', 'ok', 'ok', 'clock-rolled-back']);
    expect((await refreshed(timeAt(2, { signer: createSigner(ecKey()) })))[1]).toBe('clock-rolled-back');
    expect((await refreshed(timeAt(2, { nonce: server.calls[0].body.nonce })))[1]).toBe('clock-rolled-back');
    expect(await refreshed(timeAt(2))).toEqual(['changed', 'ok', 'one']);
    await refreshed({});
    expect(server.calls.map(({ body }) => 'nonce' in body)).toEqual([true, true, true, false]);
  });

  it('does not help someone who has set the clock back', async () => {
    const { pc, refreshed } = await licensed(until(4));
    expect((await startsOn(pc, 1, 2, 3, 4, 5, 6, 7, 1)).at(-1)).toBe('clock-rolled-back');
    for (const serverDay of [8, 6.9]) expect((await refreshed(timeAt(serverDay)))[1]).toBe('clock-rolled-back');
  });
});
