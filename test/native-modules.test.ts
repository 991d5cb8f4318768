import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { currentNode } from '../scripts/lib/current-node.mjs';
import { installOfficial } from '../scripts/lib/electron-runtime.mjs';
import { loadFault } from '../scripts/lib/native-load.mjs';
import { ROOT } from '../scripts/lib/run.mjs';
import { checkPackedModules, copyNativeModules, nativeModulesOf } from '../scripts/package/native-modules.mjs';
import { scratchFolder } from './support/scratch.js';

const executable = process.execPath;

function folderWith(modules, files = {}) {
  const folder = scratchFolder();
  for (const name of modules) {
    cpSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), { recursive: true });
  }
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

test('a runtime with SQLite ships no libsql, and Windows ships DPAPI', async () => {
  const place = { executable: await currentNode(), folder: scratchFolder(), platform: 'win32' };
  expect(nativeModulesOf('issuer', place)).toEqual(['pkcs11js', '@primno/dpapi']);
  expect(nativeModulesOf('issuer', { ...place, withoutTokens: true, platform: 'linux' })).toEqual([]);
  expect(nativeModulesOf('activation', place)).toEqual(['@primno/dpapi']);
  expect(readdirSync(place.folder)).toEqual([]);
});

test('packaging stops at a module that is absent, or has no binary for this system', () => {
  const copy = (name, from) => () => copyNativeModules([name], { executable, folder: scratchFolder(), from });
  expect(copy('pkcs11js', folderWith([]))).toThrow(/pkcs11js is not installed[^]*--without-tokens/);
  expect(copy('libsql', folderWith(['libsql', '@neon-rs/load', 'detect-libc']))).toThrow(
    /libsql could not be loaded: Cannot find module '@libsql\//,
  );
  expect(copy('libsql', ROOT)()).toHaveProperty('libsql');
});

test('a module that hides its failure to load is found out', () => {
  const folder = folderWith(['@primno/dpapi']);
  expect(loadFault('@primno/dpapi', folder)).toMatch(/could not be loaded: Cannot find module 'node-gyp-build'/);
});

test('packaging stops when a binary did not reach the package', () => {
  const app = folderWith([], { 'node_modules/@a/b/index.node': '', 'node_modules/c/build/c.node': '' });
  const resources = folderWith([], { 'app.asar.unpacked/node_modules/c/build/c.node': '' });
  expect(() => checkPackedModules(app, resources)).toThrow('lacks the binary of @a/b.');
});

test("a failed install of Electron names its cause: the unzip module, or the installer's own error", () => {
  const unzip = '@electron-internal/extract-zip';
  const installer = { 'install.js': "console.error(new Error('socket hang up').stack); process.exit(1);" };
  expect(installOfficial(folderWith([unzip], installer))).toContain('could not be installed (Error: socket hang up)');

  const binaries = readdirSync(join(ROOT, 'node_modules', unzip)).filter((name) => name.endsWith('.node'));
  const broken = Object.fromEntries(binaries.map((name) => [`node_modules/${unzip}/${name}`, 'not a library']));
  const folder = folderWith([unzip], { ...installer, ...broken });
  expect(installOfficial(folder)).toMatch(
    /could not be unpacked\. The module .*extract-zip could not be loaded: .*\.node/,
  );
  expect(loadFault(unzip, folder, { platform: 'win32' })).toContain('Visual C++ Redistributable');
});
