// Node cannot read or copy an access control list on any system. A file keeps its own only if it stays the same file.
import { constants } from 'node:fs';
import type { BigIntStats } from 'node:fs';
import { chmod, link, lstat, open, readFile, realpath, rm, stat } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { KeysealError } from '../errors.js';
import { replace, writeFileAtomic } from './atomic.js';
import { fileError, systemCode } from './errors.js';

const POLL_MS = 25;
/** A rewrite takes milliseconds, so a second name that has not changed for this long is left from a crash. */
const ABANDONED_MS = 5000;
const OWNER_WRITES = 0o200;

export interface RewriteOptions {
  /** Fail with `file-changed` unless the file still holds this. */
  expected?: Uint8Array | undefined;
}

/**
 * Gives a file new content, and keeps all else: owner, mode, access control list, labels and hard links. Its path leads
 * to whole content at every moment, since a finished copy stands in while the file itself is written under a second name.
 */
export async function rewriteFile(path: string, content: Uint8Array, { expected }: RewriteOptions = {}): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const aside = join(dirname(target), `.${basename(target).slice(0, 60)}.editing`);
  try {
    if (!(await stat(target).catch(() => undefined))?.isFile()) return await writeFileAtomic(path, content);
    const linked = await linkAside(target, aside);
    try {
      const before = await readFile(target);
      if (expected && !before.equals(expected)) {
        throw new KeysealError('file-changed', `Another program changed ${path} meanwhile. Try again.`);
      }
      if (linked) return await swap(target, aside, before, content);
      // Linux also refuses the link to whoever may not write the file, and a copy would make them its owner.
      if (!(await isOwn(target))) await (await open(target, 'r+')).close();
      await writeFileAtomic(path, content);
    } catch (error) {
      if (linked) await rm(aside, { force: true });
      throw error;
    }
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** The second name is also the lock: only one process can make it. `false` on a drive without hard links. */
async function linkAside(target: string, aside: string): Promise<boolean> {
  let [seen, since] = ['', 0];
  for (;;) {
    const code = await link(target, aside).then(() => undefined, systemCode);
    if (code === undefined) return true;
    // The other process has just moved its file to this path.
    if (code === 'ENOENT' && (await stat(target))) continue;
    if (code !== 'EEXIST') return false;
    const held = await lstat(aside, { bigint: true }).catch(() => undefined);
    const state = `${held?.ino} ${held?.ctimeNs}`;
    if (state !== seen || !held) [seen, since] = [state, performance.now()];
    if (performance.now() - since > ABANDONED_MS) await rm(aside, { force: true });
    else await sleep(POLL_MS);
  }
}

async function swap(target: string, aside: string, before: Uint8Array, content: Uint8Array): Promise<void> {
  const original = await stat(target, { bigint: true });
  // Opened and closed first, so that a refusal changes nothing. Windows replaces no file that is open.
  await (await openToWrite(aside, original)).close();
  await writeFileAtomic(target, content);
  try {
    await overwrite(aside, original, content);
  } catch (error) {
    await overwrite(aside, original, before);
    await replace(aside, target);
    throw error;
  }
  await replace(aside, target).catch((cause: unknown) => {
    const advice = 'but another program kept its access rights from being restored. Check them.';
    throw new KeysealError('file-unusable', `${target} has its new content, ${advice}`, { cause });
  });
}

async function overwrite(path: string, original: BigIntStats, content: Uint8Array): Promise<void> {
  const file = await openToWrite(path, original);
  try {
    // Cut only afterwards, so that the old content still has its room on a full disk.
    await file.writeFile(content);
    await file.truncate(content.length);
    await file.sync();
  } finally {
    await file.close();
  }
}

async function openToWrite(path: string, original: BigIntStats): Promise<FileHandle> {
  const mode = Number(original.mode);
  // The owner of a read-only file may replace it, and so may edit it.
  const unlock = !(mode & OWNER_WRITES) && process.getuid?.() !== 0 && (await isOwn(path));
  if (unlock) await chmod(path, mode | OWNER_WRITES);
  const file = await open(path, constants.O_RDWR | constants.O_NOFOLLOW).finally(() => unlock && chmod(path, mode));
  // Others may write to the folder, and could have put another file under the second name.
  if ((await file.stat({ bigint: true })).ino === original.ino) return file;
  await file.close();
  throw new KeysealError('file-changed', 'Another program replaced the file meanwhile. Try again.');
}

async function isOwn(path: string): Promise<boolean> {
  return (await lstat(path)).uid === process.getuid?.();
}
