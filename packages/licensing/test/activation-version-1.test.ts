// An app of format 1 has used the same folders, or still does.
import { createHmac } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { computer, date, day, startsOn } from './activation-support.js';
import { demo, issue, resigned, uid } from './support.js';

const time = (count) => day(count).getTime();
const first = await issue({ id: 'first', createdAt: day(-9), terms: { expires: date(30) } });
const renewal = await issue({ id: 'renewal', createdAt: day(-5), terms: { expires: date(395) } });
const read = (pc, name) => readFileSync(join(pc.dataDir, name), 'utf8');

/** Writes the folders as that app leaves them. */
function leftByOldApp(pc, license, known = {}) {
  const history = { latestSeen: time(0), newestIssue: time(-5), deactivations: [], ...known };
  const mac = createHmac('sha256', `keyseal-history-1\0${demo.appName}`).update(JSON.stringify(history));
  const content = JSON.stringify({ history, mac: mac.digest('base64') });
  for (const folder of [pc.dataDir, ...pc.backupDirs]) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'history-1.json'), content);
    if (license) writeFileSync(join(folder, 'license.lic'), license);
    else rmSync(join(folder, 'license.lic'), { force: true });
  }
  return pc;
}

describe('what the old app did', () => {
  it('counts when it renews, and not when it goes back', async () => {
    const pc = computer();
    await pc.start().activate(first);
    for (const license of [renewal, first]) {
      expect((await leftByOldApp(pc, license).start().check()).license.id).toBe('renewal');
      expect(read(pc, 'license.lic')).toBe(renewal);
    }
  });

  it.each([[[]], [[first]], [[first, renewal]]])('gives up the whole seat when it deactivates (%#)', async (known) => {
    const pc = computer();
    for (const text of known) await pc.start().activate(text);
    leftByOldApp(pc, undefined, { deactivations: [{ licenseId: 'renewal', uid, at: time(0), receipt: 'R' }] });
    expect([await pc.reason(), (await pc.start().activate(first)).reason]).toEqual(['deactivated', 'deactivated']);
    expect(await leftByOldApp(pc, renewal).start().lastReceipt()).toBe('R');
  });

  it('is forgiven a start in 2099 and a dead battery, but not daily use past the expiry', async () => {
    expect(await leftByOldApp(computer(), renewal, { latestSeen: time(25_000) }).reason()).toBe('ok');
    const trial = leftByOldApp(computer({ product: { ...demo, trial: { days: 14 } } }), undefined, {
      trialStartedAt: Date.parse('2001-01-01'),
      newestIssue: 0,
    });
    expect(await startsOn(trial, 0, 13, 14)).toEqual(['trial', 'trial', 'expired']);
    expect(await leftByOldApp(computer(), first, { latestSeen: time(32) }).reason()).toBe('clock-rolled-back');
  });
});

describe('what the old app finds', () => {
  it('refuses every license of a seat that was given up, and shows the receipt', async () => {
    const pc = computer();
    for (const text of [first, renewal]) await pc.start().activate(text);
    const receipt = await pc.start().deactivate();
    const { deactivations } = JSON.parse(read(pc, 'history-1.json')).history;
    expect(deactivations).toMatchObject([{ licenseId: 'first' }, { licenseId: 'renewal', receipt }]);
    expect(deactivations[0].receipt).not.toBe(receipt);
  });

  it('still is the license for its version, after an upgrade to another', async () => {
    const old = await issue({ terms: { versions: '1.x' } });
    const pc = leftByOldApp(computer({ appVersion: '2.0.0' }), old);
    expect((await pc.start().activate(await issue({ terms: { versions: '2.x' } }))).reason).toBe('ok');
    expect(read(pc, 'license.lic')).toBe(old);
  });
});

it('leaves a license of a later format where it is', async () => {
  const later = await resigned(renewal, (xml) => xml.replace('</Keyseal>', '<Region>EU</Region></Keyseal>'));
  const pc = leftByOldApp(computer(), later);
  expect([await pc.reason(), (await pc.start().activate(first)).reason]).toEqual(['newer-format', 'ok']);
  expect(read(pc, 'license.lic')).toBe(later);
});
