import { systemCode } from '@keyseal/core/files';
import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join, win32 } from 'node:path';

const OUTPUT_LIMIT = 8 * 1024 * 1024;

export interface ToolCall {
  /** Absolute, so that neither PATH nor the current folder chooses the program. */
  path: string;
  args: readonly string[];
  cwd: string;
  /** Replaces the app's environment. */
  env: Readonly<Record<string, string>>;
  timeoutMs: number;
  /** A file descriptor that takes the output instead of a pipe. */
  output?: number;
  /** Lets this process end meanwhile. Windows then ends the program too. */
  background?: boolean;
}

export type RunTool = (call: ToolCall) => Promise<Buffer>;

export class ToolFailure extends Error {
  /** What the program had printed by then. */
  readonly output: Buffer;

  constructor(message: string, output: Buffer) {
    super(message);
    this.output = output;
  }
}

/** Runs a system program with no window and no shell. Rejects unless it ends in time with exit code 0. */
export function runTool({ path, args, cwd, env, timeoutMs, output, background }: ToolCall): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const child = spawn(path, args, { cwd, env, windowsHide: true, stdio: ['ignore', output ?? 'pipe', 'ignore'] });
    const chunks: Buffer[] = [];
    const timer = setTimeout(() => fail(`gave no answer in ${timeoutMs / 1000} s`), timeoutMs);
    if (background) for (const handle of [child, child.stdout as Socket | null, timer]) handle?.unref();
    const fail = (cause: string): void => {
      clearTimeout(timer);
      // Not waited for: a program stuck in a driver may never end.
      child.stdout?.destroy();
      if (child.pid !== undefined) child.kill('SIGKILL');
      child.unref();
      reject(new ToolFailure(`${win32.basename(path)} ${cause}`, Buffer.concat(chunks)));
    };

    let size = 0;
    child.stdout?.on('error', (error) => fail(`could not be read (${systemCode(error)})`));
    child.stdout?.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > OUTPUT_LIMIT) fail('printed too much');
    });
    child.on('error', (error) =>
      fail(systemCode(error) === 'ENOENT' ? 'is not installed' : `could not start (${systemCode(error)})`),
    );
    child.on('close', (code, signal) => {
      if (code !== 0) return fail(`ended with ${signal ?? `exit code ${code}`}`);
      clearTimeout(timer);
      resolve(Buffer.concat(chunks));
    });
  });
}

const lentFolders = new Set<string>();

/** Lends the path of a file in a private folder, which is removed afterwards, or when the process ends before that. */
export async function withScratchFile<T>(name: string, borrow: (path: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'keyseal-'));
  if (lentFolders.add(folder).size === 1) process.once('exit', removeLentFolders);
  try {
    return await borrow(join(folder, name));
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 2 }).catch(() => undefined);
    lentFolders.delete(folder);
    if (lentFolders.size === 0) process.off('exit', removeLentFolders);
  }
}

function removeLentFolders(): void {
  for (const folder of lentFolders) {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // A program that still runs may hold its file.
    }
  }
}
