// A note for each run that has begun and not finished, so that a crash or a closed window is mentioned later.
import { isKeysealError } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import { createHash } from 'node:crypto';
import { rm, stat, utimes } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { formatStored, namesIn, readStored } from '../stored-json.js';
import type { Format } from '../stored-json.js';
import type { BatchInput, UnfinishedBatch } from './types.js';

const FORMAT = { format: 'keyseal-batch', version: 1 };
const HEARTBEAT_MS = 10_000;

type Note = Format & Omit<UnfinishedBatch, 'id'> & { digest: string; pid?: number };

export class Journal {
  private readonly folder: string;

  constructor(home: string) {
    this.folder = join(home, 'batches');
  }

  /** A run of the same sheet, or into the same folder, that gets to its end also settles the earlier ones. */
  async during<Result extends { cancelled: boolean }>(
    { sheet, name = '', out, product }: Pick<BatchInput, 'sheet' | 'name'> & { out: string; product: string },
    run: (begin: () => Promise<void>) => Promise<Result>,
  ): Promise<Result> {
    const digest = createHash('sha256').update(product).update(sheet).digest('hex').slice(0, 32);
    const note: Note = { ...FORMAT, digest, product, name, out: resolve(out), startedAt: new Date().toISOString() };
    const write = (content: Note): Promise<void> => writeFileAtomic(this.pathOf(digest), formatStored(content));
    let heartbeat: NodeJS.Timeout | undefined;
    let isDone = false;
    try {
      const result = await run(async () => {
        await write({ ...note, pid: process.pid });
        const touch = (): void => void utimes(this.pathOf(digest), new Date(), new Date()).catch(() => undefined);
        heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
      });
      isDone = !result.cancelled;
      for (const other of isDone ? await this.notes() : []) {
        const isSameJob = other.product === product && other.out === note.out && other.name === name;
        if (other.digest === digest || isSameJob) await this.forget(other.digest);
      }
      return result;
    } finally {
      clearInterval(heartbeat);
      if (heartbeat && !isDone) await write(note).catch(() => undefined);
    }
  }

  async unfinished(): Promise<UnfinishedBatch[]> {
    const found = [];
    for (const { digest: id, product, name, out, startedAt, pid } of await this.notes()) {
      // The heartbeat tells a run from another process that has got its number.
      const age = Date.now() - ((await stat(this.pathOf(id)).catch(() => undefined))?.mtimeMs ?? 0);
      if (!(pid && isAlive(pid) && Math.abs(age) < 3 * HEARTBEAT_MS)) found.push({ id, product, name, out, startedAt });
    }
    return found;
  }

  async forget(id: string): Promise<void> {
    if (/^[\da-f]+$/.test(id)) await rm(this.pathOf(id), { force: true });
  }

  private async notes(): Promise<Note[]> {
    return (await namesIn(this.folder, '.json')).flatMap((name) => {
      try {
        return readStored<Note>(join(this.folder, name), FORMAT) ?? [];
      } catch (error) {
        if (isKeysealError(error)) return [];
        throw error;
      }
    });
  }

  private pathOf(id: string): string {
    return join(this.folder, `${id}.json`);
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
