// Forge itself installs only where GitHub can be reached, so its template's settings run under plain webpack.
import { enterLicense, readUid } from '@keyseal/testing';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachedNpmArchive } from '../../scripts/lib/npm-archive.mjs';
import { vendorTextsIn } from '../../test/support/customer-bundle.js';
import { expect, test } from './stranger.js';

const BASE = {
  name: 'forge-base-7.11.2',
  spec: '@electron-forge/template-base@7.11.2',
  integrity: 'sha512-l10I+XZRbbxFGiDLMnuXmlOppmLYmimKj6FWjEGUvft4VJFXW2BIDrLIugIGdM1nbrl/0aYjen2xRg0nZlcWzg==',
};
const WEBPACK = {
  name: 'forge-webpack-7.11.2',
  spec: '@electron-forge/template-webpack-typescript@7.11.2',
  integrity: 'sha512-2lwK+OrCeZgYM8WqsUXJzk94rdF0z/kA7WnAf79U3COEmAAMcFIwJtwF8c/n+52UecP3yrEE70LIGmM1sjGZJQ==',
};
const PLUGIN = {
  name: 'forge-plugin-7.11.2',
  spec: '@electron-forge/plugin-webpack@7.11.2',
  integrity: 'sha512-pDtLetrlms8dOuzxACnbCCFr9rmjT6Dn07pmRdX0V4A+TzHYR2kEGF4SI2owIfMpeQ38PPMWh0QiZXcWmbyN/g==',
};

// What Forge's plugin adds to the template's settings.
const BUILD = `
require('ts-node').register({ transpileOnly: true });
const HtmlPlugin = require('html-webpack-plugin');
const { join } = require('node:path');
const webpack = require('webpack');
const { default: RelocatorPatch } = require('./AssetRelocatorPatch');
const { mainConfig } = require('./webpack.main.config');
const { rendererConfig } = require('./webpack.renderer.config');

const part = (config, name, settings, ...plugins) => ({
  ...config, ...settings, mode: 'production', plugins, output: { path: join(__dirname, '.webpack', name), filename: 'index.js' },
});
const sandboxed = new RelocatorPatch(true, false);
const paths = new webpack.DefinePlugin({
  MAIN_WINDOW_WEBPACK_ENTRY: "'file://' + require('path').resolve(__dirname, '../renderer/index.html')",
  MAIN_WINDOW_PRELOAD_WEBPACK_ENTRY: "require('path').resolve(__dirname, '../preload/index.js')",
});
webpack([
  part(mainConfig, 'main', { target: 'electron-main', node: { __dirname: false } }, paths, ...mainConfig.plugins),
  part(rendererConfig, 'preload', { target: 'web', entry: './src/preload.ts', externals: { electron: 'commonjs2 electron' } }, sandboxed),
  part(rendererConfig, 'renderer', { target: 'web', entry: './src/renderer.ts', performance: false }, sandboxed, new HtmlPlugin({ template: 'src/index.html' })),
], (error, stats) => {
  console.log(error ?? stats.toString('errors-warnings'));
  process.exitCode = error || stats.hasErrors() || stats.hasWarnings() ? 1 : 0;
});`;

async function createApp(stranger) {
  const [base, template] = await Promise.all(
    [BASE, WEBPACK].map(async (one) => join(await cachedNpmArchive(one), 'tmpl')),
  );
  for (const name of readdirSync(template).filter((file) => !/^(forge|package)\./.test(file))) {
    cpSync(join(template, name), join(stranger.app, /^(index|preload|renderer)\./.test(name) ? 'src' : '', name));
  }
  const { devDependencies } = JSON.parse(readFileSync(join(template, 'package.json'), 'utf8'));
  const tools = Object.entries(devDependencies).filter(([name]) => !/forge|eslint/.test(name));
  const forgeBrings = { electron: '^39', webpack: '^5', 'html-webpack-plugin': '^5', 'ts-node': '^10' };
  stranger.write({
    'src/index.html': readFileSync(join(base, 'index.html'), 'utf8').replace(/.*<link.*\n/, ''),
    'src/index.css': readFileSync(join(base, 'index.css'), 'utf8'),
    'src/index.ts': stranger.read('src/index.ts').replace(/.*openDevTools.*/, ''),
    'build.js': BUILD,
    'AssetRelocatorPatch.js': readFileSync(join(await cachedNpmArchive(PLUGIN), 'dist/util/AssetRelocatorPatch.js')),
    'package.json': JSON.stringify({
      name: 'studio',
      version: '1.0.0',
      main: '.webpack/main',
      dependencies: { 'electron-squirrel-startup': '^1' },
      devDependencies: { ...Object.fromEntries(tools), ...forgeBrings },
    }),
  });
}

test("Forge's webpack template", async ({ stranger, launch }) => {
  await createApp(stranger);
  stranger.installCommand();
  expect(stranger.init('Electron Forge')).toContain('need TypeScript 5.4');
  stranger.follow('Electron Forge');
  stranger.run('npx tsc --noEmit');
  stranger.run('node build.js');
  const main = readdirSync(join(stranger.app, '.webpack/main')).filter((name) => name.endsWith('.js'));
  expect(main.flatMap((name) => vendorTextsIn(stranger.read(`.webpack/main/${name}`)))).toEqual([]);

  const { page } = await launch({ folder: stranger.app });
  const uid = await readUid(page);
  await expect(page.getByText('Your paid feature')).toBeHidden();
  expect(await enterLicense(page, stranger.issue(uid))).toEqual({ accepted: true });
  await expect(page.getByText('Your paid feature')).toBeVisible();
});
