import { randomBytes } from 'node:crypto';
import type { Stats } from 'node:fs';
import { link, mkdir, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError, systemCode } from './errors.js';

/** Whole, or in chunks for a file too large to hold in memory. */
export type FileContent = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<string | Uint8Array>;

export interface WriteOptions {
  /** Permissions of the file. Default: those of the file it replaces, with its owner and group where allowed. */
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
    const replaced = mode === undefined ? await stat(target).catch(() => undefined) : undefined;
    await writeAndFlush(temporary, content, mode ?? replaced?.mode, replaced);
    await (exclusive ? publishNew(temporary, target) : replace(temporary, target));
  } catch (error) {
    throw fileError('write', path, error);
  } finally {
    await rm(temporary, { force: true }).catch(() => undefined);
  }
}

async function writeAndFlush(path: string, content: FileContent, mode?: number, replaced?: Stats): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    if (replaced) await takeRights(file, replaced);
    await writeFile(file, content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Only root may give a file away, and some drives know neither owners nor modes. */
async function takeRights(file: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  await file
    .chown(uid, gid)
    .catch(() => file.chown(-1, gid))
    .catch(() => undefined);
  // The mode that `open` takes is cut down by the umask.
  await file.chmod(mode & 0o777).catch(() => undefined);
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

export async function replace(temporary: string, target: string): Promise<void> {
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
