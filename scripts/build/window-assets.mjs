import { build } from 'esbuild';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from '../lib/run.mjs';
import { assetsModule } from './assets-module.mjs';
import { pageHtml, RENDERER_BUNDLE } from './electron-app.mjs';
import { NODE_BUNDLE } from './options.mjs';

async function bundle(options, entry) {
  const entryPoints = [join(ROOT, 'packages/electron/page', entry)];
  return (await build({ ...options, entryPoints, write: false })).outputFiles[0].text;
}

/** The ready-made window's page and preload. */
export const { write: buildWindowAssets, esbuildPlugin: windowAssetsPlugin } = assetsModule(
  'electron',
  'window',
  async () => ({
    html: pageHtml('', true),
    packedScript: gzipSync(await bundle(RENDERER_BUNDLE, 'main.tsx')).toString('base64'),
    preload: await bundle({ ...NODE_BUNDLE, minify: true }, 'preload.ts'),
  }),
);
