import { issueLicense, issueRevocationList } from '@keyseal/licensing/issuing';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { computer } from './activation-support.js';
import { demo, issue, machine, otherMachine, signer } from './support.js';

const withTrial = { product: { ...demo, trial: { days: 14, fields: { EnableFeature01: true } } } };
const expiring = (expires, createdAt, terms = {}) =>
  issue({ terms: { expires, ...terms }, createdAt: new Date(createdAt) });

describe('the stored license', () => {
  it('survives a restart, and only a good one replaces it', async () => {
    const pc = computer();
    expect(await pc.reason()).toBe('not-activated');
    await pc.start().activate(await issue({ fields: { EnableFeature01: true } }));
    for (const bad of ['junk', await issue({ uid: '1-2-3-4' }), await expiring('2020-01-01', '2019-01-01')]) {
      expect((await pc.start().activate(bad)).valid).toBe(false);
    }
    expect([await pc.start().has('EnableFeature01'), await pc.start().has('EnableFeature02')]).toEqual([true, false]);
    await pc.start().activate(await issue({ fields: { EnableFeature02: true } }));
    expect([await pc.start().has('EnableFeature01'), await pc.start().has('EnableFeature02')]).toEqual([false, true]);
  });

  it('stays with each of two computers whose data folder roams between them', async () => {
    const office = computer();
    const laptop = computer({ hardware: otherMachine, dataDir: office.dataDir });
    await office.start().activate(await issue());
    expect(await laptop.reason()).toBe('wrong-machine');
    await laptop.start().activate(await issue({ uid: await laptop.start().uid() }));
    expect([await office.reason(), await laptop.reason(), await office.reason()]).toEqual(['ok', 'ok', 'ok']);
  });

  it('probes again for a failed reading only when the verdict rests on it', async () => {
    const pc = computer();
    const text = await issue({ request: await pc.start().request() });
    const hardware = vi.fn().mockResolvedValue({ ...machine, diskSerial: undefined, failed: ['diskSerial'] });
    const app = pc.start({ hardware });
    expect([(await app.activate(text)).reason, (await app.check()).reason]).toEqual(['ok', 'ok']);
    expect(hardware).toHaveBeenCalledTimes(1);

    const reinstalled = { ...machine, volumeSerial: '0BADCAFE' };
    hardware.mockResolvedValue({ ...reinstalled, diskSerial: undefined, failed: ['diskSerial'] });
    const later = pc.start({ hardware });
    expect((await later.check()).reason).toBe('hardware-unreadable');
    hardware.mockResolvedValue(reinstalled);
    expect((await later.check()).reason).toBe('ok');
  });

  it('is kept through a failed probe, which runs once however the copies differ', async () => {
    const pc = computer();
    await pc.start().activate(await issue());
    await pc.start().deactivate();
    await pc.start().activate(await issue());
    await pc.start({ backupDirs: [] }).activate(await issue());
    const hardware = vi.fn().mockRejectedValue(new Error('WMI'));
    expect(await pc.reason({ hardware })).toBe('hardware-unreadable');
    expect(hardware).toHaveBeenCalledTimes(1);
    expect(await pc.reason()).toBe('ok');
  });

  it.each([
    ['missing', (path) => rmSync(path)],
    ['empty', (path) => writeFileSync(path, '')],
    ['zeros', (path) => writeFileSync(path, Buffer.alloc(2000))],
    ['cut off', (path) => writeFileSync(path, readFileSync(path).subarray(0, 50))],
    ['JSON of another shape', (path) => writeFileSync(path, 'null')],
    ['folders', (path) => (rmSync(path), mkdirSync(path))],
  ])('comes back when the files of the data folder are %s, and needs no history', async (_, damage) => {
    const pc = computer(withTrial);
    await pc.start().activate(await issue());
    for (const name of readdirSync(pc.dataDir)) damage(join(pc.dataDir, name));
    for (const folder of pc.backupDirs) {
      for (const name of readdirSync(folder).filter((file) => file.includes('history'))) damage(join(folder, name));
    }
    expect([await pc.reason(), await pc.reason()]).toEqual(['ok', 'ok']);
  });

  it('reports a data folder that cannot be written, and activates nothing', async () => {
    const pc = computer();
    writeFileSync(pc.dataDir, 'a file');
    await expect(pc.start().activate(await issue())).rejects.toThrow(/Cannot write/);
    expect(await pc.reason()).toBe('not-activated');
  });

  it('tells a watcher of an activation, and of an expiry while the app runs', async () => {
    const pc = computer();
    const app = pc.start();
    const reasons = [];
    const stop = app.watch(({ reason }) => reasons.push(reason), { intervalMs: 5 });
    await app.activate(await expiring('2030-01-20', pc.now));
    pc.setClock('2030-02-01');
    await vi.waitFor(() => expect(reasons).toEqual(['not-activated', 'ok', 'expired']), { timeout: 30_000 });
    stop();
    await app.check();
  });
});

