import { randomBytes } from 'node:crypto';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runNode } from './run.mjs';

const FOLDER = join(ROOT, '.demo');
const CONFIG_SOURCE = join(ROOT, 'apps/activation/app.config');

/** The demo vendor. Its key is made on this computer and never leaves it; its password is no secret. */
export const DEMO = {
  folder: FOLDER,
  home: join(FOLDER, 'home'),
  keyName: 'Keyseal demo key, not for release',
  password: 'demo',
  keyFile: join(FOLDER, 'LicenseSign.pfx'),
  certificateFile: join(FOLDER, 'LicenseVerify.cer'),
  productFile: join(ROOT, 'apps/activation/product.json'),
  sealedFeature: 'EnableFeature02',
  secretFile: join(FOLDER, 'EnableFeature02.secret'),
  configFile: join(FOLDER, 'app.config'),
};

/** Makes what is missing of the demo vendor's files, and returns DEMO. */
export async function ensureDemo() {
  const { keyFile, secretFile, configFile } = DEMO;
  if (!existsSync(keyFile)) await demoCommand('keygen', '--name', DEMO.keyName, '--out', FOLDER);
  if (!existsSync(secretFile)) writeFileSync(secretFile, randomBytes(32).toString('base64url'), { mode: 0o600 });
  if (changedAt(configFile) < Math.max(changedAt(CONFIG_SOURCE), changedAt(keyFile))) {
    await demoCommand('config', 'sign', CONFIG_SOURCE, '--key', keyFile, '--out', configFile);
  }
  return DEMO;
}

function changedAt(file) {
  return statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** Runs the command as the demo vendor, and returns its output. */
export async function demoCommand(...args) {
  if (!existsSync(join(ROOT, 'apps/cli/dist/main.cjs'))) await (await import('../build/cli.mjs')).buildCli();
  return runNode([join(ROOT, 'apps/cli/bin/keyseal.cjs'), ...args], { env: demoEnv(), stdio: 'pipe' });
}

/** Without the user's own settings, so that the demo reaches no real ledger, mail server or provider. */
export function demoEnv() {
  const others = Object.entries(process.env).filter(([name]) => !name.startsWith('KEYSEAL_'));
  return { ...Object.fromEntries(others), KEYSEAL_PASSWORD: DEMO.password, KEYSEAL_HOME: DEMO.home };
}
