import { ownerOnly, writeProtectedFile } from '@keyseal/core/protection';
import { computeUid, probeHardware, uidCheckCode } from '@keyseal/licensing';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const PC = { processorId: 'BFEBFBFF000906EA', boardSerial: 'Default string ', volumeSerial: '5EED1234' };

function setUp(hardware = PC) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'pc.json'), JSON.stringify(hardware));
  const keyseal = commandIn(folder);
  return { folder, doctor: (...args) => keyseal(['doctor', ...args]) };
}

test("reports this computer's readings and the UID that the API gives", async () => {
  const { status, stdout } = setUp().doctor('--app', 'Studio', '--json');
  const hardware = await probeHardware();
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    uid: computeUid('Studio', hardware),
    readings: { volumeSerial: { value: hardware.volumeSerial, placeholder: false } },
    deviceKeys: [],
  });
});

test('marks placeholders, and shows the UID and check code of a product', () => {
  const { folder, doctor } = setUp();
  writeFileSync(join(folder, 'product.json'), JSON.stringify({ appName: 'Studio', licenseClass: 'L', fields: {} }));
  const { stdout } = doctor('--product', 'product.json', '--hardware', 'pc.json');
  const uid = computeUid('Studio', PC);
  expect(stdout).toMatch(/^boardSerial +"Default string ", a factory placeholder +\(hardware file\)$/m);
  expect(stdout).toMatch(/^volumeSerial +"5EED1234" +\(hardware file\)$/m);
  expect(stdout).toMatch(/^diskSerial +none/m);
  expect(stdout).toMatch(new RegExp(`^UID +${uid}\nCheck code +${uidCheckCode(uid)}$`, 'm'));
  expect(stdout).toMatch(/^New device keys +owner-only \(not encrypted/m);
});

test('still prints the readings, and exits with 1, when they give no UID', () => {
  const { status, stdout } = setUp({ diskSerial: 'S4EW77' }).doctor('--hardware', 'pc.json');
  expect(status).toBe(1);
  expect(stdout).toContain('"S4EW77"');
  expect(stdout).toMatch(/^Problem +Nothing identifies this computer/m);
});

test("says how each stored device key is protected, in its own folder or an app's", async () => {
  const { folder, doctor } = setUp();
  const own = join(folder, 'keyseal-home/activations/Studio/device-keys/a');
  const [sealed, broken] = ['b', 'c'].map((name) => join(folder, 'app/device-keys', name));
  await writeProtectedFile(own, Buffer.from('key'), ownerOnly);
  await writeProtectedFile(sealed, Buffer.from('key'), { ...ownerOnly, name: 'safe-storage' });
  writeFileSync(broken, 'x');

  expect(JSON.parse(doctor('--json').stdout).deviceKeys).toEqual([{ path: own, protection: 'owner-only' }]);
  expect(JSON.parse(doctor('--json', '--data-dir', 'app').stdout).deviceKeys).toEqual([
    { path: sealed, protection: 'safe-storage' },
    { path: broken, protection: null },
  ]);
  expect(doctor('--data-dir', 'app').stdout).toContain(`${broken}: unreadable, damaged`);
});

test.runIf(process.platform === 'linux')(
  'does not call a fixed key, or a file that others read, protected',
  async () => {
    const { folder, doctor } = setUp();
    const store = async (name, content, protector, mode) => {
      const path = join(folder, 'app/device-keys', name);
      await writeProtectedFile(path, Buffer.from(content), { ...ownerOnly, name: protector });
      chmodSync(path, mode);
    };
    await store('a', 'v10...', 'safe-storage', 0o600);
    await store('b', 'v10...', 'safe-storage', 0o644);
    await store('c', 'v11...', 'safe-storage', 0o644);
    await store('d', 'key', 'owner-only', 0o640);
    const { deviceKeys } = JSON.parse(doctor('--json', '--data-dir', 'app').stdout);
    expect(deviceKeys.map((key) => key.protection)).toEqual([
      'fixed-key',
      'unprotected',
      'safe-storage',
      'unprotected',
    ]);
    expect(doctor('--data-dir', 'app').stdout).toContain('fixed-key (there was no key store');
  },
);

test.each([
  [['--app', 'A', '--product', 'p.json'], 'not both'],
  [['--app', ''], '--app is empty'],
  [['--data-dir', 'nowhere'], 'There is no folder nowhere'],
  [['--hardware', 'missing.json'], 'there is no such file'],
])('refuses %j', (args, cause) => {
  expect(setUp().doctor(...args)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
});
