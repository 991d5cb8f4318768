import { createHmac } from 'node:crypto';
import { Copies } from './copies.js';
import { EMPTY_HISTORY, mergeHistories } from './history.js';
import type { History } from './history.js';

const VERSION = 1;
/** `latestSeen` alone is written no more often than this. */
const WRITE_INTERVAL_MS = 3_600_000;

export interface StoredHistory {
  history: History;
  /** Whether every copy is there and says the same. */
  whole: boolean;
}

/**
 * The history on disk. Its MAC stops a text editor and a damaged file, not someone who reads the app's code.
 * The key holds nothing of the hardware or the certificate, so that a new disk or key loses no history.
 */
export class HistoryFile {
  private readonly copies: Copies;

  constructor(
    folders: readonly string[],
    private readonly appName: string,
  ) {
    // The version is in the name, so that an older app leaves a newer app's history alone.
    this.copies = new Copies(folders, `history-${VERSION}.json`);
  }

  read(): StoredHistory {
    const copies = this.copies.read().map((content) => content && this.decode(content));
    const history = copies.filter((copy) => copy !== undefined).reduce(mergeHistories, EMPTY_HISTORY);
    return { history, whole: copies.every((copy) => copy && essence(copy) === essence(history)) };
  }

  /** Saves `next` where it differs enough from what was read. A failure here must never stop the app. */
  async update({ history, whole }: StoredHistory, next: History): Promise<void> {
    const unchanged = essence(next) === essence(history) && next.latestSeen - history.latestSeen < WRITE_INTERVAL_MS;
    if (!whole || !unchanged) await this.copies.refresh(this.encode(next));
  }

  /** Saves, or fails with nothing changed. */
  async write(history: History): Promise<void> {
    await this.copies.write(this.encode(history));
  }

  private encode(history: History): string {
    return JSON.stringify({ history, mac: this.mac(history) });
  }

  private decode(content: Buffer): History | undefined {
    try {
      const { history, mac } = JSON.parse(content.toString()) as { history: History; mac: string };
      return mac === this.mac(history) ? mergeHistories(EMPTY_HISTORY, history) : undefined;
    } catch {
      return undefined;
    }
  }

  private mac(history: History): string {
    return createHmac('sha256', `keyseal-history-${VERSION}\0${this.appName}`)
      .update(JSON.stringify(history))
      .digest('base64');
  }
}

function essence({ trialStartedAt, newestIssue, deactivations }: History): string {
  return JSON.stringify([trialStartedAt, newestIssue, deactivations]);
}
