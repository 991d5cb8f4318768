import { build } from 'esbuild';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runNode } from '../lib/run.mjs';
import { portalAssets } from './portal-assets.mjs';
import { buildStandalone } from './standalone.mjs';
import { buildTrimmedLibraries } from './trimmed.mjs';
import { buildWindowAssets } from './window-assets.mjs';

export const PACKAGES = readdirSync(join(ROOT, 'packages'));
const TYPES = join(ROOT, '.cache/types');

/** Builds each package twice, file by file, so that an app's bundler can drop what the app does not use. */
export async function buildPackages() {
  rmSync(TYPES, { recursive: true, force: true });
  runNode([join(ROOT, 'node_modules/typescript/bin/tsc'), '-p', 'tsconfig.packages.json']);
  await Promise.all(PACKAGES.map(buildPackage));
  await Promise.all([buildWindowAssets(), portalAssets.write(), buildStandalone(), buildTrimmedLibraries()]);
}

async function buildPackage(name) {
  const folder = join(ROOT, 'packages', name);
  const source = join(folder, 'src');
  const compile = (pattern, options) =>
    build({
      entryPoints: readdirSync(source, { recursive: true })
        .filter((file) => pattern.test(file))
        .map((file) => join(source, file)),
      outbase: source,
      platform: 'node',
      target: 'node20.18',
      tsconfig: join(ROOT, 'tsconfig.base.json'),
      logLevel: 'warning',
      ...options,
    });
  rmSync(join(folder, 'dist'), { recursive: true, force: true });
  for (const format of ['esm', 'cjs']) {
    const outdir = join(folder, 'dist', format);
    await compile(/(?<!\.d)\.tsx?$/, { outdir, format });
    await compile(/\.cjs$/, { outdir, format: 'cjs', outExtension: { '.js': '.cjs' } });
    cpSync(join(TYPES, name, 'src'), outdir, { recursive: true });
  }
  const { sideEffects } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  writeFileSync(join(folder, 'dist/cjs/package.json'), JSON.stringify({ type: 'commonjs', sideEffects }));
  cpSync(join(ROOT, 'LICENSE'), join(folder, 'dist/LICENSE'));
}
