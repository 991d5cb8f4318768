import type { Hardware, HardwareSource } from './types.js';

/** Probes once, and again only after a failure. Without a source it probes this computer. */
export function rememberHardware(source: HardwareSource = probeThisComputer): () => Promise<Hardware> {
  let pending: Promise<Hardware> | undefined;
  const probe = async (): Promise<Hardware> => (typeof source === 'function' ? source() : source);
  return () => {
    if (pending) return pending;
    const attempt = (pending = probe());
    attempt.then(
      ({ failed }) => (pending = failed?.length ? undefined : attempt),
      () => (pending = undefined),
    );
    return attempt;
  };
}

async function probeThisComputer(): Promise<Hardware> {
  return (await import('../hardware/probe.js')).probeHardware();
}
