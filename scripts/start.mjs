// Sets everything up and opens both apps with a demo vendor, its server and a pretend shop.
// Without a display, it runs the round trip and a sale in the command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { DEMO, demoCommand, demoEnv, ensureDemo } from './lib/demo.mjs';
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

async function shown(...args) {
  console.log(`\n$ keyseal ${args.map((word) => (word.startsWith(ROOT) ? relative(ROOT, word) : word)).join(' ')}`);
  const output = (await demoCommand(...args)).trim();
  if (output) console.log(output);
  return output;
}

async function roundTripInCommand() {
  console.log('There is no display, so here is the round trip through the keyseal command.');
  const license = join(DEMO.folder, 'demo.lic');
  const uid = await shown('uid', '--app', 'DemoWinFormApp');
  const features = ['--set', 'EnableFeature01=true', '--set', 'EnableFeature03=true'];
  await shown('issue', ...PRODUCT, '--key', DEMO.keyFile, '--uid', uid, ...features, '--out', license);
  await shown('verify', license, ...PRODUCT, '--cert', DEMO.certificateFile);
}

async function saleInCommand(shop) {
  console.log(
    '\nNow a sale with nobody at the desk. A simulated payment goes to keyseal serve, which sends this mail:',
  );
  await shop.buy('subscription', 'ada@example.com');
  const [{ subject, text }] = shop.mails;
  console.log(`\nSubject: ${subject}\n\n${text.trim()}`);
  const [mail, computer] = ['mail.txt', 'computer'].map((name) => join(DEMO.folder, name));
  writeFileSync(mail, text);
  rmSync(computer, { recursive: true, force: true });
  await shown('activate', mail, '--product', shop.productFile, '--cert', DEMO.certificateFile, '--data-dir', computer);
}

async function openApps(shop) {
  const runtime = await ensureElectron();
  const { buildActivation } = await import('./build/activation.mjs');
  runNode(['scripts/build.mjs', 'issuer']);
  const folders = {
    issuer: join(ROOT, 'apps/issuer/dist'),
    activation: await buildActivation({ productFile: shop.productFile, outDir: join(DEMO.folder, 'app') }),
  };
  console.log(`
To buy a license, open the pretend shop: ${shop.url}
Pay there, read the mail, and type its product key into Table Workbench.

Or issue one by hand:
1. In Table Workbench, copy the UID from the activation dialog.
2. In the issuer, paste it, tick features and generate the license. The demo key's password is "${DEMO.password}".
3. Paste the license into Table Workbench.
One window may open on top of the other. Close both, or press Ctrl+C, to stop.`);
  const { ELECTRON_RUN_AS_NODE, KEYSEAL_PASSWORD, ...inherited } = demoEnv();
  const flags = sandboxFlags();
  const apps = Object.entries(folders).map(([name, folder]) =>
    spawn(runtime.executable, [folder, `--user-data-dir=${join(DEMO.folder, name)}`, ...flags], {
      env: { ...inherited, ...shop.mailEnv },
      stdio: 'inherit',
    }),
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
  // It needs packages that may only just have been installed.
  const shop = await (await import('./demo-shop/shop.mjs')).openDemoShop();
  try {
    await (hasDisplay() ? openApps(shop) : roundTripInCommand().then(() => saleInCommand(shop)));
  } finally {
    await shop.close();
  }
});
