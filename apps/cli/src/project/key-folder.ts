import { readIfPresent, writeFileAtomic } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import { KEY_FILE_NAMES } from '@keyseal/licensing/issuing';
import { join } from 'node:path';
import { note } from '../framework/io.js';
import { projectAround } from './project.js';

/** Where a key's folder lies in a project, hides the key from Git, and warns: a packager reads no .gitignore. */
export async function guardKeyFolder(folder: string): Promise<void> {
  const project = projectAround(folder);
  if (!project) return;
  const path = join(folder, '.gitignore');
  const before = readIfPresent(path) ?? Buffer.alloc(0);
  const lines = decodeText(before).split(/\r?\n/);
  if (!lines.includes(KEY_FILE_NAMES.pfx)) {
    const end = before.includes('\r\n') ? '\r\n' : '\n';
    const added = `${lines.at(-1) === '' ? '' : end}${KEY_FILE_NAMES.pfx}${end}`;
    await writeFileAtomic(path, Buffer.concat([before, Buffer.from(added)]));
  }
  note(
    `Warning: the key lies inside the project ${project}. ${path} keeps it out of Git, but a packager may still ` +
      'put it into your app. Move it out of the project, and check each build with "keyseal doctor FOLDER".',
  );
}
