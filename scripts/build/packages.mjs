import { build } from 'esbuild';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runNode } from '../lib/run.mjs';
import { buildWindowAssets } from './window-assets.mjs';

export const PACKAGES = readdirSync(join(ROOT, 'packages'));
const TYPES = join(ROOT, '.cache/types');

/** Builds each package twice, file by file, so that an app's bundler can drop what the app does not use. */
export async function buildPackages() {
  rmSync(TYPES, { recursive: true, force: true });
  runNode([join(ROOT, 'node_modules/typescript/bin/tsc'), '-p', 'tsconfig.packages.json']);
  await Promise.all(PACKAGES.map(buildPackage));
  await buildWindowAssets();
}

async function buildPackage(name) {
  const folder = join(ROOT, 'packages', name);
  const sources = readdirSync(join(folder, 'src'), { recursive: true }).filter((file) => /(?<!\.d)\.tsx?$/.test(file));
  rmSync(join(folder, 'dist'), { recursive: true, force: true });
  for (const format of ['esm', 'cjs']) {
    const outdir = join(folder, 'dist', format);
    await build({
      entryPoints: sources.map((file) => join(folder, 'src', file)),
      outbase: join(folder, 'src'),
      outdir,
      format,
      platform: 'node',
      target: 'node20.18',
      tsconfig: join(ROOT, 'tsconfig.base.json'),
      logLevel: 'warning',
    });
    cpSync(join(TYPES, name, 'src'), outdir, { recursive: true });
  }
  const { sideEffects } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  writeFileSync(join(folder, 'dist/cjs/package.json'), JSON.stringify({ type: 'commonjs', sideEffects }));
  cpSync(join(ROOT, 'LICENSE'), join(folder, 'dist/LICENSE'));
}
