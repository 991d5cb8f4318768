import { createHash } from 'node:crypto';
import { isPlaceholder } from '../hardware/placeholders.js';
import type { Fingerprint, Hardware } from './types.js';

export const FINGERPRINT_GROUPS = {
  board: ['boardSerial', 'systemUuid'],
  disk: ['diskSerial'],
  installation: ['volumeSerial', 'machineId'],
} as const;
export type FingerprintGroup = keyof typeof FINGERPRINT_GROUPS;
export const FINGERPRINT_READINGS = Object.values(FINGERPRINT_GROUPS).flat();

export interface FingerprintMatch {
  matches: boolean;
  /** The groups that the license knows, and whether each is the same on this machine. */
  groups: Partial<Record<FingerprintGroup, 'same' | 'different' | 'unknown'>>;
}

/**
 * Hashes that differ for each product, so that two vendors cannot match their customers' machines. A placeholder is
 * left out unless `licensed` holds it: the app that made that request may not have known it for one.
 */
export function fingerprintOf(appName: string, hardware: Hardware, licensed: Fingerprint = {}): Fingerprint {
  const fingerprint: Fingerprint = {};
  for (const reading of FINGERPRINT_READINGS) {
    const value = hardware[reading];
    if (value === undefined) continue;
    const input = ['keyseal-fingerprint', appName, reading, value.trim().toUpperCase()].join('\0');
    const hash = createHash('sha256').update(input).digest('base64').slice(0, 16);
    if (hash === licensed[reading] || !isPlaceholder(value)) fingerprint[reading] = hash;
  }
  return fingerprint;
}

/**
 * Two of the three groups must match; where the license knows fewer than three, all that it knows. On a machine that
 * still has the license's UID, the same disk is enough.
 */
export function matchFingerprint(
  licensed: Fingerprint,
  current: Fingerprint,
  { sameUid = false }: { sameUid?: boolean } = {},
): FingerprintMatch {
  const groups: FingerprintMatch['groups'] = {};
  for (const group of Object.keys(FINGERPRINT_GROUPS) as FingerprintGroup[]) {
    const known = FINGERPRINT_GROUPS[group].filter((reading) => licensed[reading] !== undefined);
    if (known.length === 0) continue;
    const shared = known.filter((reading) => current[reading] !== undefined);
    const equal = shared.every((reading) => licensed[reading] === current[reading]);
    groups[group] = shared.length === 0 ? 'unknown' : equal ? 'same' : 'different';
  }
  const states = Object.values(groups);
  const same = states.filter((state) => state === 'same').length;
  const enoughGroups = same > 0 && same >= Math.min(2, states.length);
  // A cloned image keeps the UID where the board has no serial. With no disk serial either, only the UUID shows it.
  const boardKept = groups.board !== 'different' || licensed.boardSerial !== undefined;
  const diskKept = groups.disk === undefined ? boardKept : groups.disk === 'same';
  return { matches: enoughGroups || (sameUid && diskKept), groups };
}
