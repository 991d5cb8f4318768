import { KeysealError } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import type { License } from '../license/types.js';
import { createReceipt } from '../machine/receipt.js';
import { rememberHardware } from '../machine/source.js';
import type { HardwareMemory } from '../machine/source.js';
import { computeUid } from '../machine/uid.js';
import type { Product } from '../product/types.js';
import { createTrust } from '../signature/check.js';
import type { Trust } from '../signature/check.js';
import { authenticate, checkMachine } from '../verify/judge.js';
import { resultOf } from '../verify/result.js';
import type { VerifyResult } from '../verify/result.js';
import { checkBuild } from '../verify/version-rules.js';
import type { Build } from '../verify/version-rules.js';
import { inTurns } from '../xml/steps.js';
import { Assessment, hardwareForStep } from './assessment.js';
import { restartedAt } from './clock.js';
import { givesUp, newestOfSeat, seatHolder, seatOf, withSeat } from './deactivation.js';
import { DeviceKeys } from './device-keys.js';
import { StateFolders, tryRemove } from './folders.js';
import { HistoryFile } from './history-file.js';
import { asHeld, LicenseFiles } from './license-files.js';
import type { Held, Holdings } from './license-files.js';
import { makesTrialNeedless, supersedes } from './merit.js';
import { Revocations } from './revocations.js';
import { keptForLater, standingOf, upcomingOf, withDoubtOfDate } from './standing.js';
import { earliestTime, judgeTrial, judgeUnsavedTrial, movedTrial, startTrial } from './trial.js';
import type { ActivationOptions } from './types.js';
import { refuseWithdrawn, Withdrawals } from './withdrawals.js';

export interface Snapshot<Fields extends FieldDefinitions> {
  holdings: Holdings<Fields>;
  licenses: Array<License<Fields>>;
  assessment: Assessment<Fields>;
}

/** The stored licenses and history, and the steps that change them. Other processes may take steps at the same time. */
export class MachineState<Fields extends FieldDefinitions> {
  readonly hardware: HardwareMemory;
  readonly deviceKeys: DeviceKeys;
  readonly revocations: Revocations;
  readonly historyFile: HistoryFile;
  readonly withdrawals: Withdrawals;
  readonly licenseFiles: LicenseFiles<Fields>;
  readonly folders: StateFolders;
  readonly product: Product<Fields>;
  readonly trust: Trust;
  private readonly build: Build;
  private readonly clock: () => Date;

  constructor(options: ActivationOptions<Fields>) {
    const { product, dataDir } = options;
    this.folders = new StateFolders(options);
    this.product = product;
    this.trust = createTrust(options);
    this.build = checkBuild(options);
    this.clock = options.clock ?? (() => new Date());
    this.hardware = rememberHardware(options.hardware);
    this.deviceKeys = new DeviceKeys(dataDir, options.protector, product.appName);
    this.revocations = new Revocations(this.folders, this.trust, options.revocationList);
    this.withdrawals = new Withdrawals(this.folders, this.trust);
    this.historyFile = new HistoryFile(this.folders);
    this.licenseFiles = new LicenseFiles(this.folders, (content) => authenticate(content, product, this.trust));
  }

  async check(hardware: HardwareMemory = hardwareForStep(this.hardware)): Promise<VerifyResult<Fields>> {
    const { holdings, licenses, assessment } = await this.snapshot(hardware);
    const verdicts = await assessment.judgeInOrder(await assessment.withoutReplaced(licenses));
    const faults = holdings.faults.map(({ refusal }) => refusal);
    const { result: stored, trialApplies } = await standingOf(verdicts, faults, assessment);
    const trial = await this.saveHistory(assessment, trialApplies === true);
    await this.licenseFiles.tidy(holdings, verdicts, assessment.history.deactivations, assessment.now);

    const result = trial && (trial.valid || !stored.license) ? trial : withDoubtOfDate(stored, assessment);
    const upcoming = upcomingOf(verdicts, stored.valid ? stored.license : undefined);
    return upcoming ? { ...result, upcoming } : result;
  }

