import { isRecord } from '@keyseal/core';
import { namesIn, readIfPresent, realPath } from '@keyseal/core/files';
import { parseJsonFile } from '@keyseal/core/text';
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { usageError } from '../framework/command.js';

export type DependencyGroup = 'dependencies' | 'devDependencies';

export interface Manifest extends Partial<Record<DependencyGroup, Record<string, string>>> {
  name?: string;
  productName?: string;
  type?: string;
  main?: string;
  bin?: unknown;
  workspaces?: unknown;
  packageManager?: string;
  build?: unknown;
}

/** The app in whose folder a command runs. */
export interface Project {
  folder: string;
  manifest: Manifest;
}

export function findProject(folder: string): Project | undefined {
  const content = readIfPresent(join(folder, 'package.json'));
  const manifest = content && parseJsonFile(content, 'package.json');
  return isRecord(manifest) ? { folder, manifest } : undefined;
}

export function readProject(folder: string): Project {
  const project = findProject(folder);
  if (project) return project;
  const app = foldersUpFrom(folder).find((above) => above !== folder && existsSync(join(above, 'package.json')));
  throw usageError(`There is no package.json here. Run this in your app's folder${app ? `, such as ${app}` : ''}.`);
}

export function groupOf({ manifest }: Project, name: string): DependencyGroup | undefined {
  return (['dependencies', 'devDependencies'] as const).find((group) => manifest[group]?.[name] !== undefined);
}

export function uses(project: Project, ...names: string[]): boolean {
  return names.some((name) => groupOf(project, name));
}

/** The version in node_modules, here or in a workspace above. */
export function installedVersion({ folder }: Project, name: string): string | undefined {
  const installed = foldersUpFrom(folder)
    .map((above) => join(above, 'node_modules', name))
    .find(existsSync);
  return installed && (findProject(installed)?.manifest as { version?: string } | undefined)?.version;
}

/** The nearest folder, from this one upwards, whose files get committed or packaged. */
export function projectAround(folder: string): string | undefined {
  const isProject = (name: string): boolean => /^(package\.json|\.git|\.hg|\.svn)$|\.(sln|csproj)$/i.test(name);
  return foldersUpFrom(realPath(folder)).find((above) => namesIn(above).some(isProject));
}

export function liesIn(folder: string, path: string): boolean {
  const way = relative(realPath(folder), realPath(path));
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}
