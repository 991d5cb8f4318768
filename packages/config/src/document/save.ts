import { isKeysealError } from '@keyseal/core';
import { readLimited, rewriteFile, writeFileAtomic } from '@keyseal/core/files';
import { stat } from 'node:fs/promises';
import { CONFIG_LIMIT } from './xml.js';

const ATTEMPTS = 20;
const OWNER_READS_AND_WRITES = 0o600;

/** Runs an edit on a file's content, and again if another process has changed the file before it is saved. */
export async function withLatest<Result>(
  path: string,
  edit: (original: Uint8Array) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await edit(readLimited(path, CONFIG_LIMIT));
    } catch (error) {
      if (!isKeysealError(error, 'file-changed') || attempt === ATTEMPTS) throw error;
    }
  }
}

/** Writes an edited copy. A file that it replaces keeps its rights; a new one that `reveals` secrets takes the source's mode. */
export async function saveCopy(source: string, out: string, content: Uint8Array, reveals = false): Promise<void> {
  const [from, to] = await Promise.all(
    [source, out].map((path) => stat(path, { bigint: true }).catch(() => undefined)),
  );
  if (!to)
    return writeFileAtomic(out, content, {
      mode: reveals ? Number(from?.mode ?? 0) | OWNER_READS_AND_WRITES : undefined,
    });
  // Build tools may copy by a hard link, and the source must stay as it is.
  const isSource = from?.ino === to.ino && from.dev === to.dev;
  await (isSource ? writeFileAtomic(out, content) : rewriteFile(out, content));
}