  /** A mail thread may quote several licenses: the newest valid one is stored, with newer ones that start later. */
  async activate(text: string | Uint8Array): Promise<VerifyResult<Fields>> {
    const { found, refusal } = await inTurns(authenticate(text, this.product, this.trust));
    const [newest] = found;
    if (!newest) return resultOf(refusal);
    const hardware = hardwareForStep(this.hardware);
    const snapshot = await this.snapshot(hardware, newest.license);
    let refused: VerifyResult<Fields> | undefined;
    let kept: VerifyResult<Fields> | undefined;
    for (const candidate of found.map(asHeld)) {
      const verdict = await snapshot.assessment.judgeNew(candidate.license);
      if (verdict.valid || verdict.reason === 'not-yet-valid') await this.store(candidate, snapshot);
      if (verdict.valid) return this.check(hardware);
      if (verdict.reason === 'not-yet-valid') kept ??= keptForLater(candidate.license);
      refused ??= withDoubtOfDate(verdict, snapshot.assessment);
    }
    return kept ?? refused ?? resultOf(refusal);
  }

  async deactivate(): Promise<string> {
    const hardware = hardwareForStep(this.hardware);
    const { holdings, licenses, assessment } = await this.snapshot(hardware);
    const own = await this.licensesOfMachine(licenses, assessment, hardware);
    const inUse = await seatHolder(own, (some) => assessment.judgeInOrder(some));
    const { history, now } = assessment;
    if (!inUse) {
      const earlier = history.deactivations.findLast((entry) => licenses.some((license) => givesUp(entry, license)));
      if (earlier) return earlier.receipt;
      throw new KeysealError('not-activated', 'There is no license on this computer to deactivate.');
    }
    // A receipt for a later purchase that was refunded would free no seat.
    const standing = own.filter(({ id }) => !refuseWithdrawn(assessment.withdrawals, id));
    const license = newestOfSeat(inUse, standing.includes(inUse) ? standing : own);
    const { appName } = this.product;
    const uid = computeUid(appName, await hardware());
    const key = (await this.deviceKeys.find(license.request?.deviceKey)).key ?? (await this.deviceKeys.current());
    const receipt = createReceipt({ appName, licenseId: license.id, uid, deactivatedAt: now.toISOString() }, key);
    // After the one before, whatever the clock says, so that this is the last receipt.
    const at = Math.max(now.getTime(), (history.deactivations.at(-1)?.at ?? 0) + 1);
    // A clock that is behind at this moment must not spare the earlier licenses.
    const seat = seatOf(license, own, new Date(assessment.clock.latestSeen));
    // The one write that decides: from here the seat is refused and the receipt is kept, even after a crash.
    await this.historyFile.add({ licenseId: license.id, uid, at, receipt, seat });
    await this.historyFile.update(history);
    await tryRemove([
      ...holdings.held.flatMap((held) => (own.includes(held.license) ? held.files : [])),
      ...holdings.faults.flatMap(({ file, refusal }) => (refusal.id === 'newer-format' ? [] : [file])),
    ]);
    return receipt;
  }

  async uid(): Promise<string> {
    return computeUid(this.product.appName, await this.hardware());
  }

