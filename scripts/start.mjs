// Sets everything up and opens both apps with a demo vendor. Without a display, it runs the round trip in the command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { DEMO, demoCommand, ensureDemo } from './lib/demo.mjs';
import { ensureElectron, sandboxObstacle } from './lib/electron-runtime.mjs';
import { main, ROOT, runNode } from './lib/run.mjs';
import { ensureDependencies, hasDisplay } from './lib/setup.mjs';

const PRODUCT = ['--product', DEMO.productFile];

/** Gives the issuer the demo product, key and secret, so that it opens on the form. */
async function prepareDesk() {
  await ensureDemo();
  if (existsSync(join(DEMO.home, 'keyring.json'))) return;
  await demoCommand('product', 'import', DEMO.productFile);
  await demoCommand('keyring', 'add', DEMO.keyFile, ...PRODUCT);
  await demoCommand('feature-secret', 'set', DEMO.sealedFeature, ...PRODUCT, '--file', DEMO.secretFile);
}

async function roundTripInCommand() {
  console.log('There is no display, so here is the round trip through the keyseal command.');
  const shown = async (...args) => {
    console.log(`\n$ keyseal ${args.map((word) => (word.startsWith(ROOT) ? relative(ROOT, word) : word)).join(' ')}`);
    const output = (await demoCommand(...args)).trim();
    if (output) console.log(output);
    return output;
  };
  const license = join(DEMO.folder, 'demo.lic');
  const uid = await shown('uid', '--app', 'DemoWinFormApp');
  const features = ['--set', 'EnableFeature01=true', '--set', 'EnableFeature03=true'];
  await shown('issue', ...PRODUCT, '--key', DEMO.keyFile, '--uid', uid, ...features, '--out', license);
  await shown('verify', license, ...PRODUCT, '--cert', DEMO.certificateFile);
}

async function openApps() {
  const runtime = await ensureElectron();
  runNode(['scripts/build.mjs', 'activation', 'issuer']);
  console.log(`
1. In Table Workbench, copy the UID from the activation dialog.
2. In the issuer, paste it, tick features and generate the license. The demo key's password is "${DEMO.password}".
3. Paste the license into Table Workbench.
One window may open on top of the other. Close both, or press Ctrl+C, to stop.`);
  const { ELECTRON_RUN_AS_NODE, KEYSEAL_LEDGER, ...inherited } = process.env;
  const flags = sandboxFlags();
  const apps = ['issuer', 'activation'].map((name) =>
    spawn(
      runtime.executable,
      [join(ROOT, 'apps', name, 'dist'), `--user-data-dir=${join(DEMO.folder, name)}`, ...flags],
      {
        env: { ...inherited, KEYSEAL_HOME: DEMO.home },
        stdio: 'inherit',
      },
    ),
  );
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => apps.forEach((app) => app.kill()));
  const ends = await Promise.all(apps.map((app) => once(app, 'exit')));
  if (apps.some((app, index) => !app.killed && ends[index][0] !== 0)) {
    throw new Error('An app stopped with an error. Its output is above.');
  }
}

function sandboxFlags() {
  const obstacle = sandboxObstacle();
  if (!obstacle) return [];
  console.error(`These demo windows run without Chromium's sandbox, because ${obstacle}.`);
  return ['--no-sandbox'];
}

await main(async () => {
  ensureDependencies();
  runNode(['scripts/build.mjs', 'cli']);
  await prepareDesk();
  await (hasDisplay() ? openApps() : roundTripInCommand());
});
