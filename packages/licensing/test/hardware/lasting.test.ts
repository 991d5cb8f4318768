import { DAY_MS } from '@keyseal/core';
import { ownerOnly, writeProtectedFile } from '@keyseal/core/protection';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { ReadingsFile } from '../../src/machine/lasting/file.js';
import { LastingMemory } from '../../src/machine/lasting/memory.js';
import { afterProbe } from '../../src/machine/lasting/record.js';
import { dpapiOr } from '../../src/machine/lasting/windows.js';
import { refuseMachine } from '../../src/verify/machine-rules.js';
import { demo, machine, otherMachine, uid } from '../support.js';

const replacedBoard = { ...machine, boardSerial: otherMachine.boardSerial };
const withoutDisk = { ...machine, diskSerial: undefined, failed: ['diskSerial'] };
const days = (count) => vi.setSystemTime(Date.now() + count * DAY_MS);

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A PC that was probed once. `start` is a new run of the app; with no `hardware`, a probe fails. */
async function probedPc() {
  const pc = { hardware: machine, probes: 0, changes: 0, stored: undefined, writable: true };
  const file = {
    read: async () => pc.stored,
    write: async (record) => pc.writable && Boolean((pc.stored = record)),
  };
  const probe = async () => {
    pc.probes += 1;
    return pc.hardware ?? Promise.reject(new Error('WMI hangs'));
  };
  pc.start = () => new LastingMemory({ file, probe, now: Date.now, onChange: () => (pc.changes += 1) });
  pc.shortRun = async () => {
    const memory = pc.start();
    const readings = await memory.read();
    memory.afterVerdict({ watched: false });
    await vi.advanceTimersByTimeAsync(1000);
    const end = Date.now();
    vi.clearAllTimers().setSystemTime(end);
    return readings;
  };
  await pc.start().read();
  pc.probes = 0;
  return pc;
}

describe('remembered readings', () => {
  it.each([
    ['an app that watches its license', true, 2000],
    ['any other program that keeps running', false, 10_000],
  ])('are confirmed in the background by %s, and the probe wins', async (_, watched, delay) => {
    const pc = Object.assign(await probedPc(), { hardware: replacedBoard });
    const memory = pc.start();
    expect(await memory.read()).toEqual(machine);
    memory.afterVerdict({ watched });
    await vi.advanceTimersByTimeAsync(delay - 1);
    expect(pc.probes).toBe(0);
    await vi.advanceTimersByTimeAsync(1);
    expect([await memory.read(), await pc.start().read()]).toEqual([replacedBoard, replacedBoard]);
    expect(pc).toMatchObject({ probes: 1, changes: 1 });
  });

  it('are confirmed again on each day that an app keeps running', async () => {
    const pc = await probedPc();
    const memory = pc.start();
    for (let hour = 0; hour < 60; hour += 1) {
      await memory.read();
      memory.afterVerdict({ watched: true });
      await vi.advanceTimersByTimeAsync(DAY_MS / 24);
    }
    expect(pc).toMatchObject({ probes: 3, changes: 0 });
  });

  it.each([
    ['answers', machine],
    ['fails', undefined],
  ])('are confirmed once a day by short-lived programs, when the probe %s', async (_, hardware) => {
    const pc = Object.assign(await probedPc(), { hardware });
    for (let run = 0; run < 10; run += 1) {
      days(0.25);
      expect(await pc.shortRun()).toEqual(machine);
    }
    expect(pc.probes).toBe(2);
  });

  it('are not probed at every run where the attempt cannot be stored', async () => {
    const pc = Object.assign(await probedPc(), { writable: false });
    days(2);
    expect([await pc.shortRun(), pc.probes]).toEqual([machine, 0]);
  });

  it('stand for 30 days while the probe fails, and come back with it', async () => {
    const pc = Object.assign(await probedPc(), { hardware: undefined });
    days(29.9);
    expect(await pc.shortRun()).toEqual(machine);
    days(0.2);
    await expect(pc.shortRun()).rejects.toThrow('WMI hangs');
    pc.hardware = machine;
    expect(await pc.shortRun()).toEqual(machine);
  });

  it('do not last longer for having been dated by a wrong clock', async () => {
    const pc = Object.assign(await probedPc(), { hardware: replacedBoard });
    days(-400);
    expect(await pc.start().read()).toEqual(replacedBoard);
  });

  it('keep one reading that fails for 30 days of its own', async () => {
    const pc = Object.assign(await probedPc(), { hardware: withoutDisk });
    days(20);
    expect(await pc.start().read({ retryFailed: true })).toEqual(machine);
    days(20);
    expect([await pc.start().read(), pc.probes]).toEqual([withoutDisk, 1]);
  });

  it('lend nothing to a computer that has changed', async () => {
    const clone = { ...withoutDisk, systemUuid: otherMachine.systemUuid };
    const pc = Object.assign(await probedPc(), { hardware: clone });
    expect(await pc.start().read({ retryFailed: true })).toEqual(clone);
  });

  it('refuse no license without a probe, and ask a hung WMI only once', async () => {
    const pc = Object.assign(await probedPc(), { hardware: replacedBoard });
    await pc.start().confirm();
    const judge = async (memory) => ({ reason: refuseMachine({ uid }, demo.appName, await memory.read())?.id ?? 'ok' });
    const verdict = async (memory) => (await memory.withConfirmedRefusal(() => judge(memory))).reason;

    Object.assign(pc, { hardware: undefined, probes: 0 });
    const hung = pc.start();
    expect([await verdict(hung), await verdict(hung)]).toEqual(['wrong-machine', 'wrong-machine']);
    expect(pc.probes).toBe(1);
    pc.hardware = machine;
    expect(await verdict(pc.start())).toBe('ok');
  });
});

