import { computeUid } from '@keyseal/licensing';
import { describe, expect, it, vi } from 'vitest';
import { computer } from '../activation-support.js';
import { demo, issue, machine, otherMachine } from '../support.js';

const windows = vi.hoisted(() => ({}));

// The real memory, on a system that has no WMI to break.
vi.mock('../../src/machine/lasting/windows.js', async () => {
  const { LastingMemory } = await import('../../src/machine/lasting/memory.js');
  const file = { read: async () => windows.stored, write: async (record) => Boolean((windows.stored = record)) };
  const probe = async () => {
    windows.probes += 1;
    return windows.hardware;
  };
  return { lastingMemory: ({ onChange }) => new LastingMemory({ file, probe, now: Date.now, onChange }) };
});

describe('an activation whose board was replaced since the last probe', () => {
  const repaired = { ...machine, boardSerial: otherMachine.boardSerial };
  const uid = computeUid(demo.appName, repaired);

  async function repairedPc() {
    Object.assign(windows, { stored: undefined, hardware: machine, probes: 0 });
    const pc = computer({ hardware: undefined });
    await pc.start().activate(await issue());
    Object.assign(windows, { hardware: repaired, probes: 0 });
    return pc;
  }

  it('shows the new UID', async () => {
    expect(await (await repairedPc()).start().uid()).toBe(uid);
  });

  it('takes a license for the new board, and the old one costs later starts no probe', async () => {
    const pc = await repairedPc();
    expect((await pc.start().activate(await issue({ uid }))).reason).toBe('ok');
    expect([await pc.reason(), windows.probes]).toEqual(['ok', 1]);
  });
});
