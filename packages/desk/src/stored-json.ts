import { isRecord, KeysealError } from '@keyseal/core';
import { fileError, readIfPresent, systemCode } from '@keyseal/core/files';
import { parseJsonFile } from '@keyseal/core/text';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const STALE_LOCK_MS = 20_000;
const UTF_8 = new TextDecoder('utf-8', { fatal: true });

export interface Format {
  format: string;
  version: number;
}

/** Reads one of the data folder's JSON files; undefined if there is none. */
export function readStored<Content extends Format>(path: string, expected: Format): Content | undefined {
  const bytes = readIfPresent(path);
  if (!bytes) return undefined;
  let json: unknown;
  try {
    json = parseStored(bytes, path);
  } catch {
    throw damagedFile(path);
  }
  return checkFormat<Content>(json, expected, path);
}

/** A server reads some of these files for each request, and nearly all are as the desk wrote them. */
function parseStored(bytes: Uint8Array, path: string): unknown {
  try {
    return JSON.parse(UTF_8.decode(bytes));
  } catch {
    return parseJsonFile(bytes, path);
  }
}

export function checkFormat<Content extends Format>(json: unknown, { format, version }: Format, path: string): Content {
  if (!isRecord(json) || json.format !== format || typeof json.version !== 'number') throw damagedFile(path);
  if (json.version <= version) return json as Content;
  throw new KeysealError('newer-format', `A newer Keyseal wrote ${path}. Update Keyseal to open it.`);
}

export function damagedFile(path: string): KeysealError {
  return new KeysealError('file-damaged', `Cannot read ${path}: it is damaged. Move it away and restore a backup.`);
}

export function formatStored(content: Format): string {
  return `${JSON.stringify(content, null, 2)}\n`;
}

export async function namesIn(folder: string, ending: string): Promise<string[]> {
  try {
    return (await readdir(folder)).filter((name) => name.endsWith(ending)).sort();
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    throw fileError('read', folder, error);
  }
}

/** Keeps the window and the command from changing one file at once, which would lose one of the changes. */
export async function withFileLock<Result>(path: string, change: () => Promise<Result>): Promise<Result> {
  const lock = `${path}.lock`;
  const release = (): Promise<void> => rm(lock, { recursive: true, force: true });
  while (!(await claim(lock))) {
    const since = (await stat(lock).catch(() => undefined))?.mtimeMs;
    await (since !== undefined && Math.abs(Date.now() - since) > STALE_LOCK_MS ? release() : sleep(25));
  }
  try {
    return await change();
  } finally {
    await release();
  }
}

async function claim(lock: string): Promise<boolean> {
  try {
    await mkdir(dirname(lock), { recursive: true, mode: 0o700 });
    return await mkdir(lock).then(
      () => true,
      (error: unknown) => (systemCode(error) === 'EEXIST' ? false : Promise.reject(error)),
    );
  } catch (error) {
    throw fileError('write', dirname(lock), error);
  }
}
