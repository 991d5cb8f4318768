import { build } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { describe, expect, it } from 'vitest';
import { NODE_BUNDLE } from '../scripts/build/options.mjs';
import { windowAssetsPlugin } from '../scripts/build/window-assets.mjs';
import { vendorCodeIn, vendorTextsIn } from './support/customer-bundle.js';
import { ROOT } from './support/doc-samples.js';

const folders = [...readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}`), 'apps/cli'];

it.each(folders)('%s passes publint', async (folder) => {
  const { messages, pkg } = await publint({ pkgDir: join(ROOT, folder), strict: true, level: 'warning', pack: 'npm' });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
});

describe("a customer's bundle", () => {
  // By require, which keeps every export: no bundler's tree shaking is relied on.
  const bundle = (...entries) =>
    build({
      ...NODE_BUNDLE,
      stdin: {
        contents: `module.exports = [${entries.map((entry) => `require('@keyseal/${entry}')`)}];`,
        resolveDir: ROOT,
      },
      plugins: [windowAssetsPlugin],
      metafile: true,
      write: false,
    });

  it('holds no signing, PFX or database code', async () => {
    expect(
      vendorCodeIn(await bundle('licensing', 'config', 'electron', 'electron/preload', 'electron/window', 'react')),
    ).toEqual([]);
  });

  it('of the activation app holds none, where the same check finds all of it in the issuer', async () => {
    const built = (app) => readFileSync(join(ROOT, 'apps', app, 'dist/main.cjs'), 'utf8');
    expect(vendorTextsIn(built('activation'))).toEqual([]);
    expect(vendorTextsIn(built('issuer'))).toHaveLength(4);
    expect(vendorCodeIn(await bundle('licensing/issuing'))).toContain('packages/licensing/src/issuing/sign-xml.ts');
  });
});
