import type { License } from '../license/types.js';
import { fingerprintOf, matchFingerprint } from '../machine/fingerprint.js';
import type { Hardware } from '../machine/types.js';
import { computeUid } from '../machine/uid.js';
import type { Finding } from './result.js';

/** A license from a request goes by its fingerprint, any other by its UID. Throws when nothing identifies the machine. */
export function refuseMachine(
  { uid, request }: Pick<License, 'uid' | 'request'>,
  appName: string,
  hardware: Hardware,
): Finding | undefined {
  const licensed = request?.fingerprint ?? {};
  if (Object.keys(licensed).length === 0)
    return uid === computeUid(appName, hardware) ? undefined : { id: 'wrong-machine' };
  const sameUid = hasUid(uid, appName, hardware);
  const { matches, groups } = matchFingerprint(licensed, fingerprintOf(appName, hardware, licensed), { sameUid });
  if (matches) return undefined;
  if (hardware.failed?.some((reading) => reading in licensed)) return { id: 'hardware-unreadable' };
  const related = sameUid || Object.values(groups).includes('same');
  return related ? { id: 'wrong-machine', messageId: 'part-changed' } : { id: 'wrong-machine' };
}

// A fingerprint can match on a machine that has no UID.
function hasUid(uid: string, appName: string, hardware: Hardware): boolean {
  try {
    return uid === computeUid(appName, hardware);
  } catch {
    return false;
  }
}
