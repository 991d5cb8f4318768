import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

/** Follows links, also for a file that does not exist yet. */
export function realPath(given: string): string {
  const path = resolve(given);
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}
