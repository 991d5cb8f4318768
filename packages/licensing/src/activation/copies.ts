import { readIfPresent, writeFileAtomic } from '@keyseal/core/files';
import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { MAX_TEXT_LENGTH } from '../intake/limit.js';

/** A file name for a product that is safe on every file system. */
export function productFolderName(appName: string): string {
  return createHash('sha256').update(appName).digest('hex').slice(0, 16);
}

/** Two folders outside the app's own, which an uninstaller leaves alone. */
export function defaultBackupFolders(appName: string): string[] {
  const local =
    process.platform === 'win32'
      ? process.env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local')
      : process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
  return [join(local, 'keyseal'), join(homedir(), '.keyseal')].map((folder) =>
    join(folder, productFolderName(appName)),
  );
}

/** One file kept in several folders, the data folder first, so that losing or damaging a copy loses nothing. */
export class Copies {
  private readonly paths: string[];

  constructor(folders: readonly string[], name: string) {
    this.paths = folders.map((folder) => join(folder, name));
  }

  /** The content in each folder; undefined where it is missing or unreadable. */
  read(): Array<Buffer | undefined> {
    return this.paths.map((path) => {
      try {
        return readIfPresent(path, MAX_TEXT_LENGTH);
      } catch {
        return undefined;
      }
    });
  }

  /** Fails, with every copy as it was, when the data folder cannot be written. The backups are best effort. */
  async write(content: string): Promise<void> {
    const [first = '', ...backups] = this.paths;
    await writeFileAtomic(first, content, { mode: 0o600 });
    await writeAll(backups, content);
  }

  /** Writes every copy that can be written, and never fails. */
  async refresh(content: string): Promise<void> {
    await writeAll(this.paths, content);
  }

  async remove(): Promise<void> {
    await Promise.allSettled(this.paths.map((path) => rm(path, { force: true })));
  }
}

async function writeAll(paths: readonly string[], content: string): Promise<void> {
  await Promise.allSettled(paths.map((path) => writeFileAtomic(path, content, { mode: 0o600 })));
}
