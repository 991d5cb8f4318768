import { build } from 'esbuild';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { BUNDLE, NODE_BUNDLE } from './options.mjs';

export const RENDERER_BUNDLE = {
  ...BUNDLE,
  platform: 'browser',
  target: 'chrome130',
  format: 'iife',
  minify: true,
  jsx: 'automatic',
  define: { 'process.env.NODE_ENV': '"production"' },
};

/**
 * Builds apps/NAME into a folder that `electron FOLDER` runs, and returns the folder:
 *
 *     src/main/main.ts       -> main.cjs      (src/main/test-main.ts in a test build, which goes to dist-test)
 *     src/preload.ts         -> preload.cjs
 *     src/renderer/main.tsx  -> renderer/     (index.html, main.js, and main.css if it imports CSS)
 *
 * `define` gives the main process's compiled-in constants as values, `files` more files for the folder by name,
 * and `manifest` more entries for its package.json.
 */
export async function buildElectronApp({ name, productName, testBuild, outDir, define = {}, files = {}, manifest }) {
  const source = join(ROOT, 'apps', name);
  const out = resolve(outDir ?? join(source, testBuild ? 'dist-test' : 'dist'));
  rmSync(join(out, 'renderer'), { recursive: true, force: true });
  mkdirSync(out, { recursive: true });
  await Promise.all([
    build({
      ...NODE_BUNDLE,
      entryPoints: { main: join(source, 'src/main', testBuild ? 'test-main.ts' : 'main.ts') },
      outdir: out,
      minifyWhitespace: true,
      minifySyntax: true,
      define: Object.fromEntries(Object.entries(define).map(([key, value]) => [key, JSON.stringify(value)])),
    }),
    build({ ...NODE_BUNDLE, entryPoints: [join(source, 'src/preload.ts')], outdir: out }),
    build({ ...RENDERER_BUNDLE, entryPoints: [join(source, 'src/renderer/main.tsx')], outdir: join(out, 'renderer') }),
  ]);
  const { version, description, license } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  const own = { name: `keyseal-${name}`, productName, version, description, license, main: 'main.cjs', ...manifest };
  const contents = {
    'package.json': `${JSON.stringify(own, null, 2)}\n`,
    'renderer/index.html': pageHtml(productName, existsSync(join(out, 'renderer/main.css'))),
    ...files,
  };
  for (const [file, content] of Object.entries(contents)) {
    if (content === undefined) rmSync(join(out, file), { force: true });
    else writeFileSync(join(out, file), content);
  }
  return out;
}

/** The page around main.js, which renders into #root. The window sends the CSP as a header. */
export function pageHtml(title, hasStyles) {
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="color-scheme" content="light dark" />
    <title>${title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</title>
    ${hasStyles ? '<link rel="stylesheet" href="main.css" />' : ''}
    <script defer src="main.js"></script>
  </head>
  <body>
    <div id="root"></div>
  </body>
</html>
`;
}