describe('their file', () => {
  const evidence = { volumeSerial: 0x5e21d7a0, processor: 'Core', hostName: 'DESK' };
  const record = afterProbe(undefined, machine, 1);
  const flip = async (bytes) => bytes.map((byte) => byte ^ 0x5a);
  const protector = { name: 'flipped', protect: flip, unprotect: flip };
  const open = (path, { using = protector, ...changes } = {}) =>
    new ReadingsFile(
      path,
      () => ({ ...evidence, ...changes }),
      async () => using,
    );
  let path;
  beforeEach(async () => {
    path = join(scratchFolder(), 'hardware.json');
    await open(path).write(record);
  });

  it('opens where it was written', async () => {
    expect(await open(path).read()).toEqual(record);
  });

  it.each([
    ['another volume', { volumeSerial: 0x90c4e81b }],
    ['another processor', { processor: 'Ryzen' }],
    ['another computer name', { hostName: 'DESK-2' }],
    ['another user', { using: { ...protector, unprotect: () => Promise.reject(new Error('not yours')) } }],
  ])('is not believed with %s', async (_, change) => {
    expect(await open(path, change).read()).toBeUndefined();
  });

  it('is neither written nor believed without encryption', async () => {
    expect(await open(`${path}.2`, { using: ownerOnly }).write(record)).toBe(false);
    expect(existsSync(`${path}.2`)).toBe(false);
    await writeProtectedFile(path, await flip(Buffer.from(JSON.parse(readFileSync(path)).data, 'base64')), ownerOnly);
    expect([await open(path).read(), await open(path, { using: ownerOnly }).read()]).toEqual([undefined, undefined]);
  });

  it('is passed over when it is damaged or from a later version', async () => {
    writeFileSync(path, readFileSync(path).subarray(0, 200));
    expect(await open(path).read()).toBeUndefined();
    await writeProtectedFile(path, Buffer.from(JSON.stringify({ version: 2, ...evidence, record })), protector);
    expect(await open(path).read()).toBeUndefined();
  });

  it("waits only briefly for the app's protector, and uses it once it is there", async () => {
    let becomeReady;
    const choose = dpapiOr(() => new Promise((resolve) => (becomeReady = resolve)));
    const early = choose();
    await vi.advanceTimersByTimeAsync(2000);
    expect(await early).toBeUndefined();
    becomeReady(protector);
    await vi.advanceTimersByTimeAsync(0);
    expect(await choose()).toBe(protector);
  });
});
