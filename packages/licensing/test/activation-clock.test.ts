import { createKeyPair } from '@keyseal/licensing/issuing';
import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { backUp, computer, date, day, startsOn } from './activation-support.js';
import { demo, issue } from './support.js';

const YEAR = 365;
const LOCKED = 'clock-rolled-back';
const product = { ...demo, trial: { days: 14 } };
const subscription = (until, issued = 0, terms = {}) =>
  issue({ terms: { expires: date(until), ...terms }, createdAt: day(issued) });

async function subscribed(until = YEAR, terms = {}) {
  const pc = computer();
  await pc.start().activate(await subscription(until, 0, terms));
  return pc;
}

async function trialDaysOn(pc, count, changes = {}) {
  pc.setClock(day(count));
  const { daysLeft, reason } = await pc.start(changes).check();
  return daysLeft ?? reason;
}

describe('a paid license', () => {
  it('forgets a leap twice, and then needs a fresh license, which the old one is not', async () => {
    const pc = await subscribed();
    expect(await startsOn(pc, 400, 1, 30, 31, 2, 400, 3)).toEqual([
      'expired',
      'ok',
      'ok',
      'ok',
      'ok',
      'expired',
      LOCKED,
    ]);
    const restore = backUp(pc.dataDir);
    expect((await pc.start().activate(await subscription(YEAR, -1))).reason).toBe(LOCKED);
    expect((await pc.start().activate(await subscription(YEAR, 3))).reason).toBe('ok');
    restore();
    expect(await startsOn(pc, 3, 400, 4)).toEqual(['ok', 'expired', 'ok']);
  });

  it.each([
    ['a wrong year', [10, 10 + YEAR], 'expired-after-leap'],
    ['a wrong century, for days', [70 * YEAR, 70 * YEAR + 1, 70 * YEAR + 2, 70 * YEAR + 3], 'expired-after-leap'],
    ['a holiday', [90, 120], 'expired'],
    ['a year away after the expiry', [110, 110 + YEAR], 'expired'],
  ])('that ends doubts the date only after a long leap: %s', async (_, days, messageId) => {
    const pc = await subscribed(100);
    await startsOn(pc, ...days);
    const result = await pc.start().check();
    expect(result).toMatchObject({ reason: 'expired', messageId });
    expect(result.message.includes(`today is ${date(days.at(-1)).slice(0, 4)}`)).toBe(messageId !== 'expired');
  });

  it('gets no further pardons from the licenses before it', async () => {
    const pc = await subscribed();
    await pc.start().activate(await subscription(YEAR + 1, 0.1));
    expect((await startsOn(pc, 30, 1, 30, 1, 30, 1)).at(-1)).toBe(LOCKED);
  });

  it.each([
    ['two days after the leap', [100, 100.1, 101, 5], 'ok'],
    ['three days after the leap', [100, 101, 102, 5], LOCKED],
    ['two leaps in a row', [100, 200, 5], 'ok'],
    ['a return to before the leap', [10, 11, 12, 100, 5], LOCKED],
    ['weekly use, then a slip', [7, 14, 21, 28, 400, 35], 'ok'],
    ['weekly use, then the first week again', [7, 14, 21, 28, 1], LOCKED],
    ['a flight across the date line', [1, 2, 3, 4, 2.75], 'ok'],
    ['a dead battery for one start', [1, -29 * YEAR, 2], 'ok'],
    ['a slip that is first corrected to another wrong year', [69 * YEAR, YEAR + 100, 1], 'ok'],
  ])('%s', async (_, days, reason) => {
    expect((await startsOn(await subscribed(), ...days)).at(-1)).toBe(reason);
  });

  it('always forgets a leap of over five years, also when an old folder comes back', async () => {
    const pc = await subscribed();
    for (let slip = 1; slip <= 4; slip += 1) {
      await startsOn(pc, ...[0, 1, 2, 3, 40].map((later) => 6 * YEAR + later));
      const restore = backUp(pc.dataDir, pc.backupDirs[0]);
      expect(await startsOn(pc, slip)).toEqual(['ok']);
      restore();
      expect(await pc.reason()).toBe('ok');
    }
  });

  it('refuses someone who used it daily up to the expiry and sets the clock back', async () => {
    const pc = await subscribed(8);
    expect((await startsOn(pc, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)).at(-1)).toBe('expired');
    rmSync(pc.dataDir, { recursive: true });
    expect(await startsOn(pc, 5, 1, 7)).toEqual([LOCKED, LOCKED, LOCKED]);
  });

  it('outlasts a clock that was ahead when the license was entered', async () => {
    const pc = computer();
    pc.setClock(day(YEAR));
    await pc.start().activate(await subscription(2 * YEAR));
    expect(await startsOn(pc, YEAR - 10, 1)).toEqual([LOCKED, 'ok']);
  });

  it('is unlocked by a fresh license that starts later', async () => {
    const pc = await subscribed();
    expect((await startsOn(pc, 100, 101, 102, 5)).at(-1)).toBe(LOCKED);
    await pc.start().activate(await subscription(2 * YEAR, 5, { starts: date(YEAR) }));
    expect(await pc.reason()).toBe('ok');
  });

  it('needs no clock if it never expires', async () => {
    const pc = computer();
    await pc.start().activate(await issue());
    expect(await startsOn(pc, 100, 101, 102, -31 * YEAR)).toEqual(['ok', 'ok', 'ok', 'ok']);
  });
});

