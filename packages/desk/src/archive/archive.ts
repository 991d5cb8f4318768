import { KeysealError } from '@keyseal/core';
import { eraseAgain } from '../customers/erasures.js';
import type { Ledger } from '../ledger/ledger.js';
import type { LedgerSelection } from '../ledger/types.js';
import { checkBackupOutput, checkOutput } from '../outputs.js';
import type { Parts } from '../parts.js';
import type { LedgerPlace, Settings } from '../settings.js';
import { writeStreamAtomic } from '../sheets/write.js';
import { Store } from '../storage/store.js';
import { checkLedgerUrl } from '../storage/url.js';
import { backUp } from './backup.js';
import { ledgerCsv } from './export.js';
import { importLicenses } from './import.js';
import type { ImportOrder, ImportResult } from './import.js';
import { merge } from './merge.js';
import type { CopyResult } from './merge.js';
import { piecesOf } from './pieces.js';
import type { RestoreReport } from './report.js';
import { restore } from './restore.js';
import type { RestoreResult } from './restore.js';

/** Licenses in and out of the ledger. None of it needs the keyring's password. */
export class Archive {
  /** @internal */
  constructor(
    private readonly parts: Parts,
    private readonly ledger: Ledger,
    private readonly settings: Settings,
  ) {}

  /** Records existing .lic files, QLicense's too. A file that is refused does not stop the others. */
  importLicenses(order: ImportOrder): Promise<ImportResult> {
    return importLicenses(this.parts, order);
  }

  /** Writes the matching licenses to a CSV file in which no cell is a formula. */
  async exportCsv({ path, ...filter }: LedgerSelection & { path: string }): Promise<{ licenses: number }> {
    await checkOutput(path, this.parts.home);
    let licenses = 0;
    await writeStreamAtomic(
      path,
      ledgerCsv(this.ledger, filter, (count) => (licenses += count)),
    );
    return { licenses };
  }

  /** The same CSV, piece by piece. */
  csv(filter: LedgerSelection = {}): AsyncGenerator<string> {
    return ledgerCsv(this.ledger, filter);
  }

  /**
   * Writes the ledger, products, preferences, column mappings and the encrypted keyring to one file; not the database's password.
   * It replaces only an earlier backup, or with `overwrite`, any file that `checkOutput` allows.
   */
  async backup(path: string, { overwrite = false }: { overwrite?: boolean } = {}): Promise<{ licenses: number }> {
    await checkBackupOutput(path, this.parts.home, overwrite);
    return backUp(this.parts, this.settings, path);
  }

  /** Adds what a backup has and the desk lacks, and undoes nothing. A damaged file throws `bad-backup` and changes nothing. */
  async restore(
    path: string,
    { onReport }: { onReport?: (report: RestoreReport) => void } = {},
  ): Promise<RestoreResult> {
    const { result, report } = await restore(this.parts, this.settings, { path, dryRun: false });
    onReport?.(report);
    return result;
  }

  /** All that `restore` would bring back, and where the backup differs from this desk. It changes nothing. */
  async previewRestore(path: string): Promise<RestoreReport> {
    return (await restore(this.parts, this.settings, { path, dryRun: true })).report;
  }

  /** Copies the embedded ledger into the PostgreSQL database at `url`, which may hold a team's already, and uses that from now on. */
  async move(url: string): Promise<CopyResult & { ledger: LedgerPlace }> {
    const location = { kind: 'postgresql', url: checkLedgerUrl(url) } as const;
    if ((await this.settings.ledger()).kind === 'postgresql') {
      throw new KeysealError(
        'same-ledger',
        'The ledger is on PostgreSQL already. To change its database, make a backup, connect to the other one and restore it.',
      );
    }
    await this.parts.products.sharing.exchange();
    const products = await this.parts.products.list();
    const target = new Store(async () => location);
    try {
      // As a writer, so that no license is recorded between the copy and the switch.
      const moved = await this.parts.store.write(async ({ db }) => {
        const copied = await target.write(async (session) => {
          const merged = await merge(session, piecesOf(db), { journey: 'move' });
          await eraseAgain(session, products);
          return merged;
        });
        return { ...copied, ledger: await this.settings.setLedgerUrl(location.url) };
      });
      await this.parts.products.sharing.exchangeIfReachable();
      return moved;
    } finally {
      await target.close();
    }
  }
}
