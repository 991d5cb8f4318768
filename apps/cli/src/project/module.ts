import type { Desk, EmbeddedModule } from '@keyseal/desk';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const NOT_SOURCE = /^(\..*|node_modules|dist.*|out|build|release)$/;
const DEPTH = 3;

/** The app's generated module, wherever its programmer has put it. `path` has forward slashes. */
export async function findModule(desk: Desk, folder: string): Promise<(EmbeddedModule & { path: string }) | undefined> {
  // A compiler keeps the module's header, so JavaScript beside TypeScript is output, whatever its folder is called.
  const rankOf = (path: string): number => path.split('/').length + (path.endsWith('ts') ? 0 : DEPTH + 1);
  const paths = sourceFiles(folder)
    .filter((path) => /\.[cm]?[jt]s$/.test(path))
    .sort((left, right) => rankOf(left) - rankOf(right));
  for (const path of paths) {
    const module = await desk.embedding.read(join(folder, path)).catch(() => undefined);
    if (module) return { ...module, path };
  }
  return undefined;
}

/** The files near the top of a project, without its dependencies and its usual build folders. */
export function sourceFiles(folder: string): string[] {
  return [...filesIn(folder, '')];
}

function* filesIn(root: string, prefix: string, depth = DEPTH): Generator<string> {
  for (const entry of readdirSync(join(root, prefix), { withFileTypes: true })) {
    const path = prefix + entry.name;
    if (entry.isFile()) yield path;
    if (entry.isDirectory() && depth > 0 && !NOT_SOURCE.test(entry.name)) yield* filesIn(root, `${path}/`, depth - 1);
  }
}
