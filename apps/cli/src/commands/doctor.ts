import { isKeysealError, messageOf } from '@keyseal/core';
import { fileError, keysealHome, systemCode } from '@keyseal/core/files';
import { diagnoseProtection, protectionOfFile } from '@keyseal/core/protection';
import { computeUid, diagnoseHardware, parseHardwareFile, parseProductFile, uidCheckCode } from '@keyseal/licensing';
import type { Hardware, HardwareDiagnosis, ReadingDiagnosis } from '@keyseal/licensing';
import { diagnosisOf, hardwareFrom } from '@keyseal/licensing/diagnostics';
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { defineCommand, usageError } from '../framework/command.js';
import { print, printJson, printPairs, readInput } from '../framework/io.js';
import { checkBuild } from './app/check-build.js';

const PROTECTIONS = new Map([
  ['dpapi', 'encrypted by Windows for this user'],
  ['safe-storage', "encrypted through Electron's safeStorage"],
  ['owner-only', 'not encrypted; only file permissions guard the key'],
  ['fixed-key', 'there was no key store, so its encryption key is public; only file permissions guard the key'],
  ['unprotected', 'not safely encrypted, and its permissions let other users read it; run "chmod 600" on it'],
  ['unavailable', 'no key can be stored'],
]);

interface Identity {
  appName?: string;
  uid?: string;
  checkCode?: string;
  /** Why this computer has no UID. */
  problem?: string;
}

interface Report extends Identity {
  readings: HardwareDiagnosis;
  /** What a device key gets when this command makes it. */
  protection: string;
  /** Why that is less than this system could give. */
  protectionProblem?: string;
  /** `protection` is null for a file that this version cannot read. */
  deviceKeys: Array<{ path: string; protection: string | null }>;
}

export const doctorCommand = defineCommand({
  name: 'doctor',
  summary: "Show this computer's identity and key protection, or search a built app for private keys",
  details:
    'Exits with 1 when the hardware gives no UID. The report holds serial numbers, but no secret.\n' +
    "BUILD is a built app's folder or asar. With it, doctor searches that instead, and exits with 1 on a private key.",
  operands: ['[BUILD]'],
  options: {
    app: { value: 'NAME', help: 'Also show the UID and check code for this app name' },
    product: { value: 'FILE', help: 'Take the app name from a product file' },
    hardware: { value: 'FILE', help: 'Take the readings from a hardware file' },
    'data-dir': { value: 'DIR', help: "List the device keys in an app's data folder instead of the command's" },
    json: { help: 'Print the report as JSON' },
  },
  async run({ app, product, hardware, 'data-dir': dataDir, json }, [build]) {
    if (build !== undefined) return checkBuild(build, json);
    if (app !== undefined && product !== undefined) throw usageError('Give --app or --product, not both.');
    if (app === '') throw usageError("--app is empty. Give the app's name.");
    const appName = product === undefined ? app : parseProductFile(readInput(product)).appName;
    const deviceKeys = deviceKeyFiles(dataDir).map((path) => ({ path, protection: protectionOfFile(path) ?? null }));

    const given = hardware === undefined ? undefined : parseHardwareFile(readInput(hardware));
    const readings = given
      ? diagnosisOf((reading) => ({ source: 'hardware file', value: given[reading] }))
      : await diagnoseHardware();
    const identity = identify(appName, () => given ?? hardwareFrom(readings));

    const { protection, problem: protectionProblem } = await diagnoseProtection();
    const report = { readings, ...identity, protection, protectionProblem, deviceKeys };
    (json ? printJson : printReport)(report);
    return identity.problem === undefined ? 0 : 1;
  },
});

function identify(appName: string | undefined, hardware: () => Hardware): Identity {
  try {
    // Computed with no app name too, to learn whether any app would get a UID.
    const uid = computeUid(appName ?? '', hardware());
    return appName === undefined ? {} : { appName, uid, checkCode: uidCheckCode(uid) };
  } catch (error) {
    if (!isKeysealError(error, 'hardware-unreadable')) throw error;
    return { appName, problem: messageOf(error) };
  }
}

function deviceKeyFiles(dataDir: string | undefined): string[] {
  if (dataDir !== undefined && entriesOf(dataDir) === undefined) {
    throw usageError(`There is no folder ${dataDir}. Check --data-dir.`);
  }
  const folders = dataDir === undefined ? (entriesOf(join(keysealHome(), 'activations')) ?? []) : [dataDir];
  return folders.flatMap((folder) => entriesOf(join(folder, 'device-keys')) ?? []);
}

function entriesOf(folder: string): string[] | undefined {
  try {
    // Names with a leading dot are unfinished writes or a file manager's notes.
    const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
    return names.sort().map((name) => resolve(folder, name));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(systemCode(error) ?? '')) return undefined;
    throw fileError('read', folder, error);
  }
}

function printReport(report: Report): void {
  const { readings, appName, uid, checkCode, problem, protection, protectionProblem, deviceKeys } = report;
  printPairs(Object.entries(readings).map(([name, reading]) => [name, `${stateOf(reading)}  (${reading.source})`]));
  print('');
  printPairs([
    ['App', appName],
    ['UID', uid],
    ['Check code', checkCode],
    ['Problem', problem],
    ['New device keys', explained(protection)],
    ['Because', protectionProblem],
    ...deviceKeys.map((key) => ['Device key', `${key.path}: ${explained(key.protection)}`] as const),
  ]);
}

function stateOf({ value, failure, placeholder }: ReadingDiagnosis): string {
  if (failure !== undefined) return `FAILED: ${failure}`;
  if (value === undefined) return 'none';
  // In quotes, because spaces around a value count in the UID.
  return `${JSON.stringify(value)}${placeholder ? ', a factory placeholder' : ''}`;
}

function explained(protection: string | null): string {
  if (protection === null) return 'unreadable, damaged or from a newer version';
  return `${protection} (${PROTECTIONS.get(protection) ?? "the app's own protector"})`;
}
