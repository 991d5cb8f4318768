import { portalUrl } from '@keyseal/licensing';
import { createSigner, parseRequest } from '@keyseal/licensing/issuing';
import { describe, expect, it, vi } from 'vitest';
import { FAULTS, json, redirect, refusal } from '../../../../test/support/stand-in-server.js';
import { computer } from '../activation-support.js';
import { demo, ecKey, issue, otherMachine } from '../support.js';
import { connected, KEY, PRO } from './support.js';

describe('activating with a product key', () => {
  it('sends the key, the request and a name in the body, and stores the license', async () => {
    const { server, pc, app, request, license } = await connected({ computerName: 'Front desk' });
    server.answer(json({ license: await license('one', 0, { fields: PRO }) }));
    expect((await app.activate(`Thanks! Your key: ${KEY.toLowerCase()}`)).reason).toBe('ok');
    expect(server.calls).toHaveLength(1);
    expect(server.calls[0]).toMatchObject({ path: '/v1/activations' });
    expect(server.calls[0].body).toEqual({ productKey: KEY, request, name: 'Front desk' });
    await server.stop();
    expect(await pc.start().has('EnableFeature01')).toBe(true);
  });

  it("prefers a license in the same mail, and takes the key if that license is another computer's", async () => {
    const { server, app, license } = await connected();
    expect((await app.activate(`${KEY}\n\n${await license('own', 0)}`)).license.id).toBe('own');
    expect(server.calls).toEqual([]);
    server.answer(json({ license: await license('by-key', 1) }));
    const foreign = await issue({ request: await computer({ hardware: otherMachine }).start().request() });
    const mail = `${'Dear customer, '.repeat(20_000)}\n\n${foreign}\n\n${KEY}`;
    expect((await app.activate(Buffer.from(mail, 'utf8'))).license.id).toBe('by-key');
  });

  it('names a typo without asking the server', async () => {
    const { server, app } = await connected();
    const typo = KEY.replace(/^./, (first) => (first === '7' ? '8' : '7'));
    expect((await app.activate(typo)).messageId).toBe('mistyped-key');
    expect((await app.activate('hello')).messageId).toBe('not-a-license');
    expect(server.calls).toEqual([]);
  });

  it.each([
    ['unknown-key', 'unknown-key'],
    ['order-ended', 'order-ended'],
    ['too-many-moves', 'too-many-moves'],
    ['wrong-product', 'key-for-other-product'],
    ['seat-revoked', 'revoked'],
    ['constructor', 'server-fault'],
    ['ok', 'server-fault'],
  ])('words the refusal %s itself', async (code, messageId) => {
    const { server, app } = await connected();
    server.answer(refusal(code));
    const result = await app.activate(KEY);
    expect(result).toMatchObject({ valid: false, messageId });
    expect(JSON.stringify(result)).not.toContain('555');
  });

  it("lists a full key's computers as plain text, and moves a seat", async () => {
    const { server, app, license } = await connected();
    const computers = [
      {
        id: 'a',
        name: `\u001b[2JOld\n\u202Elaptop${'!'.repeat(99)}`,
        activatedAt: '2029-05-01T10:00:00.000Z',
        url: 'x',
      },
      { id: 'b', name: 7, uid: 'call us', lastSeenAt: 'soon' },
      { id: '../\n' },
      null,
    ];
    server.answer(refusal('no-seats', { computers, movesLeft: 2 }));
    const full = await app.activate(KEY);
    expect([full.messageId, full.movesLeft]).toEqual(['no-seats', 2]);
    expect(full.computers).toEqual([
      { id: 'a', name: `[2JOld laptop${'!'.repeat(49)}`, activatedAt: '2029-05-01T10:00:00.000Z' },
      { id: 'b' },
    ]);
    server.answer(json({ license: await license('moved', 0) }));
    expect((await app.activate(KEY, { move: 'a' })).reason).toBe('ok');
    expect(server.calls[1].body.move).toBe('a');
  });

  it('keeps the license in use through every fault', async () => {
    const { server, pc, app, license } = await connected();
    await app.activate(await license('paid', 0));
    const foreign = await issue({ request: await computer({ hardware: otherMachine }).start().request() });
    const untrusted = await license('forged', 1, { signer: createSigner(ecKey()) });
    const faults = [...Object.values(FAULTS), json({}), json({ license: 'junk' }), json({ license: foreign })];
    for (const fault of faults) {
      server.answer(fault);
      expect((await pc.start({ serverTimeoutMs: 300 }).activate(KEY)).messageId).toMatch(
        /^server-(unreachable|fault)$/,
      );
    }
    server.answer(json({ license: untrusted }));
    expect((await app.activate(KEY)).messageId).toBe('untrusted');
    server.answer(json({}, 429));
    expect((await app.activate(KEY)).messageId).toBe('server-busy');
    await server.stop();
    expect((await app.activate(KEY)).messageId).toBe('server-unreachable');
    expect((await pc.start().check()).license.id).toBe('paid');
  });

  it('answers checks while the server hangs', async () => {
    const { server, app, license } = await connected();
    await app.activate(await license('paid', 0));
    server.answer(FAULTS.hanging);
    const waiting = [app.activate(KEY), app.refresh()];
    await vi.waitFor(() => expect(server.calls).toHaveLength(2), 10_000);
    expect((await app.check()).reason).toBe('ok');
    await server.stop();
    await Promise.all(waiting);
  });

  it('gives no verdict while the hardware cannot be read', async () => {
    const { pc } = await connected();
    const result = await pc.start({ hardware: {} }).activate(KEY);
    expect([result.status, result.reason]).toEqual(['undefined', 'hardware-unreadable']);
  });
});

describe('where calls may go', () => {
  it('follows a server that has moved, below its path', async () => {
    const { server, pc, license, paths } = await connected();
    const answer = json({ license: await license('one', 0) });
    server.answer((response, { path }) => (path === '/new' ? answer : redirect(308, '/new'))(response));
    const app = pc.start({ product: { ...demo, serverUrl: `${server.url}/shop` } });
    expect((await app.activate(KEY)).reason).toBe('ok');
    expect(paths()).toEqual(['/shop/v1/activations', '/new']);
    expect(server.calls[1].body.productKey).toBe(KEY);
  });

  // The stand-in for fetch keeps these addresses off the network.
  it.each([
    ['http://shop.example', undefined, 0],
    ['https://shop.example', 'http://shop.example/', 1],
    ['https://shop.example', 'http://127.0.0.1/', 1],
    ['https://shop.example', 'https://me:secret@shop.example/', 1],
    ['https://shop.example', 'file:///x', 1],
    ['http://localhost', 'http://shop.example/', 1],
    ['https://shop.example', 'https://new.example/', 4],
  ])('from %s, led to %s, makes %i calls', async (serverUrl, location, count) => {
    const fetch = vi.fn(async () => new Response(null, { status: 307, headers: { location } }));
    const result = await computer({ product: { ...demo, serverUrl }, fetch })
      .start()
      .activate(KEY);
    expect(result.messageId).toMatch(/^server-/);
    expect(fetch).toHaveBeenCalledTimes(count);
  });

  it("puts a request into the fragment of the portal's address", async () => {
    const request = await computer().start().request();
    const url = new URL(portalUrl('https://shop.example/keys', { request, receipt: undefined }));
    expect(url.origin + url.pathname + url.search).toBe('https://shop.example/keys/');
    expect([...new URLSearchParams(url.hash.slice(1))]).toEqual([['request', request]]);
    expect(parseRequest(url.href)).toEqual(parseRequest(request));
  });
});