describe('the trial', () => {
  it('grants its features for its days, whatever happens to the data folder', async () => {
    const pc = computer(withTrial);
    expect(await pc.start().check()).toMatchObject({
      reason: 'trial',
      daysLeft: 14,
      license: { fields: { EnableFeature01: true, EnableFeature02: false } },
    });
    pc.setClock('2030-01-20T12:00:00Z');
    for (const folder of [pc.dataDir, ...pc.backupDirs]) {
      rmSync(folder, { recursive: true });
      expect((await pc.start().check()).daysLeft).toBe(4);
    }
    pc.setClock('2030-01-24T12:00:00Z');
    expect(await pc.start().check()).toMatchObject({ reason: 'expired', messageId: 'trial-ended' });
  });

  it('ignores a history that was edited', async () => {
    const pc = computer(withTrial);
    await pc.reason();
    for (const path of readdirSync(pc.dataDir).map((name) => join(pc.dataDir, name))) {
      writeFileSync(path, readFileSync(path, 'utf8').replace(/"latestSeen":\d+/, '"latestSeen":1900000000000'));
    }
    expect(await pc.reason()).toBe('trial');
  });

  it('ends where nothing can be saved, and runs whole once something can', async () => {
    const pc = computer(withTrial);
    for (const folder of [pc.dataDir, ...pc.backupDirs]) writeFileSync(folder, 'a file');
    pc.setClock(Date.now());
    expect(await pc.start().check()).toMatchObject({ reason: 'trial', daysLeft: 14 });
    pc.setClock(Date.now() + 15 * 86_400_000);
    expect(await pc.start().check()).toMatchObject({ reason: 'expired', messageId: 'trial-unsaved' });
    rmSync(pc.dataDir);
    expect(await pc.start().check()).toMatchObject({ reason: 'trial', daysLeft: 14 });
  });

  it('can be extended by the vendor', async () => {
    const pc = computer(withTrial);
    await pc.reason();
    pc.setClock('2030-02-01');
    expect((await pc.start().activate(await expiring('2030-02-10', pc.now, { trial: true }))).reason).toBe('trial');
    pc.setClock('2030-02-12');
    expect((await pc.start().check()).messageId).toBe('trial-ended');
  });
});

describe('revocation lists', () => {
  it('keeps the newest, whether shipped or imported', async () => {
    const { text, license } = await issueLicense({ product: demo, signer, volume: true });
    const [first, second, third] = await Promise.all(
      [[], [license.id], []].map((ids, index) =>
        issueRevocationList({ product: demo, signer, number: index + 1, ids }),
      ),
    );
    const pc = computer();
    await pc.start().activate(text);
    expect(await pc.reason({ revocationList: second })).toBe('revoked');
    rmSync(pc.dataDir, { recursive: true });
    expect(await pc.reason({ revocationList: first })).toBe('revoked');
    await expect(pc.start().importRevocationList(first)).rejects.toMatchObject({ code: 'older-list' });
    expect((await pc.start().importRevocationList(third)).number).toBe(3);
    expect(await pc.reason({ revocationList: second })).toBe('ok');
  });

  it('takes a later list with a number that it knows, and says so of an earlier one', async () => {
    const { text, license } = await issueLicense({ product: demo, signer, volume: true });
    const list = (ids, day) => issueRevocationList({ product: demo, signer, number: 3, ids, issuedAt: new Date(day) });
    const [earlier, later] = [await list(['a', 'b'], '2030-01-01'), await list([license.id], '2030-01-02')];
    for (const arrive of [
      (pc) => pc.start().importRevocationList(later),
      (pc) => pc.reason({ revocationList: later }),
    ]) {
      const pc = computer();
      await pc.start().activate(text);
      await pc.start().importRevocationList(earlier);
      await arrive(pc);
      expect(await pc.reason({ revocationList: earlier })).toBe('revoked');
      await expect(pc.start().importRevocationList(earlier)).rejects.toThrow(/a later list of that number/);
      expect((await pc.start().importRevocationList(later)).ids).toEqual([license.id]);
    }
  });
});
