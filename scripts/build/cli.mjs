import { build } from 'esbuild';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { copyDpapi } from './dpapi.mjs';
import { onDemand } from './on-demand.mjs';
import { NODE_BUNDLE } from './options.mjs';
import { portalAssets } from './portal-assets.mjs';

/** Leaves the server out of the main bundle, which requires it when `serve` runs. */
const serverApart = {
  name: 'server-apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/serving\.js$/ }, () => ({ path: './serving.cjs', external: true })),
};

export const CLI_BUNDLE = {
  ...NODE_BUNDLE,
  // Its default build hides its imports from a bundler.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  // @electron/asar asks for it inside Electron only.
  external: [
    ...NODE_BUNDLE.external,
    'original-fs',
    // Fastify loads these only for inject() and its own schema compilers, which the server does not use.
    'light-my-request',
    '@fastify/ajv-compiler',
    '@fastify/fast-json-stringify-compiler',
  ],
  plugins: [serverApart, portalAssets.esbuildPlugin],
};

export async function buildCli() {
  await build({
    ...CLI_BUNDLE,
    entryPoints: ['main', 'verify-only', 'status-only', 'serving'].map((name) => join(ROOT, `apps/cli/src/${name}.ts`)),
    outdir: join(ROOT, 'apps/cli/dist'),
    minifySyntax: true,
    // Native modules are then required, which spares each start on Windows the loader of ES modules.
    supported: { 'dynamic-import': false },
    plugins: [...CLI_BUNDLE.plugins, onDemand],
  });
  copyDpapi(join(ROOT, 'apps/cli/dist'));
}
