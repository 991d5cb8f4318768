import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');

/** Runs a program from the project's root with its output shown, and throws when it fails. */
export function run(program, args, options = {}) {
  const { status, error, stdout, stderr } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed. ${error?.message ?? stderr ?? ''}`);
  return stdout?.toString();
}

export function runNode(args, options) {
  return run(process.execPath, args, options);
}

/** On Windows `npm` is a batch file, so use the script that started us where there is one. */
export function runNpm(args, options) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return runNode([script, ...args], options);
  return run('npm', args, { shell: process.platform === 'win32', ...options });
}

/** Runs a script's work, and reports a failure in one line. */
export async function main(work) {
  try {
    await work();
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
}
