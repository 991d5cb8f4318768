import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NODE_BUNDLE } from '../../scripts/build/options.mjs';
import { windowAssetsPlugin } from '../../scripts/build/window-assets.mjs';
import { ROOT } from '../../scripts/lib/run.mjs';
import { product } from './fixtures.js';

/** An app with no React and no preload, which opens its own window only with a license. `hardware` is source code. */
export async function plainApp(
  folder,
  certificate,
  windowOptions = {},
  { hardware = 'undefined', delayMs = 0, settings = {} } = {},
) {
  const contents = `
    import { startLicensing } from '@keyseal/electron';
    import { ensureLicense, openActivationWindow } from '@keyseal/electron/window';
    import { app, BrowserWindow } from 'electron';

    const licensing = startLicensing({ ...${JSON.stringify({ product, certificates: [certificate], ...settings })}, hardware: ${hardware} });
    globalThis.licensing = licensing;
    globalThis.showLicense = (parent) => openActivationWindow(licensing, { parent });
    ensureLicense(licensing, ${JSON.stringify(windowOptions)}).then(async (licensed) => {
      if (!licensed) return app.quit();
      await new Promise((resolve) => setTimeout(resolve, ${delayMs}));
      const paid = await licensing.has('EnableFeature01');
      await new BrowserWindow().loadURL('data:text/html,Feature 1: ' + paid);
    });`;
  await build({
    ...NODE_BUNDLE,
    stdin: { contents, resolveDir: ROOT },
    outfile: join(folder, 'main.cjs'),
    plugins: [windowAssetsPlugin],
  });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'plain', version: '1.0.0', main: 'main.cjs' }));
  return folder;
}
