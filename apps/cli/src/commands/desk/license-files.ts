import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { usageError } from '../../framework/command.js';
import { readLicenseText } from '../../verifying.js';

/** The named files, and the .lic files in and below the named folders. */
export function readLicenseFiles(paths: readonly string[]): Array<{ name: string; content: Buffer }> {
  return paths.flatMap(filesAt).map((name) => ({ name, content: readLicenseText(name) }));
}

function filesAt(path: string): string[] {
  if (!isFolder(path)) return [path];
  const files = readdirSync(path, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.lic$/i.test(name))
    .map((name) => join(path, name))
    .filter((file) => !isFolder(file));
  if (files.length === 0) throw usageError(`There is no .lic file in ${path}. Name the files themselves.`);
  return files.sort();
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}
