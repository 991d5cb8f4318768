import { setTimeout as sleep } from 'node:timers/promises';
import { delayAfter } from './schedule.js';
import type { DeliveryReport } from './types.js';

/** Other processes queue mail too, and cannot wake this one. */
const POLL_MS = 2000;
const LONGEST_PAUSE_MS = 15 * 60_000;

/** Runs passes until it is stopped. After a fault it pauses ever longer, so a wrong password locks no account. */
export class Background {
  private readonly stopping = new AbortController();
  private waking = new AbortController();
  private readonly ended: Promise<void>;

  constructor(pass: (signal: AbortSignal) => Promise<DeliveryReport | undefined>, onError?: (error: unknown) => void) {
    this.ended = this.run(pass, onError);
  }

  wake(): void {
    this.waking.abort();
  }

  stop(): Promise<void> {
    this.stopping.abort();
    this.wake();
    return this.ended;
  }

  private async run(
    pass: (signal: AbortSignal) => Promise<DeliveryReport | undefined>,
    onError?: (error: unknown) => void,
  ): Promise<void> {
    for (let faults = 0; !this.stopping.signal.aborted;) {
      this.waking = new AbortController();
      let pause = POLL_MS;
      try {
        const { stopped, sent = 0 } = (await pass(this.stopping.signal)) ?? {};
        if (sent > 0) faults = 0;
        if (stopped && stopped.code !== 'keyring-locked') {
          pause = Math.min(delayAfter((faults += 1)) ?? Infinity, LONGEST_PAUSE_MS);
        }
      } catch (error) {
        onError?.(error);
        pause = POLL_MS * 5;
      }
      await sleep(pause, undefined, { signal: this.waking.signal, ref: false }).catch(() => undefined);
    }
  }
}
