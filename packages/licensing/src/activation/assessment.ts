import { instantOf, startOfDayAnywhere } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import type { License } from '../license/types.js';
import type { HardwareMemory } from '../machine/source.js';
import { computeUid } from '../machine/uid.js';
import type { Product } from '../product/types.js';
import { checkMachine, judge } from '../verify/judge.js';
import type { Circumstances } from '../verify/judge.js';
import { resultOf } from '../verify/result.js';
import type { VerifyResult } from '../verify/result.js';
import { afterAccepting, afterPardon, afterSeeing } from './clock.js';
import type { ClockMemory } from './clock.js';
import { givesUp } from './deactivation.js';
import type { Deactivation } from './deactivation.js';
import type { History } from './history-file.js';
import { isInForce } from './merit.js';
import { refuseWithdrawn } from './withdrawals.js';
import type { Withdrawal } from './withdrawals.js';

/** Judges licenses at one moment, against one reading of the history. It writes nothing. */
export class Assessment<Fields extends FieldDefinitions> {
  readonly now: Date;
  /** What the machine knows of the time, with all that the licenses judged so far have added. */
  clock: ClockMemory;
  private mayPardon = true;

  constructor(
    private readonly product: Product<Fields>,
    private readonly circumstances: Circumstances,
    readonly history: History,
    held: ReadonlyArray<License<Fields>>,
    readonly withdrawals: readonly Withdrawal[],
  ) {
    this.now = circumstances.now;
    this.clock = held.reduce((clock, license) => this.accepting(clock, license), afterSeeing(history.clock, this.now));
  }

  /** The verdicts down to the first license in force, and on those after it that have yet to start. */
  async judgeInOrder(licenses: ReadonlyArray<License<Fields>>): Promise<Array<VerifyResult<Fields>>> {
    const verdicts: Array<VerifyResult<Fields>> = [];
    for (const license of licenses) {
      if (!verdicts.some(isInForce) || this.startsLater(license)) verdicts.push(await this.judge(license));
    }
    return verdicts;
  }

  async judge(license: License<Fields>): Promise<VerifyResult<Fields>> {
    const verdict = await this.judgeAt(license, this.accepting(this.clock, license), this.now);
    if (verdict.reason !== 'clock-rolled-back' || license.terms.trial || !this.mayPardon) return verdict;
    // Only the first license asks, or each of its predecessors would add two pardons of its own.
    this.mayPardon = false;
    const pardoned = afterPardon(this.clock, license.id, this.now);
    const again = pardoned && (await this.judgeAt(license, pardoned, this.now));
    if (!pardoned || !again?.valid) return verdict;
    this.clock = pardoned;
    return again;
  }

  /** Like `judge`, but `not-yet-valid` only for a license that will be valid on its first day. */
  async judgeNew(license: License<Fields>): Promise<VerifyResult<Fields>> {
    const verdict = await this.judge(license);
    if (verdict.reason !== 'not-yet-valid') return verdict;
    const firstDay = Math.max(startOfDayAnywhere(license.terms.starts ?? ''), instantOf(license.createdAt));
    const later = await this.judgeAt(license, undefined, new Date(firstDay));
    return later.valid ? verdict : later;
  }

  /** A license gives way to its successor once that has begun, unless this app or computer cannot use the successor. */
  async withoutReplaced(licenses: ReadonlyArray<License<Fields>>): Promise<Array<License<Fields>>> {
    const replaced: string[] = [];
    for (const { ids, successor } of this.withdrawals) {
      const license = licenses.find(({ id }) => id === successor);
      const verdict = license && (await this.judgeAt(license, undefined, this.now));
      if (verdict?.valid || verdict?.reason === 'expired') replaced.push(...ids);
    }
    const left = licenses.filter(({ id }) => !replaced.includes(id));
    // A ledger restored from a backup can name two licenses as each other's successor.
    return left.length > 0 ? left : [...licenses];
  }

  /** Whether it is a single license for this computer that was not given up. `ifUnread` stands in for failed readings. */
  async isOfThisMachine(license: License<Fields>, { ifUnread = false } = {}): Promise<boolean> {
    if (license.type !== 'Single' || (await this.isGivenUp(license))) return false;
    const misfit = await checkMachine(license, this.product.appName, this.circumstances.hardware);
    return misfit?.id === 'hardware-unreadable' ? ifUnread : !misfit;
  }

  startsLater({ terms: { starts } }: License<Fields>): boolean {
    return starts !== undefined && this.now.getTime() < startOfDayAnywhere(starts);
  }

  async isGivenUp(license: License<Fields>): Promise<boolean> {
    const entries = this.history.deactivations.filter((entry) => givesUp(entry, license));
    // A profile that roams or is moved takes its history along, and a volume license must still work there.
    return license.type === 'Single' ? entries.length > 0 : this.happenedHere(entries);
  }

  async happenedHere(entries: readonly Deactivation[]): Promise<boolean> {
    if (entries.length === 0) return false;
    try {
      const uid = computeUid(this.product.appName, await this.circumstances.hardware());
      return entries.some((entry) => entry.uid === uid);
    } catch {
      return true;
    }
  }

  private async judgeAt(
    license: License<Fields>,
    clock: ClockMemory | undefined,
    now: Date,
  ): Promise<VerifyResult<Fields>> {
    const deactivated = await this.isGivenUp(license);
    const withdrawn = deactivated ? undefined : refuseWithdrawn(this.withdrawals, license.id);
    if (withdrawn) return resultOf(withdrawn, license);
    return judge(license, this.product, { ...this.circumstances, now, deactivated, latestSeen: clock?.latestSeen });
  }

  private accepting(clock: ClockMemory, { createdAt }: License<Fields>): ClockMemory {
    return afterAccepting(clock, instantOf(createdAt), this.now);
  }
}

/** The hardware for one step, in which a probe that fails is not run again, however many licenses ask. */
export function hardwareForStep(hardware: HardwareMemory): HardwareMemory {
  let failed: ReturnType<HardwareMemory> | undefined;
  let retried = false;
  return (options = {}) => {
    if (failed) return failed;
    const reading = hardware({ ...options, retryFailed: options.retryFailed && !retried });
    retried ||= options.retryFailed === true;
    return reading.catch(() => (failed = reading));
  };
}
