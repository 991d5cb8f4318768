import { parseReceipt } from '@keyseal/licensing/issuing';
import { describe, expect, it, vi } from 'vitest';
import { FAULTS, json, refusal } from '../../../../test/support/stand-in-server.js';
import { issue } from '../support.js';
import { connected, KEY, withdrawal } from './support.js';

async function licensed(settings) {
  const setting = await connected(settings);
  await setting.app.activate(await setting.license('one', -1));
  return setting;
}

async function deactivatedOffline() {
  const setting = await licensed();
  await setting.server.stop();
  const receipt = await setting.app.deactivate();
  await setting.server.resume();
  return { ...setting, receipt };
}

describe('deactivating with a server', () => {
  it('frees the seat at once, and sends the receipt only once', async () => {
    const { server, pc, app } = await licensed();
    expect(await app.seatRelease()).toBeUndefined();
    const receipt = await app.deactivate();
    await pc.start().refresh();
    expect(server.calls).toMatchObject([{ path: '/v1/deactivations', body: { receipt } }]);
    expect(await pc.start().seatRelease()).toBe('freed');
  });

  it('keeps the receipt pending through every fault and restart', async () => {
    const { server, pc, receipt } = await deactivatedOffline();
    expect(await pc.reason()).toBe('deactivated');
    for (const fault of [...Object.values(FAULTS), json({ code: 'too-many-requests' }, 429)]) {
      server.answer(fault);
      expect((await pc.start({ serverTimeoutMs: 300 }).refresh()).outcome).toBe('unreachable');
      expect(await pc.start().seatRelease()).toBe('pending');
    }
    server.answer(json({}));
    await pc.start().refresh();
    expect([await pc.start().seatRelease(), server.calls.at(-1).body]).toEqual(['freed', { receipt }]);
  });

  it('sends a pending receipt before the same key is used again', async () => {
    const { server, app, license, paths } = await deactivatedOffline();
    server.answer(json({ license: await license('two', 0) }));
    expect((await app.activate(KEY)).reason).toBe('ok');
    await app.refresh();
    expect(paths()).toEqual(['deactivations', 'activations', 'refreshes']);
  });

  it('never sends a pending receipt once the computer has a seat again', async () => {
    const { app, license, paths } = await deactivatedOffline();
    await app.activate(await license('pasted', 0));
    await app.refresh();
    expect(paths()).toEqual(['refreshes']);
  });

  it('takes no renewal that was on its way during the deactivation', async () => {
    const { server, pc, app, successor } = await licensed();
    let held;
    server.answer((response, { path }) => (path.endsWith('refreshes') ? (held = response) : json({})(response)));
    const refreshing = app.refresh();
    await vi.waitFor(() => expect(held).toBeDefined(), 10_000);
    await pc.start().deactivate();
    json(await successor('two', 0, ['one']))(held);
    expect((await refreshing).result.reason).toBe('deactivated');
  });

  it('gives up the seat in use, and not a later purchase that was refunded', async () => {
    const { app, license, refreshed } = await licensed();
    await app.activate(await license('regretted', 0));
    await refreshed({ withdrawal: await withdrawal('refunded', ['regretted']) });
    expect(parseReceipt(await app.deactivate()).licenseId).toBe('one');
  });

  it('leaves a refused receipt to the customer, until a refresh by hand', async () => {
    const { server, app } = await licensed();
    server.answer(refusal('unknown-license'));
    await app.deactivate();
    expect(await app.seatRelease()).toBe('manual');
    server.answer(json({}));
    await app.refresh();
    expect(await app.seatRelease()).toBe('freed');
  });

  it('does not call a seat free that another account of the computer has taken since', async () => {
    const { server, app } = await deactivatedOffline();
    server.answer(json({ seatInUse: true }));
    await app.refresh();
    expect(await app.seatRelease()).toBe('manual');
  });

  it('sends nothing for a volume license, which holds no seat', async () => {
    const { server, app } = await connected();
    await app.activate(await issue({ volume: true }));
    await app.deactivate();
    expect([await app.seatRelease(), server.calls]).toEqual(['manual', []]);
  });
});
