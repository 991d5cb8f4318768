import { systemCode } from '@keyseal/core/files';
import { readdir, readFile, realpath } from 'node:fs/promises';

/** The part of the file system that the Linux probe reads. */
export interface SystemFiles {
  read(path: string): Promise<Buffer>;
  list(path: string): Promise<string[]>;
  resolve(path: string): Promise<string>;
}

export const systemFiles: SystemFiles = {
  read: (path) => readFile(path),
  list: (path) => readdir(path),
  resolve: (path) => realpath(path),
};

/** `undefined` for a file that does not exist. Any other error may pass, so it is thrown, never read as "none". */
export async function ifPresent<T>(reading: Promise<T>, alsoAbsent: readonly string[] = []): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', ...alsoAbsent].includes(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** A kernel value without its padding; `undefined` for a blank one. */
export function textOf(bytes: Buffer | undefined): string | undefined {
  return bytes?.toString('utf8').replaceAll('\0', '').trim() || undefined;
}
