import { quote } from '@keyseal/core';
import { decodeText } from '@keyseal/core/text';
import { computeUid, parseUid } from '@keyseal/licensing';
import type { Fingerprint, License } from '@keyseal/licensing';
import { fingerprintOf, matchFingerprint, parseRequest } from '@keyseal/licensing/issuing';
import { machineOf } from '../issuing/orders.js';
import type { MachineVerdict, Question } from './types.js';

type Given = NonNullable<Question['machine']>;

/** Whether a machine takes a license, and which of its parts speak against it. */
export function explainMachine(license: License, appName: string, given: Given): MachineVerdict {
  const licensed = license.request?.fingerprint ?? {};
  const machine = readMachine(appName, given, licensed);
  const { uid, fingerprint } = machine;
  const verdict = (fits: boolean | undefined, message: string): MachineVerdict => ({ fits, uid, message });
  if (machine.appName !== appName) {
    return verdict(false, `That request is from ${quote(machine.appName)}, and the license is for ${quote(appName)}.`);
  }
  if (license.type === 'Volume') return verdict(true, 'A volume license fits every machine.');
  if (Object.keys(licensed).length > 0 && fingerprint) {
    const { matches, groups } = matchFingerprint(licensed, fingerprint, { sameUid: uid === license.uid });
    const parts = Object.entries(groups)
      .map(([group, state]) => `${group} ${state}`)
      .join(', ');
    const message = matches
      ? `The machine fits: ${parts}.`
      : `Too little of the machine matches: ${parts}. Transfer the license.`;
    return { ...verdict(matches, message), groups };
  }
  if (uid === license.uid) return verdict(true, 'The machine has the UID of the license.');
  const differs = `The license is for the UID ${license.uid}, and the machine has ${uid}`;
  return Object.keys(licensed).length > 0
    ? verdict(undefined, `${differs}. It may still fit: ask for the machine's activation request.`)
    : verdict(false, `${differs}: another machine, a changed part, a reformatted drive or a typing error.`);
}

function readMachine(
  appName: string,
  given: Given,
  licensed: Fingerprint,
): { appName: string; uid: string; fingerprint?: Fingerprint } {
  if (typeof given !== 'string' && !(given instanceof Uint8Array)) {
    return { appName, uid: computeUid(appName, given), fingerprint: fingerprintOf(appName, given, licensed) };
  }
  const text = decodeText(given);
  return machineOf({ machine: text }).request ? parseRequest(text) : { appName, uid: parseUid(text) };
}
