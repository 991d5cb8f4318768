import { posix } from 'node:path';
import { ifPresent, textOf } from './linux-files.js';
import type { SystemFiles } from './linux-files.js';

/** The serial of the disk under the root file system, through partitions, LVM, encryption and RAID. */
export async function systemDiskSerial(files: SystemFiles): Promise<string | undefined> {
  const mounts = (await files.read('/proc/self/mountinfo')).toString().split('\n');
  // Image-based systems put an overlay on / and the real disk on /sysroot.
  const device = (await deviceAt('/', mounts, files)) ?? (await deviceAt('/sysroot', mounts, files));
  if (device === undefined) return undefined;
  const serials = await Promise.all((await disksUnder(device, files)).map((disk) => serialOf(disk, files)));
  // Kernel names change order between boots; serials do not.
  return serials.filter((serial) => serial !== undefined).sort()[0];
}

async function deviceAt(mountPoint: string, mounts: string[], files: SystemFiles): Promise<string | undefined> {
  const fields = mounts.map((line) => line.split(' ')).findLast((mount) => mount[4] === mountPoint);
  if (!fields) return undefined;
  const numbered = await ifPresent(files.resolve(`/sys/dev/block/${fields[2]}`));
  if (numbered !== undefined) return numbered;

  // Btrfs reports a made-up device number, but names its device.
  const source = fields[fields.indexOf('-') + 2] ?? '';
  if (!source.startsWith('/dev/')) return undefined;
  const name = posix.basename((await ifPresent(files.resolve(source))) ?? source);
  return ifPresent(files.resolve(`/sys/class/block/${name}`));
}

async function disksUnder(device: string, files: SystemFiles): Promise<string[]> {
  if (await ifPresent(files.read(`${device}/partition`))) return disksUnder(posix.dirname(device), files);
  const members = (await ifPresent(files.list(`${device}/slaves`))) ?? [];
  if (members.length === 0) return [device];
  const disks = members.map(async (name) => disksUnder(await files.resolve(`${device}/slaves/${name}`), files));
  return (await Promise.all(disks)).flat();
}

async function serialOf(disk: string, files: SystemFiles): Promise<string | undefined> {
  // The kernel answers EINVAL or ENXIO for a device that has no serial.
  const read = (name: string): Promise<Buffer | undefined> =>
    ifPresent(files.read(`${disk}/${name}`), ['EINVAL', 'ENXIO']);
  // In turn: virtio; NVMe and eMMC; SATA and SCSI, whose page starts with a four-byte header.
  return (
    textOf(await read('serial')) ??
    textOf(await read('device/serial')) ??
    textOf((await read('device/vpd_pg80'))?.subarray(4))
  );
}
