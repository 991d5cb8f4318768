import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  activateApp,
  callWorkbench,
  expectFeatures,
  expectReason,
  features,
  readRequest,
} from '../support/activation.js';
import { expect, test } from './fixtures.js';

/** A session bus of its own, with an unlocked GNOME keyring on it. */
async function startKeyring(home) {
  const bus = spawn('dbus-daemon', ['--session', '--nofork', '--print-address', `--address=unix:path=${home}/bus`]);
  await once(bus.stdout, 'data');
  const address = { DBUS_SESSION_BUS_ADDRESS: `unix:path=${home}/bus` };
  const env = { ...address, PATH: process.env.PATH, HOME: home, XDG_RUNTIME_DIR: home };
  const keyring = spawn('gnome-keyring-daemon', ['--foreground', '--unlock', '--components=secrets'], { env });
  keyring.stdin.end('a password');
  const query = ['--print-reply', '--dest=org.freedesktop.DBus', '/', 'org.freedesktop.DBus.ListNames'];
  await expect.poll(() => String(spawnSync('dbus-send', query, { env }).stdout)).toContain('org.freedesktop.secrets');
  return { env: address, stop: () => [keyring, bus].forEach((child) => child.kill()) };
}

function protectorsIn(userData) {
  const folder = join(userData, 'keyseal/device-keys');
  return readdirSync(folder).map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')).protector);
}

test.skip(process.platform !== 'linux', 'These key stores are those of Linux.');

test('the device key is kept by the keyring, and outlives a start without it', async ({ start, vendor, computer }) => {
  const missing = ['gnome-keyring-daemon', 'dbus-daemon'].some((tool) => spawnSync(tool, ['--version']).error);
  test.skip(process.env.CI !== 'true' && missing, 'GNOME Keyring is not installed.');
  const keyring = await startKeyring(computer.home);
  const withKeyring = { env: keyring.env, args: ['--password-store=gnome-libsecret'] };
  try {
    const first = await start(withKeyring);
    await activateApp(first.page, vendor, { fields: features(1, 2, 3) });
    expect(protectorsIn(first.userData)).toEqual(['safe-storage']);
    await first.close();

    const without = await start();
    await expectReason(without.page, 'ok');
    expect(await callWorkbench(without.page, 'mask')).toMatchObject({ code: 'device-key-locked' });
    await without.close();

    await expectFeatures((await start(withKeyring)).page, [1, 2, 3]);
  } finally {
    keyring.stop();
  }
});

test("Chromium's stand-in for a keyring does not count as protection", async ({ start }) => {
  const { app, page, userData } = await start({ args: ['--password-store=basic'] });
  await app.evaluate(({ safeStorage }) => safeStorage.setUsePlainTextEncryption(true));
  await readRequest(page);
  expect(protectorsIn(userData)).toEqual(['owner-only']);
});
