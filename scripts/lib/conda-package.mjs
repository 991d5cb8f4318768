import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './run.mjs';
import { findProgram } from './system-tools.mjs';

/**
 * Installs conda-forge's build of a program into `.cache/<name>`, once, and returns that folder.
 * Without micromamba, or if it fails, there is no folder, and the caller takes another copy.
 */
export function cachedCondaPackage({ name, spec, platform }) {
  const target = join(ROOT, '.cache', name);
  if (existsSync(target)) return target;
  const micromamba = findProgram('micromamba');
  if (!micromamba) return undefined;
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  const work = mkdtempSync(`${target}-partial-`);
  const prefix = join(work, 'prefix');
  try {
    const source = ['--override-channels', '-c', 'conda-forge', ...(platform ? ['--platform', platform] : [])];
    run(micromamba, ['create', '-y', '-q', '-p', prefix, '--relocate-prefix', target, ...source, spec], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (!existsSync(target)) renameSync(prefix, target);
  } catch (error) {
    console.error(`conda-forge's ${spec} could not be installed. ${error.message}`);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return existsSync(target) ? target : undefined;
}
