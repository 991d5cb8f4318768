import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';

const DPAPI = process.platform === 'win32' ? ['@primno/dpapi'] : [];
const NATIVE_MODULES_OF = { activation: DPAPI, issuer: ['libsql', 'pkcs11js', ...DPAPI] };
const BUILD_LEFTOVERS = /[\\/](obj\.target|obj|\.deps)([\\/]|$)/;

/** Copies an app's native modules, with what they need, into its folder. Returns them as `dependencies`. */
export function copyNativeModules(app, folder) {
  const dependencies = {};
  const copy = (name) => {
    const source = join(ROOT, 'node_modules', name);
    // An optional module, or the binary of another system, is not installed.
    if (!existsSync(source) || name in dependencies) return;
    const manifest = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
    dependencies[name] = manifest.version;
    cpSync(source, join(folder, 'node_modules', name), {
      recursive: true,
      filter: (path) => !BUILD_LEFTOVERS.test(path.slice(source.length)),
    });
    Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).forEach(copy);
  };
  NATIVE_MODULES_OF[app].forEach(copy);
  return dependencies;
}
