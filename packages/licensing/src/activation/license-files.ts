import { instantOf } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import type { License } from '../license/types.js';
import type { Search } from '../verify/find.js';
import type { Authentic } from '../verify/judge.js';
import type { Finding, Reason, VerifyResult } from '../verify/result.js';
import { atOnce, inTurns } from '../xml/steps.js';
import type { Steps } from '../xml/steps.js';
import { givesUp } from './deactivation.js';
import type { Deactivation } from './deactivation.js';
import { digestOf, tryRemove } from './folders.js';
import type { StateFolders, StoredFile } from './folders.js';
import { bestVerdict, endOf } from './merit.js';
import { filesIn, fillSlots, slotSteps } from './version-1.js';
import type { Slot } from './version-1.js';

const KIND = 'license-';
const RANK = /-license-[\da-f]{16}-(\d{1,16})\.lic$/;
/** Such a license is secured where it is, but not copied to the folders of this machine. */
const MAYBE_FOREIGN: ReadonlyArray<Reason | undefined> = ['wrong-machine', 'hardware-unreadable', 'deactivated'];

export interface Held<Fields extends FieldDefinitions> {
  license: License<Fields>;
  /** Clean Base64. */
  text: string;
  /** Its issue time, or more if the customer entered it in place of a later one. */
  rank: number;
  files: StoredFile[];
}

export interface Holdings<Fields extends FieldDefinitions> {
  /** The highest rank first. */
  held: Array<Held<Fields>>;
  /** Files that hold no license that this app can use. */
  faults: Array<{ file: StoredFile; refusal: Finding }>;
  slots: Slot[];
}

/** Every license has a file of its own that is never changed, so no process and no old copy can overwrite another. */
export class LicenseFiles<Fields extends FieldDefinitions> {
  private readonly searches = new Map<string, Search<Authentic<Fields>>>();

  constructor(
    private readonly folders: StateFolders,
    private readonly authenticate: (content: Uint8Array) => Steps<Search<Authentic<Fields>>>,
  ) {}

  async read(): Promise<Holdings<Fields>> {
    const own = this.folders.filesOf(KIND);
    const slots = await inTurns(slotSteps(this.folders, 'license', own));
    const byXml = new Map<string, Held<Fields>>();
    const faults: Holdings<Fields>['faults'] = [];
    for (const file of [...own, ...filesIn(slots)]) {
      const { found, refusal } = await inTurns(this.search(file.content));
      if (found.length === 0) faults.push({ file, refusal });
      for (const authentic of found) {
        const held = byXml.get(authentic.xml) ?? asHeld(authentic);
        held.rank = Math.max(held.rank, Number(RANK.exec(file.name)?.[1] ?? 0));
        held.files.push(file);
        byXml.set(authentic.xml, held);
      }
    }
    return { held: [...byXml.values()].sort((left, right) => right.rank - left.rank), faults, slots };
  }

  /** Saves, or fails with nothing changed. */
  add(held: Held<Fields>): Promise<void> {
    return this.folders.add(this.nameOf(held), held.text);
  }

  /** Mends the copies, hands the license in use to apps of format 1, and clears out what can never work again. */
  async tidy(
    { held, slots }: Holdings<Fields>,
    verdicts: ReadonlyArray<VerifyResult<Fields>>,
    deactivations: readonly Deactivation[],
    now: Date,
  ): Promise<void> {
    const reasonOf = (license: License<Fields>): Reason | undefined =>
      verdicts.find((verdict) => verdict.license === license)?.reason;
    const best = bestVerdict(verdicts);
    const inUse = best?.valid ? held.find(({ license }) => license === best.license) : undefined;
    // The clock alone may be wrong, so an expiry counts only once the vendor has issued a license after it.
    const surelyPast = inUse ? Math.min(now.getTime(), instantOf(inUse.license.createdAt)) : 0;
    const isSpent = ({ license }: Held<Fields>): boolean =>
      endOf(license) < surelyPast ||
      (license.type === 'Single' && deactivations.some((entry) => givesUp(entry, license)));

    for (const one of held.filter((other) => !isSpent(other))) {
      await this.mend(one, !MAYBE_FOREIGN.includes(reasonOf(one.license)));
    }
    if (inUse) {
      const { versions } = inUse.license.terms;
      const needed = held.filter(
        (other) =>
          versions &&
          other.license.terms.versions !== versions &&
          !isSpent(other) &&
          endOf(other.license) > now.getTime(),
      );
      await fillSlots(
        slots.filter((slot) => !this.servesAnotherVersion(slot, needed)),
        inUse.text,
      );
    }
    const spent = held.filter(isSpent).flatMap(({ files }) => files);
    await tryRemove(spent.filter(({ name }) => !inUse || RANK.test(name)));
  }

  private async mend(held: Held<Fields>, everywhere: boolean): Promise<void> {
    const folders = this.folders.all.filter(
      (folder) => everywhere || held.files.some((file) => file.folder === folder),
    );
    if (!(await this.folders.mend(this.nameOf(held), held.text, held.files, folders))) return;
    await tryRemove(held.files.filter(({ name }) => Number(RANK.exec(name)?.[1]) < held.rank));
  }

  /** An earlier version of the app, which the license in use may not cover, has only this file. */
  private servesAnotherVersion({ file }: Slot, needed: ReadonlyArray<Held<Fields>>): boolean {
    if (!file) return false;
    const { found, refusal } = atOnce(this.search(file.content));
    return found.length === 0 ? refusal.id === 'newer-format' : needed.some(({ files }) => files.includes(file));
  }

  private nameOf({ text, rank }: Held<Fields>): string {
    return `${this.folders.tag}-${KIND}${digestOf(text)}-${rank}.lic`;
  }

  private *search(content: Buffer): Steps<Search<Authentic<Fields>>> {
    const key = content.toString('latin1');
    const search = this.searches.get(key) ?? (yield* this.authenticate(content));
    this.searches.set(key, search);
    return search;
  }
}

export function asHeld<Fields extends FieldDefinitions>({ license, xml }: Authentic<Fields>): Held<Fields> {
  const rank = Math.max(0, instantOf(license.createdAt));
  // A copy, so that a caller who changes a result changes no later one.
  return { license: structuredClone(license), text: Buffer.from(xml).toString('base64'), rank, files: [] };
}
