import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { usageError } from '../framework/command.js';
import { sourceFiles } from './module.js';
import { findProject, uses } from './project.js';
import type { Project } from './project.js';

/** A monorepo's root is no app: its name would become the product's for good, and the libraries would not ship. */
export function refuseWorkspaceRoot({ folder, manifest }: Project): void {
  const has = (file: string): boolean => existsSync(join(folder, file));
  if (!manifest.workspaces && !has('pnpm-workspace.yaml')) return;
  if (manifest.main || manifest.bin || has('index.js')) return;
  const members = sourceFiles(folder).flatMap((path) => /^(.+)\/package\.json$/.exec(path)?.[1] ?? []);
  if (members.length === 0) return;
  const apps = members.filter((path) => {
    const member = findProject(join(folder, path));
    return member && uses(member, 'electron');
  });
  const examples = (apps.length > 0 ? apps : members).slice(0, 3).join(' or ');
  throw usageError(
    `This is the root of a workspace, with no "main" of its own. Run this in your app's folder, such as ${examples}.`,
  );
}
