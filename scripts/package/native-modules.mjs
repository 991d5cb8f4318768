import { buildSync } from 'esbuild';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, sep } from 'node:path';
import { NODE_BUNDLE } from '../build/options.mjs';
import { loadFault, runAsNode } from '../lib/native-load.mjs';
import { ROOT } from '../lib/run.mjs';

const BUILD_LEFTOVERS = /[\\/](obj\.target|obj|\.deps)([\\/]|$)/;
const REINSTALL = 'Run "npm ci" on the system that you build for.';
const NEEDS = {
  libsql: `The ledger needs it on this Electron. ${REINSTALL}`,
  pkcs11js: 'Hardware tokens need it. Install a C++ compiler and run "npm ci", or add --without-tokens.',
  '@primno/dpapi': `It protects keys on Windows. ${REINSTALL}`,
};

/** The native modules that an app needs when `executable` runs it. `folder` is for a temporary file. */
export function nativeModulesOf(app, { executable, folder, withoutTokens, platform = process.platform }) {
  return [
    app === 'issuer' && !hasBuiltInSqlite(executable, folder) && 'libsql',
    app === 'issuer' && !withoutTokens && 'pkcs11js',
    platform === 'win32' && '@primno/dpapi',
  ].filter(Boolean);
}

function hasBuiltInSqlite(executable, folder) {
  const outfile = join(folder, 'sqlite-probe.cjs');
  const contents = `
    import { builtInDriver } from './packages/desk/src/storage/sqlite-drivers.ts';
    console.log(builtInDriver() !== undefined);`;
  buildSync({ ...NODE_BUNDLE, stdin: { contents, resolveDir: ROOT }, outfile });
  const { status, stdout, stderr, error } = runAsNode(executable, [outfile], folder);
  rmSync(outfile);
  if (status !== 0) throw new Error(`Cannot ask ${executable} whether it has SQLite. ${error?.message ?? stderr}`);
  return stdout.trim() === 'true';
}

/**
 * Copies native modules, with what they need, into an app's folder, and returns them as `dependencies`.
 * Throws unless `executable` can load each from there.
 */
export function copyNativeModules(names, { executable, folder, from = ROOT }) {
  const dependencies = {};
  const copy = (name) => {
    const source = join(from, 'node_modules', name);
    // The binaries of other systems are not installed. Whether anything needed is missing shows on loading.
    if (!existsSync(source) || name in dependencies) return;
    const manifest = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
    dependencies[name] = manifest.version;
    cpSync(source, join(folder, 'node_modules', name), {
      recursive: true,
      filter: (path) => !BUILD_LEFTOVERS.test(path.slice(source.length)),
    });
    Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).forEach(copy);
  };
  for (const name of names) {
    copy(name);
    const fault =
      name in dependencies ? loadFault(name, folder, { executable }) : `The module ${name} is not installed.`;
    if (fault) throw new Error(`Nothing was packaged. ${fault}\n${NEEDS[name]}`);
  }
  return dependencies;
}

/** Throws if electron-builder dropped a module whose binary was in the app's `folder`. */
export function checkPackedModules(folder, resources) {
  const packed = modulesWithBinaries(join(resources, 'app.asar.unpacked'));
  const lost = modulesWithBinaries(folder).filter((name) => !packed.includes(name));
  if (lost.length > 0)
    throw new Error(`The package lacks the binary of ${lost.join(', ')}. Check electron-builder.yml.`);
}

function modulesWithBinaries(folder) {
  const modules = join(folder, 'node_modules');
  const files = existsSync(modules) ? readdirSync(modules, { recursive: true }) : [];
  const nameOf = ([first, second]) => (first.startsWith('@') ? `${first}/${second}` : first);
  return [...new Set(files.filter((file) => file.endsWith('.node')).map((file) => nameOf(file.split(sep))))];
}
