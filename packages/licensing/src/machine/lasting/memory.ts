import { DAY_MS } from '@keyseal/core';
import type { Hardware } from '../types.js';
import type { ReadingsFile } from './file.js';
import { afterProbe, believedAt } from './record.js';
import type { ReadingsRecord } from './record.js';

// An app that watches its license is a running app at once; any other program, once it has lived this long.
const CONFIRM_AFTER_MS = { watched: 2000, unwatched: 10_000 };
// Past the timeout of wmic, so that its files are removed and PowerShell gets a chance.
const DAILY_WAIT_MS = 15_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface MemoryParts {
  file: Pick<ReadingsFile, 'read' | 'write'>;
  /** Must not keep the process alive. */
  probe(): Promise<Hardware>;
  now(): number;
  /** Called when a probe contradicts the readings that were given out. */
  onChange(): void;
}

/** Gives out the readings of an earlier start at once, and confirms them by a probe later. */
export class LastingMemory {
  private record: ReadingsRecord | undefined;
  /** From this process's latest probe that answered. They never grow too old. */
  private probed: Hardware | undefined;
  private lastProbe: 'none' | 'whole' | 'faulty' = 'none';
  private recalling: Promise<void> | undefined;
  private probing: Promise<Hardware> | undefined;
  private confirmation: { timer: NodeJS.Timeout; delay: number } | undefined;

  constructor(private readonly parts: MemoryParts) {}

  /** `retryFailed` probes unless this process has read everything already. If that fails, what is known stands. */
  async read({ retryFailed }: { retryFailed?: boolean } = {}): Promise<Hardware> {
    await (this.recalling ??= this.recall());
    const known = this.known();
    if (known && (!retryFailed || this.lastProbe === 'whole')) return known;
    try {
      return await keepingAlive(this.probe(), LONGEST_TIMER_MS);
    } catch (error) {
      // The key store may have opened meanwhile, or another process may have had an answer.
      if (!known) await this.recall();
      const standing = this.known();
      if (standing) return standing;
      throw error;
    }
  }

  /** Probes now if the readings are only remembered. If that fails, they stand. */
  async confirm(): Promise<void> {
    await (this.recalling ??= this.recall());
    if (this.known() && this.lastProbe === 'none') await this.read({ retryFailed: true });
  }

  /** Remembered readings may be out of date, so a verdict that blames the machine is given again after a probe. */
  async withConfirmedRefusal<Verdict extends { reason: string }>(judge: () => Promise<Verdict>): Promise<Verdict> {
    const verdict = await judge();
    if (verdict.reason !== 'wrong-machine' || this.lastProbe !== 'none') return verdict;
    await this.confirm();
    return judge();
  }

  /** Arranges a probe in the background, if one is due. */
  afterVerdict({ watched }: { watched: boolean }): void {
    const { record } = this;
    if (!record || this.probing) return;
    const dayHasPassed = Math.abs(this.parts.now() - record.triedAt) >= DAY_MS;
    if (dayHasPassed && !watched) void this.confirmDaily(record);
    else if (dayHasPassed || this.lastProbe === 'none') this.confirmAfter(watched ? 'watched' : 'unwatched');
  }

  private confirmAfter(kind: keyof typeof CONFIRM_AFTER_MS): void {
    const delay = CONFIRM_AFTER_MS[kind];
    if (this.confirmation && this.confirmation.delay <= delay) return;
    clearTimeout(this.confirmation?.timer);
    this.confirmation = { delay, timer: setTimeout(() => void this.probe().catch(() => undefined), delay).unref() };
  }

  // The attempt is stored first, so that a probe which hangs is not started again by every run of that day.
  private async confirmDaily(record: ReadingsRecord): Promise<void> {
    this.record = { ...record, triedAt: this.parts.now() };
    if (await this.parts.file.write(this.record))
      await keepingAlive(this.probe(), DAILY_WAIT_MS).catch(() => undefined);
  }

  private known(): Hardware | undefined {
    return this.probed ?? believedAt(this.parts.now(), this.record);
  }

  private async recall(): Promise<void> {
    const stored = await this.parts.file.read();
    if (!this.probed) this.record = stored;
  }

  private probe(): Promise<Hardware> {
    clearTimeout(this.confirmation?.timer);
    this.confirmation = undefined;
    return (this.probing ??= this.probeAndStore().finally(() => (this.probing = undefined)));
  }

  private async probeAndStore(): Promise<Hardware> {
    const before = this.known();
    const now = this.parts.now();
    if (this.record) this.record = { ...this.record, triedAt: now };
    const found = await this.parts.probe().catch((error: unknown) => {
      this.lastProbe = 'faulty';
      throw error;
    });
    this.lastProbe = found.failed?.length ? 'faulty' : 'whole';
    this.record = afterProbe(this.record, found, now);
    const probed = (this.probed = believedAt(now, this.record) ?? found);
    await this.parts.file.write(this.record);
    if (before && JSON.stringify(before) !== JSON.stringify(probed)) this.parts.onChange();
    return probed;
  }
}

function keepingAlive<Outcome>(work: Promise<Outcome>, limitMs: number): Promise<Outcome> {
  const timer = setTimeout(() => undefined, limitMs);
  return work.finally(() => clearTimeout(timer));
}
