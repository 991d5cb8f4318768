import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KEYSEAL } from './command.js';

let started = 0;

/**
 * Runs the built `keyseal serve` on a free port, unless `args` names one. Its log goes to a file in `home`. It rejects
 * with that log if the command ends first. Call `stop` afterwards, which resolves to the exit code.
 */
export async function startServe({ home, ledgerUrl = '', args = [], env = {}, nodeArgs = [] }) {
  const logPath = join(home, `serve-${(started += 1)}.log`);
  const logFile = openSync(logPath, 'w');
  const port = args.includes('--port') ? [] : ['--port', '0'];
  const child = spawn(process.execPath, [...nodeArgs, KEYSEAL, 'serve', ...port, ...args], {
    env: { PATH: process.env.PATH, HOME: home, KEYSEAL_HOME: home, KEYSEAL_LEDGER: ledgerUrl, ...env },
    stdio: ['ignore', 'pipe', logFile],
  });
  closeSync(logFile);
  const log = () => readFileSync(logPath, 'utf8');
  const ended = once(child, 'exit').then(([code]) => code);
  const line = await Promise.race([once(child.stdout, 'data').then(String), ended.then(() => '')]);
  const url = /^Listening on (\S+)\n$/.exec(line)?.[1];
  const stop = (signal = 'SIGTERM') => (child.kill(signal), ended);
  if (!url) throw new Error(`Exit code ${await stop()}: ${log()}`);
  return { url, pid: child.pid, log, stop };
}
