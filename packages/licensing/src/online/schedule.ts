import { DAY_MS, HOUR_MS } from '@keyseal/core';
import { endOf } from '../activation/merit.js';
import type { VerifyResult } from '../verify/result.js';

const MINUTE_MS = 60_000;
/** After the app has started, so that a refresh competes with nothing. */
const FIRST_WAIT_MS = 3000;
const LONGEST_RETRY_MS = 2 * HOUR_MS;
const NEAR_EXPIRY_DAYS = 3;
const LONG_EXPIRED_MS = 30 * DAY_MS;
/** A state in which the customer waits for news. */
const URGENT: readonly string[] = ['grace', 'expired', 'clock-rolled-back'];

type Standing = Pick<VerifyResult, 'reason' | 'license'> & { daysLeft?: number };

/** When a running app refreshes. It stores nothing, so no date on disk can be wrong. */
export class Schedule {
  private readonly stopping = new AbortController();
  private timer: NodeJS.Timeout;
  private standing: Standing | undefined;
  /** When the last try ended, by the computer's clock and by one that nobody can set. */
  private last: { wall: number; steady: number } | undefined;
  private failures = 0;
  private jitter = 1;
  private isUrgent = false;
  private isRunning = false;

  constructor(
    /** Resolves to whether the server answered. */
    private readonly refresh: (signal: AbortSignal) => Promise<boolean>,
    private readonly clock: () => Date,
  ) {
    this.timer = setTimeout(() => {
      // Short steps notice a wake from sleep, which one long timer would miss.
      this.timer = setInterval(() => this.tick(), MINUTE_MS).unref();
      void this.run();
    }, FIRST_WAIT_MS * spread()).unref();
  }

  /** Takes the result of each check. */
  observe(standing: Standing): void {
    this.isUrgent ||= standing.reason !== (this.standing ?? standing).reason && URGENT.includes(standing.reason);
    this.standing = standing;
    this.tick();
  }

  /** Something is left to send: tries again as after a failure. */
  retrySoon(): void {
    if (this.last) this.note(1);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.stopping.abort();
  }

  private tick(): void {
    if (!this.last || this.isRunning || this.stopping.signal.aborted) return;
    // The steady clock may stand still in sleep, and the other may be set either way.
    const waited = Math.max(Math.abs(this.clock().getTime() - this.last.wall), performance.now() - this.last.steady);
    if (this.isUrgent || waited >= this.interval() * this.jitter) void this.run();
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    this.isUrgent = false;
    const answered = await this.refresh(this.stopping.signal).catch(() => false);
    this.note(answered ? 0 : this.failures + 1);
    this.isRunning = false;
  }

  private note(failures: number): void {
    this.failures = failures;
    this.last = { wall: this.clock().getTime(), steady: performance.now() };
    this.jitter = spread();
  }

  private interval(): number {
    const usual = usualInterval(this.standing, this.clock());
    return this.failures === 0 ? usual : Math.min(usual, LONGEST_RETRY_MS, MINUTE_MS * 2 ** (this.failures - 1));
  }
}

function usualInterval(standing: Standing | undefined, now: Date): number {
  if (!standing?.license) return DAY_MS;
  const { reason, license, daysLeft = Infinity } = standing;
  if (reason === 'expired' && now.getTime() - endOf(license) > LONG_EXPIRED_MS) return DAY_MS;
  return URGENT.includes(reason) || daysLeft <= NEAR_EXPIRY_DAYS ? HOUR_MS : DAY_MS;
}

/** So that the computers of an office, started together, do not call together. */
function spread(): number {
  return 0.8 + Math.random() * 0.4;
}
