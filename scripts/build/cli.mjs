import { build } from 'esbuild';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { copyDpapi } from './dpapi.mjs';
import { onDemand } from './on-demand.mjs';
import { NODE_BUNDLE } from './options.mjs';

export const CLI_BUNDLE = {
  ...NODE_BUNDLE,
  // Its default build hides its imports from a bundler.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  // @electron/asar asks for it inside Electron only.
  external: [...NODE_BUNDLE.external, 'original-fs'],
};

export async function buildCli() {
  await build({
    ...CLI_BUNDLE,
    entryPoints: ['main', 'verify-only', 'status-only'].map((name) => join(ROOT, `apps/cli/src/${name}.ts`)),
    outdir: join(ROOT, 'apps/cli/dist'),
    minifySyntax: true,
    // Native modules are then required, which spares each start on Windows the loader of ES modules.
    supported: { 'dynamic-import': false },
    plugins: [onDemand],
  });
  copyDpapi(join(ROOT, 'apps/cli/dist'));
}
