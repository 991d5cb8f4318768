import { KeysealError } from '@keyseal/core';
import { namesIn, writeFileAtomic } from '@keyseal/core/files';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { note } from '../framework/io.js';
import { foldersUpFrom, groupOf, installedVersion, readProject } from './project.js';
import type { DependencyGroup, Project } from './project.js';

/** The app's own copy of the archives, which it commits, so that a colleague's install needs nothing else. */
export const LIBRARY_FOLDER = 'keyseal-libs';

// The build puts them beside the command's bundle. Each name ends in a hash, so a lockfile never meets changed content.
const SHIPPED = join(__dirname, 'libraries');
const ARCHIVE = /^keyseal-([a-z]+)-.*-[\da-f]{8}\.tgz$/;

const MANAGERS = {
  pnpm: { locks: ['pnpm-lock.yaml', 'pnpm-workspace.yaml'], add: ['add'], dependencies: '--save-prod' },
  yarn: { locks: ['yarn.lock'], add: ['add'], dependencies: undefined },
  npm: { locks: ['package-lock.json'], add: ['install'], dependencies: '--save-prod' },
} as const;
type Manager = keyof typeof MANAGERS;

export function shippedLibraries(): Map<string, string> {
  const archives = new Map(namesIn(SHIPPED).map((file) => [ARCHIVE.exec(file)?.[1] ?? '', file]));
  archives.delete('');
  if (archives.size > 0) return archives;
  throw new KeysealError(
    'no-libraries',
    'This copy of Keyseal was built without its libraries. Run "npm run build" in it.',
  );
}

export function managerOf({ folder, manifest }: Project): Manager {
  const names = Object.keys(MANAGERS) as Manager[];
  const named = (text = ''): Manager | undefined => names.find((name) => text.startsWith(name));
  const locked = foldersUpFrom(folder).flatMap((above) =>
    names.filter((name) => MANAGERS[name].locks.some((lock) => existsSync(join(above, lock)))),
  );
  return named(manifest.packageManager) ?? locked[0] ?? named(process.env.npm_config_user_agent) ?? 'npm';
}

/** Installs the wanted libraries, and brings those that the app already has to the same version. Tells what it installed. */
export async function installLibraries(
  project: Project,
  wanted: ReadonlyMap<string, DependencyGroup>,
): Promise<string[]> {
  const libraries = [...shippedLibraries()].flatMap(([library, file]) => {
    const name = `@keyseal/${library}`;
    // The programmer may have moved it.
    const group = groupOf(project, name) ?? wanted.get(library);
    return group ? [{ name, file, group }] : [];
  });
  const folder = join(project.folder, LIBRARY_FOLDER);
  const isInstalled = (now: Project, { name, file, group }: (typeof libraries)[number]): boolean =>
    Boolean(now.manifest[group]?.[name]?.endsWith(`${LIBRARY_FOLDER}/${file}`) && installedVersion(now, name));

  for (const { file } of libraries.filter(({ file }) => !existsSync(join(folder, file)))) {
    await writeFileAtomic(join(folder, file), readFileSync(join(SHIPPED, file)));
  }
  // The usual .gitignore of a Node project hides every archive.
  if (!existsSync(join(folder, '.gitignore'))) await writeFileAtomic(join(folder, '.gitignore'), '!*.tgz\n');

  const missing = libraries.filter((library) => !isInstalled(project, library));
  for (const group of ['dependencies', 'devDependencies'] as const) {
    const batch = missing.filter((library) => library.group === group);
    if (batch.length === 0) continue;
    const specs = batch.map(({ name, file }) => `${name}@file:${LIBRARY_FOLDER}/${file}`);
    const failure = add(project, group, specs);
    const after = readProject(project.folder);
    if (!batch.every((library) => isInstalled(after, library))) {
      const cause = failure ?? 'The libraries are still missing after the install';
      throw new KeysealError('install-failed', `${cause}. Mend that, and run "keyseal init" again.`);
    }
    if (failure) note(`${failure}, but Keyseal's libraries are installed.`);
  }
  const stale = namesIn(folder).filter((name) => ARCHIVE.test(name) && !libraries.some(({ file }) => file === name));
  for (const name of stale) rmSync(join(folder, name));
  return missing.map(({ name }) => name);
}

/** Returns what went wrong, if anything did. */
function add(project: Project, group: DependencyGroup, specs: string[]): string | undefined {
  const manager = managerOf(project);
  const flag = group === 'devDependencies' ? '-D' : MANAGERS[manager].dependencies;
  const args = [...MANAGERS[manager].add, ...(flag ? [flag] : []), ...specs];
  note(`Installing the libraries with ${manager}…`);
  // Other people's install scripts run in there, and must not see the key's password.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^KEYSEAL_/i.test(name)));
  const options = { cwd: project.folder, env, stdio: ['ignore', 2, 2] as ['ignore', number, number] };
  // On Windows a package manager is a batch file. The arguments are our own, and hold no character that a shell reads.
  const { status, error } =
    process.platform === 'win32'
      ? spawnSync([manager, ...args].join(' '), { ...options, shell: true })
      : spawnSync(manager, args, options);
  if (error) return `This app uses ${manager}, which could not be started (${error.message})`;
  return status === 0 ? undefined : `${manager} reported the error above`;
}
