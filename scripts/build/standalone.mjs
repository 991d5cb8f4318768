// Entries that must work with no bundler and no React in the app, so each is one file with all that it needs.
import { build } from 'esbuild';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { RENDERER_BUNDLE } from './electron-app.mjs';
import { NODE_BUNDLE } from './options.mjs';

/** Run it after the packages are compiled: it replaces their file-by-file `elements.js`. */
export async function buildStandalone() {
  const elements = ['esm', 'cjs'].map((format) =>
    build({
      ...RENDERER_BUNDLE,
      format,
      entryPoints: [join(ROOT, 'packages/react/src/elements.ts')],
      outdir: join(ROOT, 'packages/react/dist', format),
    }),
  );
  const preload = build({
    ...NODE_BUNDLE,
    entryPoints: [join(ROOT, 'packages/electron/page/preload.ts')],
    outdir: join(ROOT, 'packages/electron/dist'),
  });
  await Promise.all([...elements, preload]);
}
