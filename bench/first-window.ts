// A small React app, activated, beside the same app without its licensing lines.
// The time runs from the start of the process to the paid feature's button on screen, so it includes the check.
// A third copy has a server that never answers.
import { createActivation } from '@keyseal/licensing';
import { createTestVendor } from '@keyseal/testing';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedElectron, sandboxObstacle } from '../scripts/lib/electron-runtime.mjs';
import { ROOT, writeFiles } from '../test/support/doc-samples.js';
import { FAULTS, startStandIn } from '../test/support/stand-in-server.js';
import { APP_FILES } from './first-window-app.js';
import { median, report } from './measure.js';

const RUNS = Number(process.env.KEYSEAL_BENCH_RUNS ?? 41);
const PRODUCT = JSON.parse(APP_FILES['product.json']);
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

async function licensedApp(folder, vendor, serverUrl) {
  const withServer = (code) => code.replace('"appName"', `"serverUrl": "${serverUrl}", "appName"`);
  buildApp(folder, vendor.certificate, serverUrl ? withServer : (code) => code);
  const dataDir = join(folder, 'data/keyseal');
  const activation = createActivation({
    product: PRODUCT,
    certificates: [vendor.certificate],
    dataDir,
    backupDirs: [],
  });
  const machine = serverUrl ? { request: await activation.request() } : { uid: await activation.uid() };
  await activation.activate((await vendor.issue({ ...machine, fields: { Export: true } })).text);
  return folder;
}

async function measure(scratch) {
  symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'), 'junction');
  const vendor = await createTestVendor({ product: PRODUCT });
  const server = await startStandIn();
  server.answer(FAULTS.hanging);
  const times = [[], [], []];
  try {
    const apps = [
      buildApp(join(scratch, 'plain'), vendor.certificate, withoutLicensing),
      await licensedApp(join(scratch, 'licensed'), vendor),
      await licensedApp(join(scratch, 'hanging'), vendor, server.url),
    ];
    for (let run = 0; run <= RUNS; run += 1) {
      for (const [index, app] of apps.entries()) times[index].push(await timeStart(app));
    }
  } finally {
    await server.stop();
  }
  // The first start fills the caches.
  const [base, licensed, hanging] = times.map((series) => median(series.slice(1)));
  report('first usable window, no licensing', `${base.toFixed(0)} ms`);
  for (const [name, time] of Object.entries({ licensed, 'its server hanging': hanging })) {
    const later = (time / base - 1) * 100;
    report(`first usable window, ${name} (${later.toFixed(1)}% later)`, `${time.toFixed(0)} ms`, '10%', later <= 10);
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'keyseal-bench-'));
void measure(scratch).finally(() => rmSync(scratch, { recursive: true, force: true }));
