import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { NODE_BUNDLE } from '../../../../scripts/build/options.mjs';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { systemFiles } from '../../src/hardware/linux-files.js';
import { probeLinux } from '../../src/hardware/linux.js';
import { probeHardware } from '../../src/hardware/probe.js';
import { hardwareOf } from './stand-ins.js';

const ID = '9f0c5e7a41b24d6c8e3f7a1b2c4d6e80';
const cpuinfo = (microcode) =>
  `processor\t: 0\nvendor_id\t: GenuineIntel\ncpu family\t: 6\nmodel\t\t: 158\nmodel name\t: Core ${microcode}\n` +
  `stepping\t: 10\nmicrocode\t: ${microcode}\nflags\t\t: fpu ${microcode}\n\nprocessor\t: 1\nmodel\t\t: 1\n`;
const rootOn = (device, source) =>
  `30 1 0:5 / /proc rw - proc proc rw\n27 1 ${device} / / rw shared:1 - fs ${source} rw\n`;
const link = (to) => ({ to });

const PC = {
  '/proc/cpuinfo': cpuinfo('0xf4'),
  '/etc/machine-id': `${ID}\n`,
  '/sys/class/dmi/id/board_serial': 'ROOT-ONLY',
  '/proc/self/mountinfo': rootOn('259:2', '/dev/nvme0n1p2'),
  '/sys/devices/sda/device/vpd_pg80': '\0\x01\0\x0c  A-SATA-551',
  '/sys/devices/nvme0n1/device/serial': 'NVME7731   \n',
  '/sys/devices/nvme0n1/nvme0n1p2/partition': '2\n',
  '/sys/devices/dm-0/slaves/nvme0n1p2': link('/sys/devices/nvme0n1/nvme0n1p2'),
  '/sys/devices/dm-1/slaves/dm-0': link('/sys/devices/dm-0'),
  '/sys/devices/md0/slaves/nvme0n1p2': link('/sys/devices/nvme0n1/nvme0n1p2'),
  '/sys/devices/md0/slaves/sda': link('/sys/devices/sda'),
  '/sys/dev/block/259:2': link('/sys/devices/nvme0n1/nvme0n1p2'),
  '/sys/dev/block/8:0': link('/sys/devices/sda'),
  '/sys/dev/block/9:0': link('/sys/devices/md0'),
  '/sys/dev/block/253:1': link('/sys/devices/dm-1'),
  '/sys/class/block/dm-1': link('/sys/devices/dm-1'),
  '/dev/dm-1': '',
  '/dev/mapper/root': link('/dev/dm-1'),
};
const EXPECTED = { processorId: 'GenuineIntel-6-158-10', volumeSerial: ID, diskSerial: 'NVME7731', machineId: ID };

function probe(changes = {}, faults = {}) {
  const root = realpathSync(scratchFolder());
  for (const [path, content] of Object.entries({ ...PC, ...changes })) {
    if (content === undefined) continue;
    mkdirSync(dirname(root + path), { recursive: true });
    if (content.to) symlinkSync(root + content.to, root + path);
    else writeFileSync(root + path, content);
  }
  const read = async (path) => {
    if (faults[path]) throw Object.assign(new Error(`${faults[path]}: ${path}`), { code: faults[path] });
    return systemFiles.read(root + path);
  };
  const list = (path) => systemFiles.list(root + path);
  const resolve = async (path) => (await systemFiles.resolve(root + path)).slice(root.length);
  return hardwareOf(probeLinux({ read, list, resolve }));
}

test('reads the same before and after a microcode update, and nothing that only root may read', async () => {
  expect(await probe()).toStrictEqual(EXPECTED);
  expect(await probe({ '/proc/cpuinfo': cpuinfo('0xfa') })).toStrictEqual(EXPECTED);
});

test('reads an ARM board', async () => {
  const hardware = await probe({
    '/proc/cpuinfo': 'processor\t: 0\nBogoMIPS\t: 108.00\nCPU implementer\t: 0x41\nCPU part\t: 0xd08\n',
    '/sys/firmware/devicetree/base/serial-number': '10000000a3c45e71\0',
  });
  expect(hardware).toMatchObject({ processorId: '0x41-0xd08', systemUuid: '10000000a3c45e71' });
});

test.each([
  ['a SATA disk', rootOn('8:0', '/dev/sda'), 'A-SATA-551'],
  ['LVM inside encryption', rootOn('253:1', '/dev/mapper/root'), 'NVME7731'],
  ['Btrfs', rootOn('0:33', '/dev/mapper/root'), 'NVME7731'],
  ['a mirror', rootOn('9:0', '/dev/md0'), 'A-SATA-551'],
  ['an image', `${rootOn('0:40', 'composefs')}28 27 259:2 / /sysroot ro - xfs /dev/nvme0n1p2 rw\n`, 'NVME7731'],
  ["a container's overlay", rootOn('0:40', 'overlay'), undefined],
])('finds the disk under %s', async (_, mountinfo, diskSerial) => {
  expect(await probe({ '/proc/self/mountinfo': mountinfo })).toEqual({ ...EXPECTED, diskSerial });
});

test.each([undefined, '', 'uninitialized\n'])("takes D-Bus's machine id when systemd's is %j", async (content) => {
  expect(await probe({ '/etc/machine-id': content, '/var/lib/dbus/machine-id': ID })).toEqual(EXPECTED);
});

test.each([
  ['no machine id', { '/etc/machine-id': undefined }, {}, 'systemd-machine-id-setup'],
  ['an unreadable machine id', { '/var/lib/dbus/machine-id': 'a1b2c3' }, { '/etc/machine-id': 'EIO' }, 'EIO'],
  ['no free descriptor', {}, { '/proc/cpuinfo': 'EMFILE' }, 'EMFILE'],
  ['no /proc', { '/proc/cpuinfo': undefined }, {}, 'ENOENT'],
])('%s is a failure, never another UID', async (_, changes, faults, cause) => {
  await expect(probe(changes, faults)).rejects.toMatchObject({
    code: 'hardware-unreadable',
    message: expect.stringContaining(cause),
  });
});

test('a disk that does not answer is a failed reading, and one with no serial an absent one', async () => {
  const serial = '/sys/devices/nvme0n1/device/serial';
  expect(await probe({}, { [serial]: 'EIO' })).toEqual({ ...EXPECTED, diskSerial: undefined, failed: ['diskSerial'] });
  expect(await probe({}, { [serial]: 'ENXIO' })).toEqual({ ...EXPECTED, diskSerial: undefined });
});

test.runIf(process.platform === 'linux')('this computer reads the same for another user and locale', async () => {
  const folder = scratchFolder();
  const outfile = join(folder, 'probe.cjs');
  buildSync({ ...NODE_BUNDLE, entryPoints: [join(import.meta.dirname, 'print-hardware.ts')], outfile });
  chmodSync(folder, 0o755);
  const env = { LC_ALL: 'tr_TR.UTF-8', PATH: '' };
  const output = execFileSync(process.execPath, [outfile], { cwd: folder, env, encoding: 'utf8' });
  expect(JSON.parse(output)).toEqual(await probeHardware());
});

test('keeps a machine id that only later rules call a placeholder, so that the UID stays', async () => {
  const id = '0123456789abcdef0123456789abcdef';
  expect(await probe({ '/etc/machine-id': `${id}\n` })).toMatchObject({ volumeSerial: id });
});
