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
import type { Search } from '../verify/find.js';
import { authenticate, bestOf, checkMachine, judge } from '../verify/judge.js';
import type { Authentic } from '../verify/judge.js';
import { resultOf } from '../verify/result.js';
import type { VerifyResult } from '../verify/result.js';
import { checkBuild } from '../verify/version-rules.js';
import type { Build } from '../verify/version-rules.js';
import { Copies, defaultBackupFolders } from './copies.js';
import { DeviceKeys } from './device-keys.js';
import { afterAccepting, afterSeeing } from './history.js';
import type { History } from './history.js';
import { HistoryFile } from './history-file.js';
import { Revocations } from './revocations.js';
import { judgeTrial } from './trial.js';
import type { ActivationOptions } from './types.js';

/** The stored license and history, and the steps that change them. The caller runs one step at a time. */
export class MachineState<Fields extends FieldDefinitions> {
  readonly hardware: HardwareMemory;
  readonly deviceKeys: DeviceKeys;
  readonly revocations: Revocations;
  readonly historyFile: HistoryFile;
  private readonly licenseFile: Copies;
  private readonly product: Product<Fields>;
  private readonly trust: Trust;
  private readonly build: Build;
  private readonly clock: () => Date;

  constructor(options: ActivationOptions<Fields>) {
    const { product, dataDir, backupDirs = defaultBackupFolders(product.appName) } = options;
    const folders = [dataDir, ...backupDirs];
    this.product = product;
    this.trust = createTrust(options);
    this.build = checkBuild(options);
    this.clock = options.clock ?? (() => new Date());
    this.hardware = rememberHardware(options.hardware);
    this.deviceKeys = new DeviceKeys(dataDir, options.protector, product.appName);
    this.revocations = new Revocations(folders, product.appName, this.trust, options.revocationList);
    this.historyFile = new HistoryFile(folders, product.appName);
    this.licenseFile = new Copies(folders, 'license.lic');
  }

  async check(): Promise<VerifyResult<Fields>> {
    const now = this.clock();
    const stored = this.historyFile.read();
    let history = afterSeeing(stored.history, now);
    if (this.product.trial) history.trialStartedAt ??= now.getTime();

    const search = await this.storedLicense();
    const result = search
      ? await bestOf(search, ({ license }) => this.judge(license, history, now))
      : await this.withoutLicense(history, now);
    if (search && result.valid) history = afterAccepting(history, result.license, now);
    await this.historyFile.update(stored, history);
    return result;
  }

  async activate(text: string | Uint8Array): Promise<VerifyResult<Fields>> {
    const { history } = this.historyFile.read();
    const result = await bestOf(authenticate(text, this.product, this.trust), async ({ license, xml }) => {
      const verdict = await this.judge(license, history, this.clock());
      if (verdict.valid) await this.licenseFile.write(Buffer.from(xml).toString('base64'));
      return verdict;
    });
    return result.valid ? this.check() : result;
  }

  async deactivate(): Promise<string> {
    const license = (await this.storedLicense())?.found[0]?.license;
    if (!license) throw new KeysealError('not-activated', 'There is no license on this computer to deactivate.');
    const { appName } = this.product;
    const now = this.clock();
    const uid = await this.uid();
    const { history } = this.historyFile.read();
    // A copied data folder holds the device key too, and must not free the seat of the machine that it came from.
    const misfit = await checkMachine(license, appName, this.hardware);
    if (misfit?.id === 'wrong-machine') {
      throw new KeysealError(misfit.id, 'This license belongs to another computer. Deactivate it there.');
    }
    if (misfit)
      throw new KeysealError(
        misfit.id,
        'The hardware of this computer could not be read just now. Try again in a moment.',
      );
    const key = (await this.deviceKeys.find(license.request?.deviceKey)).key ?? (await this.deviceKeys.current());
    const receipt = createReceipt({ appName, licenseId: license.id, uid, deactivatedAt: now.toISOString() }, key);
    // The one write that decides: from here the license is refused and the receipt is kept, even after a crash.
    const deactivations = [...history.deactivations, { licenseId: license.id, uid, at: now.getTime(), receipt }];
    await this.historyFile.write({ ...history, deactivations });
    await this.licenseFile.remove();
    return receipt;
  }

  async uid(): Promise<string> {
    return computeUid(this.product.appName, await this.hardware());
  }

  /**
   * The first copy that is this machine's, with the others mended from it. A roaming profile may have brought another
   * machine's. Without such a copy, the first authentic one, else the first one's fault.
   */
  private async storedLicense(): Promise<Search<Authentic<Fields>> | undefined> {
    const copies = this.licenseFile.read();
    const [first] = copies;
    // With nothing to choose or mend, the hardware is left to the verdict, so that a failing probe runs only once.
    if (first && copies.every((copy) => copy?.equals(first))) return authenticate(first, this.product, this.trust);
    const refused: Array<Search<Authentic<Fields>>> = [];
    for (const content of copies.filter((copy) => copy !== undefined)) {
      const search = authenticate(content, this.product, this.trust);
      const [stored] = search.found;
      // A newer version of the app stored it, and will want it back.
      if (!stored && search.refusal.id === 'newer-format') return search;
      const misfit = stored && (await checkMachine(stored.license, this.product.appName, this.hardware));
      if (misfit?.id === 'hardware-unreadable') return search;
      if (stored && !misfit) {
        const text = Buffer.from(stored.xml).toString('base64');
        if (copies.some((copy) => copy?.toString() !== text)) await this.licenseFile.refresh(text);
        return search;
      }
      refused.push(search);
    }
    return refused.find(({ found }) => found.length > 0) ?? refused[0];
  }

  private async judge(license: License<Fields>, history: History, now: Date): Promise<VerifyResult<Fields>> {
    const entries = history.deactivations.filter(({ licenseId }) => licenseId === license.id);
    return judge(license, this.product, {
      ...this.build,
      now,
      hardware: this.hardware,
      revoked: new Set((await this.revocations.newest())?.ids),
      // A profile that roams or is moved takes its history along, and a volume license must still work there.
      deactivated: license.type === 'Single' ? entries.length > 0 : await this.happenedHere(entries),
      latestSeen: afterAccepting(history, license, now).latestSeen,
    });
  }

  private async withoutLicense(history: History, now: Date): Promise<VerifyResult<Fields>> {
    if (await this.happenedHere(history.deactivations)) return resultOf({ id: 'deactivated' });
    const { trialStartedAt: startedAt, latestSeen } = history;
    if (!this.product.trial || startedAt === undefined) return resultOf({ id: 'not-activated' });
    return judgeTrial(this.product, { startedAt, latestSeen, now });
  }

  private async happenedHere(entries: History['deactivations']): Promise<boolean> {
    if (entries.length === 0) return false;
    const uid = await this.uid().catch(() => undefined);
    return uid === undefined || entries.some((entry) => entry.uid === uid);
  }
}
