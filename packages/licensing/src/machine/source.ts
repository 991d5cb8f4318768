import type { Hardware, HardwareSource } from './types.js';

/** The remembered readings. `retryFailed` probes anew if some of them failed. */
export type HardwareMemory = (options?: { retryFailed?: boolean }) => Promise<Hardware>;

const memories = new WeakSet<object>();

/** Makes a source of a memory. `rememberHardware` then uses it as it is. */
export function asSource(memory: HardwareMemory): HardwareSource {
  memories.add(memory);
  return memory;
}

/** Probes once, and again only after a failure: on Windows a probe starts programs. Without a source it probes this computer. */
export function rememberHardware(source: HardwareSource = probeThisComputer): HardwareMemory {
  if (memories.has(source)) return source as HardwareMemory;
  let pending: Promise<Hardware> | undefined;
  const probe = async (): Promise<Hardware> => (typeof source === 'function' ? source() : source);
  return async ({ retryFailed } = {}) => {
    if (retryFailed && (await pending)?.failed?.length) pending = undefined;
    return (pending ??= probe().catch((error: unknown) => {
      pending = undefined;
      throw error;
    }));
  };
}

async function probeThisComputer(): Promise<Hardware> {
  return (await import('../hardware/probe.js')).probeHardware();
}
