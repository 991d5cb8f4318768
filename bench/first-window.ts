// A small React app, activated, beside the same app without its licensing lines.
// The time runs from the start of the process to the paid feature's button on screen, so it includes the check.
import { createActivation } from '@keyseal/licensing';
import { createTestVendor } from '@keyseal/testing';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedElectron, sandboxObstacle } from '../scripts/lib/electron-runtime.mjs';
import { ROOT, writeFiles } from '../test/support/doc-samples.js';
import { APP_FILES } from './first-window-app.js';
import { median, report } from './measure.js';

const RUNS = 41;
const SIGNAL_IN_PAGE = `
new MutationObserver(() => {
  if (document.querySelector('main > button')?.textContent === 'Export') requestAnimationFrame(() => (document.title = 'usable'));
}).observe(document.body, { childList: true, subtree: true });`;
const SIGNAL_IN_MAIN = `
app.on('browser-window-created', (_, window) => window.on('page-title-updated', (_, title) => {
  if (title === 'usable') process.stdout.write('usable', () => app.quit());
}));`;

function withoutLicensing(code) {
  return code.replace(/^ *<LicenseProvider>.*$/m, '<App />,').replace(/^.*\/\/ licensing\n/gm, '');
}

function buildApp(folder, certificate, edit) {
  const files = Object.fromEntries(Object.entries(APP_FILES).map(([path, code]) => [path, edit(code)]));
  files['react/main.js'] += SIGNAL_IN_MAIN;
  files['react/renderer.jsx'] += SIGNAL_IN_PAGE;
  writeFiles(folder, { ...files, 'LicenseVerify.cer': certificate });
  execFileSync(process.execPath, ['react/build.mjs'], { cwd: folder, stdio: 'inherit' });
  return folder;
}

async function timeStart(folder) {
  const args = [join(folder, 'react'), `--user-data-dir=${join(folder, 'data')}`, '--disable-gpu'];
  const env = { ...process.env, HOME: folder, USERPROFILE: folder, LOCALAPPDATA: folder, XDG_STATE_HOME: '' };
  const start = performance.now();
  const app = spawn(installedElectron().executable, sandboxObstacle() ? [...args, '--no-sandbox'] : args, {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: 60_000,
  });
  let time;
  app.stdout.on('data', (data) => String(data).includes('usable') && (time ??= performance.now() - start));
  await once(app, 'exit');
  if (time === undefined) throw new Error('The window never became usable.');
  return time;
}

async function measure(scratch) {
  symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'), 'junction');
  const product = JSON.parse(APP_FILES['product.json']);
  const vendor = await createTestVendor({ product });
  const plain = buildApp(join(scratch, 'plain'), vendor.certificate, withoutLicensing);
  const licensed = buildApp(join(scratch, 'licensed'), vendor.certificate, (code) => code);
  const dataDir = join(licensed, 'data/keyseal');
  const activation = createActivation({ product, certificates: [vendor.certificate], dataDir, backupDirs: [] });
  await activation.activate((await vendor.issue({ uid: await activation.uid(), fields: { Export: true } })).text);

  const [without, withLicensing] = [[], []];
  for (let run = 0; run <= RUNS; run += 1) {
    without.push(await timeStart(plain));
    withLicensing.push(await timeStart(licensed));
  }
  // The first start fills the caches.
  const [base, ours] = [median(without.slice(1)), median(withLicensing.slice(1))];
  const later = (ours / base - 1) * 100;
  report('first usable window, no licensing', `${base.toFixed(0)} ms`);
  report(`first usable window, licensed (${later.toFixed(1)}% later)`, `${ours.toFixed(0)} ms`, '10%', later <= 10);
}

const scratch = mkdtempSync(join(tmpdir(), 'keyseal-bench-'));
void measure(scratch).finally(() => rmSync(scratch, { recursive: true, force: true }));
