import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
const onPath = (name) => findProgram(name) !== undefined;
const library = (name) => ['x86_64', 'aarch64'].some((arch) => existsSync(`/usr/lib/${arch}-linux-gnu/${name}`));

/** What the tests need from Debian, and the suites that are skipped without it. */
export const SYSTEM_TOOLS = {
  mono: {
    packages: ['mono-mcs', 'mono-complete'],
    suites: '.NET interop',
    present: () => onPath('mcs') && onPath('mono'),
  },
  xmlsec1: { packages: ['xmlsec1'], suites: 'xmlsec1 interop', present: () => onPath('xmlsec1') },
  openssl: { packages: ['openssl'], suites: 'OpenSSL key files', present: () => onPath('openssl') },
  wine: { packages: ['wine', 'wine64'], suites: 'Windows hardware and DPAPI', present: () => onPath('wine') },
  postgresql: { packages: ['postgresql'], suites: 'PostgreSQL', present: () => onPath('pg_createcluster') },
  mariadb: { packages: ['mariadb-server'], suites: 'MariaDB login', present: () => onPath('mariadbd') },
  acl: { packages: ['acl'], suites: 'access control lists', present: () => onPath('setfacl') },
  softhsm: { packages: ['softhsm2'], suites: 'PKCS#11 token', present: () => onPath('softhsm2-util') },
  keyring: {
    packages: ['gnome-keyring', 'dbus'],
    suites: 'safeStorage on a real keyring',
    present: () => process.platform !== 'linux' || ['gnome-keyring-daemon', 'dbus-daemon', 'dbus-send'].every(onPath),
  },
  chromium: { packages: ['chromium'], suites: "the portal's flows", present: () => onPath('chromium') },
  nginx: {
    packages: ['nginx', 'curl'],
    suites: "the server's manual",
    present: () => onPath('nginx') && onPath('curl'),
  },
  desktop: {
    packages: [
      ...['xvfb', 'xauth', 'unzip', '7zip', 'fonts-noto-core', 'fonts-noto-cjk'],
      ...['libgtk-3-0', 'libnss3', 'libgbm1', 'libasound2', 'libxss1', 'libxtst6', 'libnotify4', 'libsecret-1-0'],
    ],
    suites: 'Playwright flows',
    present: () =>
      process.platform !== 'linux' ||
      (['xvfb-run', 'xauth', 'unzip', '7zz'].every(onPath) &&
        ['libgtk-3.so.0', 'libnss3.so', 'libgbm.so.1', 'libasound.so.2'].every(library)),
  },
};

export function isInstalled(tool) {
  return SYSTEM_TOOLS[tool].present();
}

export function findProgram(name) {
  return folders.map((folder) => join(folder, name)).find(existsSync);
}
