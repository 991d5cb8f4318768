import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { describeWith } from '../../../../test/support/tools.js';
import { createWindowsPc } from '../../../../test/support/wine-pc.js';

describeWith('wine')('a start under Wine with a stored license', { timeout: 280_000 }, () => {
  let pc;
  let copies = 0;
  beforeAll(async () => {
    pc = await createWindowsPc();
    // With another UID the license rests on MachineGuid too, the one reading that can change unseen under Wine.
    expect(await pc.activate('activated', { uid: 'C9X5BM-1VL5M49-9HSQ6V-10YW8LZ' })).toMatchObject({ reason: 'ok' });
  }, 280_000);
  afterAll(() => pc?.remove());

  function dataFolder() {
    const name = `data-${(copies += 1)}`;
    cpSync(join(pc.folder, 'activated'), join(pc.folder, name), { recursive: true });
    return name;
  }

  test('starts no program, unless the vendor says so', async () => {
    const data = dataFolder();
    expect(await pc.app('check', data)).toMatchObject([{ reason: 'ok', programs: 0 }, { programs: 0 }]);
    const [probing] = await pc.app('check', data, { rememberHardware: false });
    expect([probing.reason, probing.programs > 0]).toEqual(['ok', true]);

    const stored = readdirSync(join(pc.folder, data)).find((name) => name.endsWith('-hardware.json'));
    expect(JSON.parse(readFileSync(join(pc.folder, data, stored)))).toMatchObject({ protector: 'dpapi' });
  });

  test('stands while WMI hangs, and a short-lived program tries once a day, after its verdict', async () => {
    const data = dataFolder();
    const mend = await pc.hangWmi();
    try {
      const [verdict, exit] = await pc.app('check', data, { daysAhead: 29 });
      expect(verdict).toMatchObject({ reason: 'ok', programs: 0 });
      expect(exit.programs).toBeGreaterThan(0);
      const again = await pc.app('check', data, { daysAhead: 29.5 });
      expect(again).toMatchObject([{ reason: 'ok', programs: 0 }, { programs: 0 }]);
      expect(await pc.app('check', data, { daysAhead: 31 })).toMatchObject([{ reason: 'hardware-unreadable' }, {}]);
    } finally {
      mend();
    }
  });

  test('gains nothing from a data folder that was copied to another volume', async () => {
    const serial = join(pc.folder, '../.windows-serial');
    writeFileSync(serial, '1a2b3c4d\n');
    try {
      pc.restart();
      const [verdict] = await pc.app('check', dataFolder());
      expect([verdict.reason, verdict.programs > 0]).toEqual(['wrong-machine', true]);
    } finally {
      rmSync(serial);
      pc.restart();
    }
  });

  test('probes where nothing can encrypt the readings', async () => {
    const modules = join(pc.folder, 'node_modules');
    renameSync(modules, `${modules}.away`);
    try {
      const [verdict] = await pc.app('check', dataFolder());
      expect([verdict.reason, verdict.programs > 0]).toEqual(['ok', true]);
    } finally {
      renameSync(`${modules}.away`, modules);
    }
  });

  // Last, because it changes the computer for good.
  test('is overruled by the probe on a clone, which cannot give the seat up either', async () => {
    const key = 'HKLM\\SOFTWARE\\Microsoft\\Cryptography';
    await pc.run('reg', 'add', key, '/v', 'MachineGuid', '/d', '5c1e7a52-1111-4b7e-9f00-aa11bb22cc33', '/f');
    const data = dataFolder();
    expect(await pc.app('watch', data, { runMs: 200_000 })).toMatchObject([
      { reason: 'ok', programs: 0 },
      { reason: 'wrong-machine' },
      { exit: true },
    ]);
    expect(await pc.app('check', data)).toMatchObject([{ reason: 'wrong-machine' }, {}]);
    expect(await pc.app('deactivate', dataFolder())).toMatchObject([{ code: 'wrong-machine' }, {}]);
  });
});
