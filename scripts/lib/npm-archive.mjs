import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run, runNpm } from './run.mjs';

/**
 * Unpacks an npm package that is no dependency of ours, pinned by its hash, into `.cache/<name>`, once.
 * `prepare` gets the unpacked folder and may return another one to keep instead.
 */
export async function cachedNpmArchive({ name, spec, integrity, prepare }) {
  const target = join(ROOT, '.cache', name);
  if (existsSync(target)) return target;
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  const work = mkdtempSync(`${target}-partial-`);
  try {
    runNpm(['pack', spec, '--silent', '--pack-destination', work], {
      cwd: work,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    const [archive] = readdirSync(work);
    const hash = createHash('sha512').update(readFileSync(join(work, archive)));
    if (`sha512-${hash.digest('base64')}` !== integrity) throw new Error(`${spec} does not match its pinned hash.`);
    run('tar', ['-xzf', archive], { cwd: work });
    const unpacked = join(work, 'package');
    const kept = (await prepare?.(unpacked)) ?? unpacked;
    if (!existsSync(target)) renameSync(kept, target);
    return target;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
