import { build } from 'esbuild';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { onDemand } from './on-demand.mjs';
import { NODE_BUNDLE } from './options.mjs';

export async function buildCli() {
  await build({
    ...NODE_BUNDLE,
    entryPoints: ['main', 'verify-only'].map((name) => join(ROOT, `apps/cli/src/${name}.ts`)),
    outdir: join(ROOT, 'apps/cli/dist'),
    minifySyntax: true,
    plugins: [onDemand],
  });
}
