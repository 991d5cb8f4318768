import { DAY_MS, isRecord } from '@keyseal/core';
import { READINGS, UID_READINGS } from '../types.js';
import type { Hardware, Reading } from '../types.js';

const BELIEVED_FOR_MS = 30 * DAY_MS;

/** What the probes have found so far. Times are in milliseconds since 1970. */
export interface ReadingsRecord {
  /** Each with the time of the last probe that read it. One without a value is a reading that the computer lacks. */
  readings: Partial<Record<Reading, { value?: string; at: number }>>;
  /** The latest probe, whether or not it answered. */
  triedAt: number;
}

/** The record after a probe. A reading that failed keeps its earlier value, unless another one shows a change. */
export function afterProbe(before: ReadingsRecord | undefined, hardware: Hardware, at: number): ReadingsRecord {
  const read = READINGS.filter((reading) => !hardware.failed?.includes(reading));
  const earlier = before?.readings ?? {};
  const unchanged = read.every((reading) => !earlier[reading] || earlier[reading].value === hardware[reading]);
  const fresh = Object.fromEntries(read.map((reading) => [reading, { value: hardware[reading], at }]));
  return { readings: { ...(unchanged && earlier), ...fresh }, triedAt: at };
}

/** The readings that are still believed, with the others as failed. Undefined when the UID is not among them. */
export function believedAt(now: number, record: ReadingsRecord | undefined): Hardware | undefined {
  const hardware: Hardware = {};
  const failed: Reading[] = [];
  for (const reading of READINGS) {
    const entry = record?.readings[reading];
    // Either way, so that a reading dated by a wrong clock does not last for years.
    if (!entry || Math.abs(now - entry.at) > BELIEVED_FOR_MS) failed.push(reading);
    else if (entry.value !== undefined) hardware[reading] = entry.value;
  }
  if (failed.some((reading) => UID_READINGS.includes(reading))) return undefined;
  return failed.length > 0 ? { ...hardware, failed } : hardware;
}

export function isReadingsRecord(candidate: unknown): candidate is ReadingsRecord {
  if (!isRecord(candidate) || !isRecord(candidate.readings) || !Number.isFinite(candidate.triedAt)) return false;
  return Object.values(candidate.readings).every(
    (entry) => isRecord(entry) && Number.isFinite(entry.at) && typeof (entry.value ?? '') === 'string',
  );
}
