import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';

export const KEYSEAL = resolve(import.meta.dirname, '../../apps/cli/bin/keyseal.cjs');

/** Returns a function that runs the built command in `folder`, with its data and home folders inside it. */
export function commandIn(folder, sharedEnv = {}) {
  return (args, { input = '', env = {} } = {}) => {
    const home = { KEYSEAL_HOME: join(folder, 'keyseal-home'), HOME: folder, XDG_STATE_HOME: '', XDG_CONFIG_HOME: '' };
    const { status, stdout, stderr } = spawnSync(process.execPath, [KEYSEAL, ...args], {
      cwd: folder,
      input,
      encoding: 'utf8',
      maxBuffer: 1 << 30,
      env: { ...process.env, KEYSEAL_LEDGER: undefined, ...home, ...sharedEnv, ...env },
    });
    return { status, stdout, stderr };
  };
}
