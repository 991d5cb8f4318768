import { resetActivation } from '@keyseal/licensing/diagnostics';
import { issueRevocationList, parseReceipt } from '@keyseal/licensing/issuing';
import { readdirSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { backUp, computer, date, day, startsOn, waitingCheck } from './activation-support.js';
import { demo, issue, otherMachine, resigned, signer } from './support.js';

const PRO = { fields: { EnableFeature01: true } };
const license = (id, issued, terms = {}, order = {}) => issue({ id, createdAt: day(issued), terms, ...order });
const idOn = async (pc, count, changes) => (pc.setClock(day(count)), (await pc.start(changes).check()).license?.id);

async function holding(...texts) {
  const pc = computer();
  for (const text of texts) await pc.start().activate(text);
  return pc;
}

describe('a renewal', async () => {
  const first = await license('first', -9, { expires: date(30) });
  const renewal = await license('renewal', -5, { expires: date(395) });
  const early = await license('early', -5, { starts: date(31), expires: date(395) });

  it('outlasts a second installation, an old folder and the old mail', async () => {
    const pc = await holding(first);
    const second = { dataDir: `${pc.dataDir}-second` };
    await pc.reason(second);
    const restore = backUp(pc.dataDir, pc.backupDirs[1]);
    await pc.start().activate(renewal);
    restore();
    expect(await idOn(pc, 1, second)).toBe('renewal');
    expect((await pc.start().activate(first)).license.id).toBe('renewal');
    rmSync(pc.dataDir, { recursive: true });
    expect(await idOn(pc, 40)).toBe('renewal');
  });

  it('outlasts a second process that waits for its probe', async () => {
    const pc = await holding(first);
    rmSync(pc.backupDirs[0], { recursive: true });
    const finish = await waitingCheck(pc);
    await pc.start().activate(renewal);
    expect([(await finish()).license.id, await idOn(pc, 40)]).toEqual(['renewal', 'renewal']);
  });

  it.each([
    ['after the license', [first, early]],
    ['before the license', [early, first]],
    ['in one mail with the license', [`${early}\n\nEarlier:\n\n${first}`]],
  ])('entered early, %s, takes over on its day', async (_, texts) => {
    const pc = await holding(...texts);
    const upcoming = { id: 'early', starts: date(31), expires: date(395) };
    expect(await pc.start().check()).toMatchObject({ license: { id: 'first' }, upcoming });
    expect([await idOn(pc, 29), await idOn(pc, 31)]).toEqual(['first', 'early']);
    expect((await pc.start().check()).upcoming).toBeUndefined();
  });

  it('entered early says that it is kept, and leaves the trial running', async () => {
    const pc = computer({ product: { ...demo, trial: { days: 14 } } });
    const kept = { valid: false, reason: 'not-yet-valid', messageId: 'kept-for-later' };
    expect(await pc.start().activate(early)).toMatchObject(kept);
    expect(await startsOn(pc, 0, 20, 31)).toEqual(['trial', 'not-yet-valid', 'ok']);
  });

  it('entered early is refused at once if it would be on its day', async () => {
    const pc = computer({ product: { ...demo, validate: () => false } });
    expect([(await pc.start().activate(early)).reason, await pc.reason()]).toEqual(['rejected', 'not-activated']);
  });

  it('every month does not pile up', async () => {
    const pc = computer();
    for (let month = 0; month < 8; month += 1) {
      pc.setClock(day(month * 30));
      await pc.start().activate(await license(`m${month}`, month * 30, { expires: date(month * 30 + 31) }));
    }
    expect(readdirSync(pc.dataDir).filter((name) => name.includes('-license-'))).toHaveLength(2);
  });
});

it('uses an older license that the customer enters for what it adds, and the other when it ends', async () => {
  const pc = await holding(
    await license('own', -1),
    await license('site', -100, { expires: date(10) }, { ...PRO, volume: true }),
  );
  expect([await idOn(pc, 1), await idOn(pc, 12)]).toEqual(['site', 'own']);
});

describe('a trial extension beside a paid license', () => {
  const extension = (order) => license('trial', -1, { trial: true, expires: date(14) }, order);

  it('is used only if it offers more', async () => {
    const paid = await license('paid', -9, { expires: date(300) });
    expect(await idOn(await holding(paid, await extension()), 1)).toBe('paid');
    const pc = await holding(paid, await extension(PRO));
    expect([await idOn(pc, 1), await idOn(pc, 20)]).toEqual(['trial', 'paid']);
  });

  it.each([
    [300, 'paid'],
    [2, 'trial'],
  ])('leaves the receipt to a paid license that still works (until day %i)', async (until, named) => {
    const pc = await holding(await license('paid', -9, { expires: date(until) }), await extension(PRO));
    pc.setClock(day(5));
    expect(parseReceipt(await pc.start().deactivate()).licenseId).toBe(named);
    expect(await pc.reason()).toBe('deactivated');
  });
});

describe('giving up a seat', () => {
  it.each([{}, { volume: true }])('gives up the licenses before it and the one that waits (%o)', async (order) => {
    const texts = [
      await license('first', -9, {}, order),
      await license('upgrade', -5, {}, { ...order, ...PRO }),
      await license('early', -1, { starts: date(31) }, order),
    ];
    const pc = await holding(...texts);
    const restore = backUp(pc.dataDir, pc.backupDirs[0]);
    expect(parseReceipt(await pc.start().deactivate()).licenseId).toBe('early');
    restore();
    expect(await startsOn(pc, 0, 40)).toEqual(['deactivated', 'deactivated']);
    for (const text of texts) expect((await pc.start().activate(text)).reason).toBe('deactivated');
    expect((await pc.start().activate(await license('new', 40, {}, order))).reason).toBe('ok');
  });

  it("gives up an earlier license that was never entered, but not a site's or another computer's", async () => {
    const pc = await holding(await license('renewal', -1));
    pc.setClock('2001-01-01');
    await pc.start().deactivate();
    pc.setClock(day(0));
    expect((await pc.start().activate(await license('first', -9))).reason).toBe('deactivated');
    const laptop = pc.start({ hardware: otherMachine });
    expect((await laptop.activate(await license('laptop', -9, {}, { uid: await laptop.uid() }))).reason).toBe('ok');
    expect(await pc.reason()).toBe('deactivated');
    expect((await pc.start().activate(await license('site', -9, {}, { volume: true }))).reason).toBe('ok');
  });

  it('bars no later license when a clock was wrong, and keeps the receipts in order', async () => {
    const pc = await holding(await license('misdated', 9000));
    await pc.start().deactivate();
    pc.setClock(day(20_000));
    expect((await pc.start().activate(await license('second', 1))).reason).toBe('ok');
    await pc.start().deactivate();
    pc.setClock(day(2));
    expect((await pc.start().activate(await license('third', 2))).reason).toBe('ok');
    expect(await pc.start().deactivate()).toBe(await pc.start().lastReceipt());
  });

  it('tells a computer that no longer fits to send a request', async () => {
    const pc = await holding(await license('only', -1));
    await expect(pc.start({ hardware: otherMachine }).deactivate()).rejects.toThrow(/has changed.*activation request/);
  });

  it('is not undone by a second process that waits for its probe', async () => {
    const text = await license('only', -1);
    const pc = await holding(text);
    pc.setClock(day(1));
    const finish = await waitingCheck(pc);
    const receipt = await pc.start().deactivate();
    expect([(await finish()).reason, (await pc.start().activate(text)).reason]).toEqual(['deactivated', 'deactivated']);
    expect(await pc.start().lastReceipt()).toBe(receipt);
  });
});

describe('two products in the same folders', () => {
  const [studio, sibling] = [demo, { ...demo, appName: 'Sibling' }].map((one) => ({
    product: { ...one, trial: { days: 14 } },
  }));

  it('keep their own license, trial, receipts, list and key', async () => {
    const pc = computer();
    const enter = async (app) => {
      const request = await pc.start(app).request();
      await pc.start(app).activate(await issue({ ...app, request, id: app.product.appName }));
      return request;
    };
    await enter(studio);
    await pc.start(studio).importRevocationList(await issueRevocationList({ ...studio, signer, number: 5, ids: [] }));
    pc.setClock(day(20));
    expect(await pc.start(sibling).check()).toMatchObject({ reason: 'trial', daysLeft: 14 });
    const request = await enter(sibling);
    await pc.start(sibling).importRevocationList(await issueRevocationList({ ...sibling, signer, number: 1, ids: [] }));
    expect([await idOn(pc, 20, studio), await idOn(pc, 20, sibling)]).toEqual([demo.appName, 'Sibling']);

    await pc.start(studio).deactivate();
    expect([await pc.reason(studio), await pc.reason(sibling)]).toEqual(['deactivated', 'ok']);
    await resetActivation({ ...pc, ...studio });
    expect([await pc.reason(studio), await pc.reason(sibling)]).toEqual(['trial', 'ok']);
    expect(await pc.start(sibling).request()).toBe(request);
  });

  it('do not mistake a QLicense license, which names no product', async () => {
    const pc = computer();
    const plain = await resigned(await issue(), (xml) => xml.replace(/<Keyseal .*<\/Keyseal>/s, ''));
    await pc.start(studio).activate(plain);
    expect([await pc.reason(sibling), await pc.reason(studio)]).toEqual(['trial', 'ok']);
  });
});
