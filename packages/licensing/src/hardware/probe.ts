import { KeysealError } from '@keyseal/core';
import { READINGS, UID_READINGS } from '../machine/types.js';
import type { Hardware, Reading } from '../machine/types.js';
import { isFiller } from './fillers.js';
import type { Finding, Findings } from './finding.js';
import { isPlaceholder } from './placeholders.js';

export interface ReadingDiagnosis extends Finding {
  /** The value is blank or a factory default, so it identifies no computer. */
  placeholder: boolean;
}

export type HardwareDiagnosis = Record<Reading, ReadingDiagnosis>;

/**
 * Reads this computer's hardware without blocking. Rejects with `hardware-unreadable` when a reading of the UID
 * cannot be read, or nothing identifies the computer. Nothing is cached, so calling again is a real retry.
 *
 * @example
 * const uid = computeUid('Studio', await probeHardware());
 */
export async function probeHardware(): Promise<Hardware> {
  return hardwareFrom(await diagnoseHardware());
}

/** `probeHardware` for Windows, with programs that do not keep this process alive. */
export async function probeWindowsInBackground(): Promise<Hardware> {
  const findings = await (await import('./windows/probe.js')).probeInBackground();
  return hardwareFrom(diagnosisOf((reading) => findings[reading]));
}

/** For support: each reading with its source, and whether it is a placeholder or failed. A failure does not reject. */
export async function diagnoseHardware(): Promise<HardwareDiagnosis> {
  const findings = await probeSystem();
  return diagnosisOf((reading) => findings[reading]);
}

export function diagnosisOf(findingOf: (reading: Reading) => Finding): HardwareDiagnosis {
  const entries = READINGS.map((reading) => {
    const finding = findingOf(reading);
    return [reading, { ...finding, placeholder: finding.value !== undefined && isPlaceholder(finding.value) }];
  });
  return Object.fromEntries(entries) as HardwareDiagnosis;
}

/** The readings of a diagnosis. Throws `hardware-unreadable` rather than let a failure change the UID. */
export function hardwareFrom(diagnosis: HardwareDiagnosis): Hardware {
  const failed = READINGS.filter((reading) => diagnosis[reading].failure !== undefined);
  const fatal = failed.find((reading) => UID_READINGS.includes(reading));
  if (fatal) {
    throw new KeysealError(
      'hardware-unreadable',
      `Cannot read this computer's ${fatal}: ${diagnosis[fatal].failure}. Try again; if it persists, restart the computer.`,
    );
  }
  const present = READINGS.filter((reading) => diagnosis[reading].value !== undefined);
  // A processor id names a model, not a computer.
  if (!present.some((reading) => reading !== 'processorId' && !isFiller(diagnosis[reading].value ?? ''))) {
    throw new KeysealError(
      'hardware-unreadable',
      'Nothing identifies this computer: its serial numbers are missing or factory placeholders. Use a volume license.',
    );
  }
  const hardware: Hardware = Object.fromEntries(present.map((reading) => [reading, diagnosis[reading].value]));
  return failed.length > 0 ? { ...hardware, failed } : hardware;
}

async function probeSystem(): Promise<Findings> {
  if (process.platform === 'win32') return (await import('./windows/probe.js')).probeWindows();
  if (process.platform === 'darwin') return (await import('./macos.js')).probeMacos();
  return (await import('./linux.js')).probeLinux();
}
