import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ROOT } from '../lib/run.mjs';

export const DPAPI = '@primno/dpapi';

/**
 * Copies the DPAPI module and its loader into `folder`'s node_modules, and returns their versions. Its binaries are
 * prebuilt, but it has an install script that does nothing, and pnpm fails over that. The copy has none.
 */
export function copyDpapi(folder) {
  const versions = {};
  let from = join(ROOT, 'packages/core');
  for (const name of [DPAPI, 'node-gyp-build']) {
    from = dirname(createRequire(join(from, 'package.json')).resolve(`${name}/package.json`));
    const target = join(folder, 'node_modules', name);
    rmSync(target, { recursive: true, force: true });
    cpSync(from, target, {
      recursive: true,
      filter: (path) => !/^[\\/](src|test|binding\.gyp)$/.test(path.slice(from.length)),
    });
    const manifest = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'));
    for (const key of ['scripts', 'gypfile', 'bin', 'devDependencies', 'publishConfig']) delete manifest[key];
    writeFileSync(join(target, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
    versions[name] = manifest.version;
  }
  return versions;
}
