import { isFiller } from './fillers.js';
import { find } from './finding.js';
import type { Finding, Findings } from './finding.js';
import { systemDiskSerial } from './linux-disk.js';
import { ifPresent, systemFiles, textOf } from './linux-files.js';
import type { SystemFiles } from './linux-files.js';

// Only what the chip itself reports: its name, flags and speed change with kernel and microcode.
const PROCESSOR_FIELDS = ['vendor_id', 'cpu family', 'model', 'stepping', 'CPU implementer', 'CPU part'];
// systemd seeds the first from the second, so they agree when a system gains the first.
const MACHINE_ID_FILES = ['/etc/machine-id', '/var/lib/dbus/machine-id'];
const DEVICE_TREE_SERIAL = '/sys/firmware/devicetree/base/serial-number';

/** Reads only files that are open to every user. The UID rests on the processor model and the machine id. */
export async function probeLinux(files: SystemFiles = systemFiles): Promise<Findings> {
  const [processorId, machineId, systemUuid, diskSerial] = await Promise.all([
    find('/proc/cpuinfo', async () => processorModel((await files.read('/proc/cpuinfo')).toString())),
    findMachineId(files),
    find(DEVICE_TREE_SERIAL, async () => textOf(await ifPresent(files.read(DEVICE_TREE_SERIAL)))),
    find('/sys/block, the disk that holds /', () => systemDiskSerial(files)),
  ]);
  const boardSerial = { source: 'not read: Linux shows it to root only' };
  return { processorId, boardSerial, volumeSerial: machineId, systemUuid, diskSerial, machineId };
}

function processorModel(cpuinfo: string): string | undefined {
  if (cpuinfo.trim() === '') throw new Error('/proc/cpuinfo is empty');
  const values = PROCESSOR_FIELDS.map((field) => new RegExp(`^${field}[ \\t]*:(.*)$`, 'm').exec(cpuinfo)?.[1]?.trim());
  return values.filter(Boolean).join('-') || undefined;
}

async function findMachineId(files: SystemFiles): Promise<Finding> {
  for (const path of MACHINE_ID_FILES) {
    const finding = await find(path, async () => textOf(await ifPresent(files.read(path)))?.toLowerCase());
    if (finding.failure !== undefined || !isFiller(finding.value ?? '')) return finding;
  }
  // Going on without it would give a UID that is shared by a processor model and changes once the file appears.
  return {
    source: MACHINE_ID_FILES.join(', '),
    failure: '/etc/machine-id is missing or empty; create it with systemd-machine-id-setup, or mount one',
  };
}
