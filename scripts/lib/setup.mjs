import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run, runNpm } from './run.mjs';
import { isInstalled, SYSTEM_TOOLS } from './system-tools.mjs';

const STAMP = join(ROOT, 'node_modules/.keyseal-lock');

/** Installs the npm dependencies, unless they already match the lockfile. Uses nothing from node_modules itself. */
export function ensureDependencies() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 20)) {
    throw new Error(`Keyseal needs Node 20.20 or newer, and this is ${process.versions.node}.`);
  }
  const lock = createHash('sha256')
    .update(readFileSync(join(ROOT, 'package-lock.json')))
    .digest('hex');
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === lock) return;
  console.error('Installing dependencies...');
  runNpm(['ci', '--include=dev', '--loglevel=error']);
  writeFileSync(STAMP, lock);
}

/** Installs missing Debian packages as root. Otherwise returns a notice of the command and the skipped suites. */
export function ensureSystemTools(tools = Object.keys(SYSTEM_TOOLS)) {
  const missing = tools.filter((tool) => !isInstalled(tool)).map((tool) => SYSTEM_TOOLS[tool]);
  if (missing.length === 0) return undefined;
  const install = ['install', '-y', '--no-install-recommends', ...missing.flatMap(({ packages }) => packages)];
  if (process.getuid?.() === 0 && existsSync('/usr/bin/apt-get')) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    run('apt-get', ['update', '-qq'], { env });
    run('apt-get', [...install, '-qq'], { env });
    return undefined;
  }
  const advice = `On Debian, install what they need with:\n  sudo apt-get ${install.join(' ')}`;
  const suites = missing.map((tool) => tool.suites).join('; ');
  if (process.env.CI === 'true')
    throw new Error(`CI skips nothing, and these suites cannot run: ${suites}.\n${advice}`);
  return `Skipped suites: ${suites}.\n${advice}`;
}

export function hasDisplay() {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** Runs a program that opens windows; on Linux on a screen of its own, so that it cannot take the user's clipboard. */
export function runOnScreen(args, options) {
  if (process.platform !== 'linux') return run(process.execPath, args, options);
  const env = { ...process.env, WAYLAND_DISPLAY: undefined, ...options?.env };
  return run('xvfb-run', ['-a', '-s', '-screen 0 1600x1200x24', process.execPath, ...args], { ...options, env });
}
