import type { Desk, EmbeddedModule } from '@keyseal/desk';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const NOT_SOURCE = /^(\..*|node_modules|dist.*|out|build|release)$/;
const DEPTH = 3;

/** The app's generated module, wherever its programmer has put it. `path` has forward slashes. */
export async function findModule(desk: Desk, folder: string): Promise<(EmbeddedModule & { path: string }) | undefined> {
  const depthOf = (path: string): number => path.split('/').length;
  const paths = [...scriptsIn(folder, '')].sort((left, right) => depthOf(left) - depthOf(right));
  for (const path of paths) {
    const module = await desk.embedding.read(join(folder, path)).catch(() => undefined);
    if (module) return { ...module, path };
  }
  return undefined;
}

function* scriptsIn(root: string, prefix: string, depth = DEPTH): Generator<string> {
  for (const entry of readdirSync(join(root, prefix), { withFileTypes: true })) {
    const path = prefix + entry.name;
    if (entry.isFile() && /\.[cm]?[jt]s$/.test(path)) yield path;
    if (entry.isDirectory() && depth > 0 && !NOT_SOURCE.test(entry.name)) yield* scriptsIn(root, `${path}/`, depth - 1);
  }
}
