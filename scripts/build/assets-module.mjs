// A package's `assets.js`: a page, built and held as strings, which survive any bundler. Its source is only an assets.d.ts.
import { transform } from 'esbuild';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ROOT } from '../lib/run.mjs';

/** The module of packages/NAME/src/FOLDER. `buildTexts` resolves to its exports. */
export function assetsModule(name, folder, buildTexts) {
  const root = join(ROOT, 'packages', name);
  const id = `${folder}-assets`;
  const isAsked = (path, from) => path === './assets.js' && resolve(from) === join(root, 'src', folder);
  const source = async () =>
    Object.entries(await buildTexts())
      .map(([key, text]) => `export const ${key} = ${JSON.stringify(text)};\n`)
      .join('');
  return {
    /** Adds it to the built package. Run it after that is compiled. */
    async write() {
      const text = await source();
      for (const format of ['esm', 'cjs']) {
        const target = join(root, 'dist', format, folder);
        mkdirSync(target, { recursive: true });
        writeFileSync(join(target, 'assets.js'), (await transform(text, { format, platform: 'node' })).code);
      }
    },
    /** For an esbuild bundle that takes the package from its source. */
    esbuildPlugin: {
      name: id,
      setup(bundler) {
        bundler.onResolve({ filter: /^\.\/assets\.js$/ }, ({ path, resolveDir }) =>
          isAsked(path, resolveDir) ? { path, namespace: id } : undefined,
        );
        bundler.onLoad({ filter: /./, namespace: id }, async () => ({ contents: await source() }));
      },
    },
    /** The same for Vitest. */
    vitePlugin: {
      name: id,
      enforce: 'pre',
      resolveId: (path, importer = '') => (isAsked(path, join(importer, '..')) ? `\0${id}` : undefined),
      load: (asked) => (asked === `\0${id}` ? source() : undefined),
    },
  };
}
