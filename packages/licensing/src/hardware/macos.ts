import { find } from './finding.js';
import type { Findings } from './finding.js';
import { runTool } from './tool.js';
import type { RunTool } from './tool.js';

const IOREG = '/usr/sbin/ioreg';
const DISKUTIL = '/usr/sbin/diskutil';
// Each update replaces the system volume's snapshot and its UUID; the data volume stays.
const DATA_VOLUME = '/System/Volumes/Data';

/** Reads the I/O registry, which Rosetta leaves alone; `sysctl` would describe the emulated processor. */
export async function probeMacos(run: RunTool = runTool): Promise<Findings> {
  const ask = async (path: string, ...args: string[]): Promise<string> =>
    (await run({ path, args, cwd: '/', env: { LC_ALL: 'C' }, timeoutMs: 20_000 })).toString();
  const platform = ask(IOREG, '-r', '-d', '1', '-w', '0', '-c', 'IOPlatformExpertDevice');
  const volume = ask(DISKUTIL, 'info', '-plist', DATA_VOLUME);
  const storage = ask(IOREG, '-r', '-l', '-w', '0', '-c', 'IOBlockStorageDevice');

  const [processorId, boardSerial, systemUuid, volumeSerial, diskSerial] = await Promise.all([
    find('ioreg, model', async () => platformValue(await platform, 'model')),
    find('ioreg, IOPlatformSerialNumber', async () => platformValue(await platform, 'IOPlatformSerialNumber')),
    find('ioreg, IOPlatformUUID', async () => platformValue(await platform, 'IOPlatformUUID')),
    find(`diskutil, UUID of ${DATA_VOLUME}`, async () => volumeUuid(await volume)),
    find(`ioreg, the disk that holds ${DATA_VOLUME}`, async () => serialOf(...(await Promise.all([volume, storage])))),
  ]);
  const machineId = { source: 'not read: macOS has none' };
  return { processorId, boardSerial, volumeSerial, systemUuid, diskSerial, machineId };
}

function platformValue(listing: string, key: string): string | undefined {
  if (!/IOPlatformExpertDevice[^]*^[\s|]*\}\s*$/m.test(listing)) throw new Error('ioreg gave an incomplete answer');
  return new RegExp(`^[\\s|]*"${key}" = <?"(.*)">?$`, 'm').exec(listing)?.[1];
}

function volumeUuid(plist: string): string {
  const [uuid] = plistStrings(plist, 'VolumeUUID');
  if (uuid === undefined) throw new Error('diskutil named no volume UUID');
  return uuid;
}

function serialOf(plist: string, listing: string): string | undefined {
  const disks = plistStrings(plist, 'APFSPhysicalStore').map((partition) => partition.replace(/(s\d+)+$/, ''));
  const devices = listing
    .split(/^\+-o /m)
    .filter((device) => disks.some((disk) => device.includes(`"BSD Name" = "${disk}"`)));
  if (devices.length === 0) throw new Error('ioreg does not list the system disk');
  const serials = devices.map((device) => /"Serial Number"="([^"]*)"/.exec(device)?.[1]?.trim());
  // A Fusion Drive has two disks, which are numbered in no fixed order.
  return serials.filter(Boolean).sort()[0];
}

function plistStrings(plist: string, key: string): string[] {
  const entries = plist.matchAll(new RegExp(`<key>${key}</key>\\s*<string>([^<]+)</string>`, 'g'));
  return Array.from(entries, (entry) => entry[1] ?? '');
}