  /** Reads the state after the probe, which may take long enough for another process to change it. */
  async snapshot(
    hardware: HardwareMemory = hardwareForStep(this.hardware),
    entered?: License<Fields>,
  ): Promise<Snapshot<Fields>> {
    let holdings = await this.licenseFiles.read();
    const needsHardware = (entered ?? holdings.held[0]?.license)?.type === 'Single';
    if (needsHardware && (await hadToWait(hardware()))) holdings = await this.licenseFiles.read();
    const revoked = new Set((await this.revocations.newest())?.ids);
    const withdrawals = await this.withdrawals.read();
    const licenses = holdings.held.map(({ license }) => license);
    const history = this.historyFile.read();
    const now = this.clock();
    const version1 = { newestIssue: history.clock.epoch, hasLicense: holdings.slots.some(({ file }) => file) };
    const deactivations = history.deactivations.map((entry) =>
      entry.seat ? entry : withSeat(entry, licenses, version1, now),
    );
    const circumstances = { ...this.build, now, hardware, revoked };
    const assessment = new Assessment(
      this.product,
      circumstances,
      { ...history, deactivations },
      licenses,
      withdrawals,
    );
    return { holdings, licenses, assessment };
  }

  /** Saves what a check has learned. Resolves to the verdict on the trial, if one is wanted and the product has one. */
  private async saveHistory(
    { history, clock, now }: Assessment<Fields>,
    wantsTrial: boolean,
  ): Promise<VerifyResult<Fields> | undefined> {
    const earliest = (): number => earliestTime(this.trust, this.build);
    const begun = this.product.trial && (history.trial ?? startTrial(now, earliest()));
    const moved = wantsTrial && begun ? movedTrial(begun, history.clock.latestSeen, now, earliest) : undefined;
    const trial = moved ?? begun;
    const next = { ...history, trial, clock: moved ? restartedAt(clock, now) : clock };
    const saved = await this.historyFile.update(next);
    if (!wantsTrial || !trial) return undefined;
    if (!saved && trial !== history.trial) return judgeUnsavedTrial(this.product, this.folders.dataDir, now);
    return judgeTrial(this.product, { startedAt: trial.at, latestSeen: next.clock.latestSeen, now });
  }

  /** The license entered last is the customer's choice, unless it is only an earlier state of one that is here. */
  private async store(entered: Held<Fields>, { holdings: { held }, assessment }: Snapshot<Fields>): Promise<void> {
    const startsLater = assessment.startsLater(entered.license);
    const rivals = held.filter(({ license }) => startsLater || !assessment.startsLater(license));
    let chosen = entered;
    for (const rival of rivals) {
      if (!supersedes(rival.license, chosen.license) && !makesTrialNeedless(rival.license, chosen.license)) continue;
      const { valid, reason } = await assessment.judge(rival.license);
      if (valid || reason === 'not-yet-valid') chosen = rival;
    }
    const ranks = [...rivals, entered].map(({ text, rank }) => (text === chosen.text ? rank : rank + 1));
    await this.licenseFiles.add({ ...chosen, rank: Math.max(chosen.rank, ...ranks) });
    if (chosen !== entered) await this.licenseFiles.add(entered);
  }

  /** A copied data folder holds the device key too, and must not free the seat of the machine that it came from. */
  private async licensesOfMachine(
    licenses: ReadonlyArray<License<Fields>>,
    assessment: Assessment<Fields>,
    hardware: HardwareMemory,
  ): Promise<Array<License<Fields>>> {
    const own: Array<License<Fields>> = [];
    let foreign = false;
    for (const license of licenses) {
      const misfit = await checkMachine(license, this.product.appName, hardware);
      if (misfit?.id === 'hardware-unreadable') {
        throw new KeysealError(
          misfit.id,
          'The hardware of this computer could not be read just now. Try again in a moment.',
        );
      }
      foreign ||= misfit !== undefined;
      if (!misfit && !(await assessment.isGivenUp(license))) own.push(license);
    }
    if (own.length > 0 || !foreign) return own;
    throw new KeysealError(
      'wrong-machine',
      'This license belongs to another computer, or a part of this one has changed. Deactivate it on that computer, or send the vendor a new activation request.',
    );
  }
}

async function hadToWait(work: Promise<unknown>): Promise<boolean> {
  let waited = false;
  const turn = setImmediate(() => (waited = true));
  await work.catch(() => undefined);
  clearImmediate(turn);
  return waited;
}
