import { expect, test } from 'vitest';
import { probeMacos } from '../../src/hardware/macos.js';
import { crashes, hangs, hardwareOf, missing, prints } from './stand-ins.js';

const PLATFORM = `+-o J314sAP  <class IOPlatformExpertDevice, id 0x100000241, registered>
    {
      "model-number" = <4d4b475033>
      "IOPlatformSerialNumber" = "QX7H2M9KLD"
      "model" = <"MacBookPro18,3">
      "IOPlatformUUID" = "5B1E7C20-9A44-5D3F-B8C1-27E6D0A4F913"
    }
`;
const VOLUME = `<plist version="1.0"><dict>
  <key>APFSPhysicalStores</key>
  <array><dict><key>APFSPhysicalStore</key>\n<string>disk1s2</string></dict></array>
  <key>ParentWholeDisk</key>\n<string>disk3</string>
  <key>VolumeUUID</key>\n<string>C7A90E51-3B62-4F08-9D17-6E2B8F4A1C35</string>
</dict></plist>`;
const disk = (name, serial) => `+-o Device  <class IOBlockStorageDevice>
  |   "Device Characteristics" = {"Medium Type"="Solid State","Serial Number"="${serial}"}
  +-o Media  <class IOMedia>
        "BSD Name" = "${name}"
`;
const MAC = {
  processorId: 'MacBookPro18,3',
  boardSerial: 'QX7H2M9KLD',
  volumeSerial: 'C7A90E51-3B62-4F08-9D17-6E2B8F4A1C35',
  systemUuid: '5B1E7C20-9A44-5D3F-B8C1-27E6D0A4F913',
  diskSerial: '0ba01e7c44d2',
};

function probe(faults = {}) {
  const { platform, volume, storage } = {
    platform: prints(PLATFORM),
    volume: prints(VOLUME),
    storage: prints(disk('disk10', '0-STICK') + disk('disk1', '  0ba01e7c44d2')),
    ...faults,
  };
  const programs = {
    '/usr/sbin/ioreg IOPlatformExpertDevice': platform,
    '/usr/sbin/ioreg IOBlockStorageDevice': storage,
    '/usr/sbin/diskutil /System/Volumes/Data': volume,
  };
  return hardwareOf(probeMacos((call) => programs[`${call.path} ${call.args.at(-1)}`](call)));
}

test('reads the board, the data volume and the disk that holds it', async () => {
  expect(await probe()).toStrictEqual(MAC);
});

test.each([
  ['ioreg hangs', { platform: hangs }],
  ['ioreg prints nothing', { platform: prints('') }],
  ['ioreg is cut off', { platform: prints(PLATFORM.slice(0, 120)) }],
  ['diskutil crashes', { volume: crashes }],
  ['diskutil names no volume', { volume: prints('<plist><dict/></plist>') }],
  ['nothing starts', { platform: missing, volume: missing, storage: missing }],
])('is unreadable when %s', async (_, faults) => {
  await expect(probe(faults)).rejects.toMatchObject({ code: 'hardware-unreadable' });
});

test('keeps the UID when only the disk listing fails', async () => {
  expect(await probe({ storage: prints('') })).toEqual({ ...MAC, diskSerial: undefined, failed: ['diskSerial'] });
});
