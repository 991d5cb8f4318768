import { build } from 'esbuild';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { assetsModule } from './assets-module.mjs';
import { BUNDLE } from './options.mjs';

// Customers' phones are older than the Chromium of any Electron.
const BROWSERS = ['chrome100', 'firefox100', 'safari16.4'];

async function bundle(entry) {
  const entryPoints = [join(ROOT, 'packages/server/portal', entry)];
  const options = { ...BUNDLE, target: BROWSERS, format: 'iife', minify: true, charset: 'utf8', write: false };
  return (await build({ ...options, entryPoints })).outputFiles[0].text;
}

/** The script and the styles of the portal's page. */
export const portalAssets = assetsModule('server', 'portal', async () => ({
  script: await bundle('main.ts'),
  styles: await bundle('portal.css'),
}));
