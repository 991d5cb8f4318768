import { KeysealError } from '@keyseal/core';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** The .lic files in and below a folder. Any other path is given back as it is. */
export function licenseFilesAt(path: string): string[] {
  if (!isFolder(path)) return [path];
  const files = readdirSync(path, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.lic$/i.test(name))
    .map((name) => join(path, name))
    .filter((file) => !isFolder(file));
  if (files.length > 0) return files.sort();
  throw new KeysealError(
    'usage',
    `There is no .lic file in ${path}. Choose another folder, or the licenses themselves.`,
  );
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}
