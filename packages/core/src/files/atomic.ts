import { randomBytes } from 'node:crypto';
import { link, mkdir, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError, systemCode } from './errors.js';

/** Whole, or in chunks for a file too large to hold in memory. */
export type FileContent = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<string | Uint8Array>;

export interface WriteOptions {
  /** Permissions of the file. Default: those of the file it replaces. */
  mode?: number;
  /** Fail with `file-exists` instead of replacing a file. */
  exclusive?: boolean;
}

/** Writes a file so that a crash leaves the old content or the new, whole. Creates missing folders. */
export async function writeFileAtomic(
  path: string,
  content: FileContent,
  { mode, exclusive = false }: WriteOptions = {},
): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${randomBytes(6).toString('hex')}.tmp`);
  try {
    await mkdir(dirname(target), { recursive: true });
    const permissions = mode ?? (await stat(target).catch(() => undefined))?.mode;
    await writeAndFlush(temporary, content, permissions);
    await (exclusive ? publishNew(temporary, target) : replace(temporary, target));
  } catch (error) {
    throw fileError('write', path, error);
  } finally {
    await rm(temporary, { force: true }).catch(() => undefined);
  }
}

async function writeAndFlush(path: string, content: FileContent, mode: number | undefined): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    await writeFile(file, content);
    await file.sync();
  } finally {
    await file.close();
  }
}

async function publishNew(temporary: string, target: string): Promise<void> {
  try {
    await link(temporary, target);
  } catch (error) {
    if (systemCode(error) === 'EEXIST') throw error;
    // FAT drives and some shares have no hard links: claim the name, then fill it.
    await (await open(target, 'wx')).close();
    await replace(temporary, target);
  }
}

async function replace(temporary: string, target: string): Promise<void> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await rename(temporary, target);
    } catch (error) {
      // On Windows a virus scanner holds a new file open for a moment.
      const held = process.platform === 'win32' && ['EPERM', 'EBUSY', 'EACCES'].includes(systemCode(error) ?? '');
      if (!held || attempt === 8) throw error;
      await new Promise((resolve) => setTimeout(resolve, attempt * 40));
    }
  }
}
