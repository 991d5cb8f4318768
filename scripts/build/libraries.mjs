// Packs the libraries into the command's folder, from where `keyseal init` installs them.
import { createHash } from 'node:crypto';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, runNpm } from '../lib/run.mjs';
import { copyDpapi, DPAPI } from './dpapi.mjs';
import { PACKAGES } from './packages.mjs';

const TARGET = join(ROOT, 'apps/cli/dist/libraries');

/** Run it after the packages are built. */
export function buildLibraries() {
  const work = mkdtempSync(join(tmpdir(), 'keyseal-libraries-'));
  try {
    for (const name of PACKAGES) stage(join(ROOT, 'packages', name), join(work, name));
    // Under "npm pack --dry-run" or "npm install -g", the outer npm's settings must not reach this one.
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_config_/i.test(name)));
    runNpm(['pack', '--silent', ...PACKAGES.map((name) => `./${name}`)], { cwd: work, env, stdio: 'pipe' });
    rmSync(TARGET, { recursive: true, force: true });
    for (const file of readdirSync(work).filter((name) => name.endsWith('.tgz'))) {
      const hash = createHash('sha256')
        .update(readFileSync(join(work, file)))
        .digest('hex');
      cpSync(join(work, file), join(TARGET, file.replace(/\.tgz$/, `-${hash.slice(0, 8)}.tgz`)));
    }
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/**
 * No package manager looks an optional peer up, or builds it. So that is what Keyseal's other libraries become, which
 * `init` installs beside this one, and what needs a compiler.
 */
function stage(source, folder) {
  for (const name of ['dist', 'README.md']) cpSync(join(source, name), join(folder, name), { recursive: true });
  const { optionalDependencies = {}, ...manifest } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  const { [DPAPI]: dpapi, ...compiled } = optionalDependencies;
  const own = Object.entries(manifest.dependencies ?? {}).filter(([name]) => name.startsWith('@keyseal/'));
  for (const [name, range] of [...own, ...Object.entries(compiled)]) {
    delete manifest.dependencies[name];
    (manifest.peerDependencies ??= {})[name] = range;
    (manifest.peerDependenciesMeta ??= {})[name] = { optional: true };
  }
  if (dpapi) {
    const versions = copyDpapi(folder);
    Object.assign(manifest.dependencies, versions);
    manifest.bundleDependencies = Object.keys(versions);
  }
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
}
