import type { FastifyBaseLogger } from 'fastify';
import { failureOf } from './http/log.js';

export interface Job {
  everyMs: number;
  /** Should return soon after `signal` aborts. A failure is logged, and the next round comes as usual. */
  run(signal: AbortSignal): Promise<unknown>;
}

interface Scheduled extends Job {
  timer?: NodeJS.Timeout;
  running?: Promise<void>;
  again?: boolean;
}

/** Work that no request waits for. A job runs at the start, at its interval and when woken, never twice at once. */
export class Background {
  private readonly jobs = new Map<string, Scheduled>();
  private readonly single = new Set<Promise<unknown>>();
  private readonly stopping = new AbortController();
  private started = false;

  constructor(private readonly log: FastifyBaseLogger) {}

  add(name: string, job: Job): void {
    this.jobs.set(name, { ...job });
  }

  start(): void {
    this.started = true;
    for (const name of this.jobs.keys()) this.wake(name);
  }

  /** Runs a job now, or once more after the round that is running. */
  wake(name: string): void {
    const job = this.jobs.get(name);
    if (!job || !this.started || this.stopping.signal.aborted) return;
    job.again = true;
    job.running ??= this.rounds(name, job);
  }

  /** Begins a piece of work now. */
  once(name: string, work: () => Promise<unknown>): void {
    void this.finish(this.logged(name, work));
  }

  /** A stop waits for this too, as for a request whose caller has hung up. */
  async finish<Result>(work: Promise<Result>): Promise<Result> {
    this.single.add(work);
    try {
      return await work;
    } finally {
      this.single.delete(work);
    }
  }

  /** Waits for the rounds that are running. */
  async stop(): Promise<void> {
    this.stopping.abort();
    for (const job of this.jobs.values()) clearTimeout(job.timer);
    await Promise.allSettled([...this.single, ...[...this.jobs.values()].map(({ running }) => running)]);
  }

  private async rounds(name: string, job: Scheduled): Promise<void> {
    const { signal } = this.stopping;
    clearTimeout(job.timer);
    // The request that woke it is answered first.
    await new Promise(setImmediate);
    while (job.again && !signal.aborted) {
      job.again = false;
      await this.logged(name, () => job.run(signal));
    }
    job.running = undefined;
    if (!signal.aborted) job.timer = setTimeout(() => this.wake(name), job.everyMs);
  }

  private async logged(name: string, work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.log.error({ job: name, ...failureOf(error) }, 'background work failed');
    }
  }
}
