import { HOUR_MS } from '@keyseal/core';
import { mergeClocks, NO_CLOCK, withVersion1 } from './clock.js';
import type { ClockMemory } from './clock.js';
import type { Deactivation } from './deactivation.js';
import { digestOf, tryWrite } from './folders.js';
import type { StateFolders, StoredFile } from './folders.js';
import { SealedJson } from './sealed.js';
import { mergeTrials } from './trial.js';
import type { TrialStart } from './trial.js';
import { fillSlots, slotsOf } from './version-1.js';
import type { Slot } from './version-1.js';

// The version is in each name, so that an older app leaves a newer app's files alone.
const VERSION = 2;
const TIMES = `history-${VERSION}.json`;
const DEACTIVATION = `deactivation-${VERSION}-`;
/** `latestSeen` alone is written no more often than this. */
const WRITE_INTERVAL_MS = HOUR_MS;

interface Times {
  trial?: TrialStart;
  clock: ClockMemory;
}

/** What a machine remembers between starts. */
export interface History extends Times {
  /** Oldest first. */
  deactivations: Deactivation[];
}

interface Version1 {
  trialStartedAt?: number;
  latestSeen: number;
  newestIssue: number;
  /** `implied` marks an entry that only tells an app of format 1 about an earlier license of a seat. */
  deactivations: Array<Deactivation & { implied?: boolean }>;
}

/**
 * The history on disk, safe across processes without a lock that a crash could leave behind: each deactivation is a
 * file that is never changed, and the times are merged with what is there at the moment of writing.
 */
export class HistoryFile {
  private readonly times: SealedJson<Times>;
  private readonly entry: SealedJson<Deactivation>;
  private readonly version1: SealedJson<Version1>;

  constructor(private readonly folders: StateFolders) {
    const { appName } = folders.product;
    this.times = new SealedJson('history', VERSION, appName);
    this.entry = new SealedJson('deactivation', VERSION, appName);
    this.version1 = new SealedJson('history', 1, appName);
  }

  read(): History {
    return this.load().history;
  }

  /** Merges `changed` into every copy. It never fails, and resolves to whether some folder holds the result. */
  async update(changed: History): Promise<boolean> {
    const { history: stored, timeFiles, entryFiles, slots } = this.load();
    const history = mergeHistories(changed, stored);
    const { trial, clock } = history;
    const isRecent = (latestSeen: number): boolean => clock.latestSeen - latestSeen < WRITE_INTERVAL_MS;

    const saved = await Promise.all(
      this.folders.all.map(async (folder) => {
        const file = timeFiles.find((copy) => copy.folder === folder);
        const latestSeen = (file && this.times.decode(file.content)?.clock.latestSeen) ?? -Infinity;
        if (isRecent(latestSeen) && holds(file, this.times.encode({ trial, clock: { ...clock, latestSeen } })))
          return true;
        return tryWrite(folder, `${this.folders.tag}-${TIMES}`, this.times.encode({ trial, clock }));
      }),
    );
    for (const entry of history.deactivations.filter(({ seat }) => seat)) {
      await this.folders.mend(this.nameOf(entry), this.entry.encode(entry), entryFiles);
    }
    const mirror = asVersion1(history);
    const outdated = slots.filter(({ file }) => {
      const latestSeen = (file && this.version1.decode(file.content)?.latestSeen) ?? -Infinity;
      return !isRecent(latestSeen) || !holds(file, this.version1.encode({ ...mirror, latestSeen }));
    });
    await fillSlots(outdated, this.version1.encode(mirror));
    return saved.includes(true);
  }

  /** Saves, or fails with nothing changed. */
  add(entry: Deactivation): Promise<void> {
    return this.folders.add(this.nameOf(entry), this.entry.encode(entry));
  }

  private load(): { history: History; timeFiles: StoredFile[]; entryFiles: StoredFile[]; slots: Slot[] } {
    // Format 1 is written last and read first, so that it is never ahead only because another process is halfway.
    const slots = slotsOf(this.folders, 'history');
    const timeFiles = this.folders.filesOf(TIMES);
    const entryFiles = this.folders.filesOf(DEACTIVATION);
    const entries = entryFiles.flatMap(({ content }) => this.entry.decode(content) ?? []);
    const own = timeFiles
      .flatMap(({ content }) => this.times.decode(content) ?? [])
      .map((times): History => ({ ...times, deactivations: [] }))
      .reduce(mergeHistories, { clock: NO_CLOCK, deactivations: joinEntries(entries) });
    const old = slots.flatMap(({ file }) => (file && this.version1.decode(file.content)) ?? []);
    // The most advanced first, so that a stale copy is not taken for a step on the way there.
    old.sort((left, right) => right.newestIssue - left.newestIssue || right.latestSeen - left.latestSeen);
    return { history: old.reduce(mergeVersion1, own), timeFiles, entryFiles, slots };
  }

  private nameOf({ receipt }: Deactivation): string {
    return `${this.folders.tag}-${DEACTIVATION}${digestOf(receipt)}.json`;
  }
}

/** Joins two copies so that restoring an old one undoes nothing. */
function mergeHistories(left: History, right: History): History {
  return {
    trial: mergeTrials(left.trial, right.trial),
    clock: mergeClocks(left.clock, right.clock),
    deactivations: joinEntries([...left.deactivations, ...right.deactivations]),
  };
}

function mergeVersion1(
  history: History,
  { trialStartedAt, latestSeen, newestIssue, deactivations }: Version1,
): History {
  return {
    trial: mergeTrials(history.trial, trialStartedAt === undefined ? undefined : { at: trialStartedAt, moves: 0 }),
    clock: withVersion1(history.clock, { epoch: newestIssue, latestSeen, trialStartedAt }),
    deactivations: joinEntries([...history.deactivations, ...deactivations.filter(({ implied }) => !implied)]),
  };
}

function asVersion1({ trial, clock, deactivations }: History): Version1 {
  // Format 1 keeps one entry for each receipt, and shows the receipt of the last.
  const entries = deactivations.flatMap((entry) => [
    ...(entry.seat?.ids ?? []).map((licenseId) => {
      return { licenseId, uid: entry.uid, at: entry.at - 1, receipt: `${licenseId} ${entry.receipt}`, implied: true };
    }),
    entry,
  ]);
  return { trialStartedAt: trial?.at, latestSeen: clock.latestSeen, newestIssue: clock.epoch, deactivations: entries };
}

function joinEntries(entries: readonly Deactivation[]): Deactivation[] {
  const byReceipt = new Map<string, Deactivation>();
  for (const entry of entries) if (!byReceipt.get(entry.receipt)?.seat) byReceipt.set(entry.receipt, entry);
  return [...byReceipt.values()].sort((left, right) => left.at - right.at);
}

function holds(file: StoredFile | undefined, content: string): boolean {
  return file?.content.toString() === content;
}