describe('a trial', () => {
  it('forgets only a leap of over five years, as does its extension', async () => {
    for (const pc of [computer({ product }), await subscribed(14, { trial: true })]) {
      expect(await startsOn(pc, 0, 69 * YEAR, 1, 10, 2, 11)).toEqual([
        'trial',
        'expired',
        'trial',
        'trial',
        LOCKED,
        'trial',
      ]);
    }
  });

  it.each([
    ['a dead battery', -29 * YEAR, {}],
    ['a clock before the build', -60, { buildDate: date(-10) }],
    ['a clock two years ahead', 2 * YEAR, {}],
    ['a clock in 2099', 69 * YEAR, {}],
  ])('keeps its unused days after beginning on %s', async (_, wrong, build) => {
    const pc = computer({ product, ...build });
    expect([await trialDaysOn(pc, wrong), await trialDaysOn(pc, wrong + 3)]).toEqual([14, 11]);
    const restore = backUp(pc.dataDir);
    expect(await trialDaysOn(pc, 0)).toBe(11);
    restore();
    expect([await trialDaysOn(pc, 5), await trialDaysOn(pc, 11)]).toEqual([6, 'expired']);
  });

  it('takes a clock before every certificate as wrong, and one before only some as right', async () => {
    const { key } = await createKeyPair({ name: 'Vendor', password: '', algorithm: 'ecdsa-p256' });
    for (const [certificates, reason] of [
      [[key.certificate], 'trial'],
      [[key.certificate, key.publicKey], 'expired'],
    ]) {
      const pc = computer({ product, certificates });
      pc.setClock(Date.now() - 100 * 86_400_000);
      await pc.reason();
      pc.setClock(Date.now());
      expect(await pc.reason()).toBe(reason);
    }
  });

  it('does not come back with a newer build, or after it was used up on a wrong clock', async () => {
    const updated = computer({ product });
    await trialDaysOn(updated, 0, { buildDate: date(-10) });
    expect(await trialDaysOn(updated, 100, { buildDate: date(90) })).toBe('expired');
    const usedUp = computer({ product });
    expect(await startsOn(usedUp, -29 * YEAR, -29 * YEAR + 14, 0)).toEqual(['trial', 'expired', 'expired']);
  });

  it.each([-29 * YEAR, -3 * YEAR])('outlasts a battery that dies on its third day (%i)', async (wrong) => {
    const pc = computer({ product });
    await startsOn(pc, 0, 2, wrong);
    expect(await trialDaysOn(pc, 2)).toBe(12);
  });
});
