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
  if (matchFingerprint(licensed, fingerprintOf(appName, hardware)).matches) return undefined;
  return { id: hardware.failed?.some((reading) => reading in licensed) ? 'hardware-unreadable' : 'wrong-machine' };
}
