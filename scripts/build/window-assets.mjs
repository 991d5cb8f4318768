import { build, transform } from 'esbuild';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from '../lib/run.mjs';
import { pageHtml, RENDERER_BUNDLE } from './electron-app.mjs';
import { NODE_BUNDLE } from './options.mjs';

const PACKAGE = join(ROOT, 'packages/electron');

/** Adds the ready-made window's page and preload to the built @keyseal/electron. Run it after that is compiled. */
export async function buildWindowAssets(dist = join(PACKAGE, 'dist')) {
  const source = await assetsModule();
  for (const format of ['esm', 'cjs']) {
    const folder = join(dist, format, 'window');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'assets.js'), (await transform(source, { format, platform: 'node' })).code);
  }
}

/** For an esbuild bundle that takes @keyseal/electron/window from its source. */
export const windowAssetsPlugin = {
  name: 'window-assets',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/assets\.js$/ }, ({ path, resolveDir }) =>
      resolveDir === join(PACKAGE, 'src/window') ? { path, namespace: 'window-assets' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'window-assets' }, async () => ({ contents: await assetsModule() }));
  },
};

async function assetsModule() {
  const bundle = async (options, entry) =>
    (await build({ ...options, entryPoints: [join(PACKAGE, 'page', entry)], write: false })).outputFiles[0].text;
  const assets = {
    html: pageHtml('', true),
    packedScript: gzipSync(await bundle(RENDERER_BUNDLE, 'main.tsx')).toString('base64'),
    preload: await bundle({ ...NODE_BUNDLE, minify: true }, 'preload.ts'),
  };
  return Object.entries(assets)
    .map(([name, text]) => `export const ${name} = ${JSON.stringify(text)};\n`)
    .join('');
}
