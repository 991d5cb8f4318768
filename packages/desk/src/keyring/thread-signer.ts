import type { OpenedKey, Signer } from '@keyseal/licensing/issuing';
import { createPublicKey } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

/** One event loop cannot keep more than this busy. */
const MOST_THREADS = 2;

// As text, since a bundle has no file for it.
const PROGRAM = `
  const { sign } = process.getBuiltinModule('node:crypto');
  const { parentPort } = process.getBuiltinModule('node:worker_threads');
  parentPort.on('message', ({ key, data }) => {
    parentPort.postMessage(sign('sha256', data, { key, dsaEncoding: 'ieee-p1363' }));
  });`;

interface Thread {
  worker: Worker;
  /** A thread answers in the order in which it was asked. */
  waiting: Array<{ resolve(signature: Uint8Array): void; reject(error: unknown): void }>;
}

/**
 * Signs for a server. Node's own pool would take every core in a burst, and starve the event loop that prepares the
 * next licenses and answers everybody else. These threads leave it a core, and do not wait behind a slow name lookup.
 */
export class SigningThreads {
  private readonly threads = new Set<Thread>();
  private readonly size = Math.max(1, Math.min(MOST_THREADS, availableParallelism() - 1));

  signerOf({ privateKey: key }: OpenedKey): Signer {
    return {
      publicKey: createPublicKey(key),
      sign: (data) =>
        new Promise((resolve, reject) => {
          const { worker, waiting } = this.leastBusy();
          // A copy, because a small Buffer is a view of a larger one, all of which would be sent.
          worker.postMessage({ key, data: new Uint8Array(data) });
          worker.ref();
          waiting.push({ resolve, reject });
        }),
    };
  }

  stop(): void {
    for (const { worker } of this.threads) void worker.terminate();
    this.threads.clear();
  }

  private leastBusy(): Thread {
    const [best] = [...this.threads].sort((left, right) => left.waiting.length - right.waiting.length);
    return best && (best.waiting.length === 0 || this.threads.size === this.size) ? best : this.start();
  }

  private start(): Thread {
    const worker = new Worker(PROGRAM, { eval: true, execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 2 } });
    const thread: Thread = { worker, waiting: [] };
    const fail = (error: unknown): void => {
      this.threads.delete(thread);
      for (const { reject } of thread.waiting.splice(0)) reject(error);
    };
    worker.on('error', fail).on('exit', () => fail(new Error('The signing thread has stopped.')));
    worker.on('message', (signature: Uint8Array) => {
      thread.waiting.shift()?.resolve(signature);
      if (thread.waiting.length === 0) worker.unref();
    });
    this.threads.add(thread);
    return thread;
  }
}
