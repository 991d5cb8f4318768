import { ownerOnly, systemProtector } from '@keyseal/core/protection';
import type { Protector } from '@keyseal/core/protection';
import { closeSync, fstatSync, openSync } from 'node:fs';
import { cpus, hostname } from 'node:os';
import { ReadingsFile } from './file.js';
import type { Evidence } from './file.js';
import { LastingMemory } from './memory.js';

const KEY_STORE_WAIT_MS = 2000;

export interface LastingOptions {
  path: string;
  /** The app's own, for a Windows app that ships without DPAPI. */
  protector?: Protector | (() => Protector | Promise<Protector>);
  clock?: () => Date;
  onChange(): void;
}

/** Undefined on other systems: Linux probes without starting a program, and macOS offers no evidence to a process. */
export function lastingMemory({ path, protector, clock, onChange }: LastingOptions): LastingMemory | undefined {
  if (process.platform !== 'win32') return undefined;
  return new LastingMemory({
    file: new ReadingsFile(path, evidence, dpapiOr(protector)),
    probe: async () => (await import('../../hardware/probe.js')).probeWindowsInBackground(),
    now: () => clock?.().getTime() ?? Date.now(),
    onChange,
  });
}

function evidence(): Evidence {
  const drive = openSync('C:\\', 'r');
  try {
    // The device of a file is its volume's serial, of which WMI gives the lower 32 bits.
    const volumeSerial = Number(BigInt.asUintN(32, fstatSync(drive, { bigint: true }).dev));
    return { volumeSerial, processor: cpus()[0]?.model ?? '', hostName: hostname() };
  } finally {
    closeSync(drive);
  }
}

/** Electron's protector waits until the app is ready, and the app may be waiting for this verdict. So the wait is short. */
export function dpapiOr(own: LastingOptions['protector']): () => Promise<Protector | undefined> {
  let firstWait: Promise<void> | undefined;
  let opened: Protector | undefined;
  const open = async (): Promise<void> => {
    opened = typeof own === 'function' ? await own() : own;
  };
  return async () => {
    const system = await systemProtector();
    if (system.name !== ownerOnly.name) return system;
    await (firstWait ??= settledWithin(KEY_STORE_WAIT_MS, open()));
    return opened;
  };
}

function settledWithin(limitMs: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      resolve();
    };
    const timer = setTimeout(end, limitMs);
    work.then(end, end);
  });
}
