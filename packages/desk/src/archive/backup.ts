import { mappingsIn } from '../batch/memory.js';
import { publicPemOf } from '../keyring/certificates.js';
import type { Parts } from '../parts.js';
import type { Settings } from '../settings.js';
import { writeBackup } from './backup-file.js';
import type { BackupHead } from './backup-file.js';
import { piecesOf } from './pieces.js';
import type { Piece } from './pieces.js';

export async function backUp(parts: Parts, settings: Settings, path: string): Promise<{ licenses: number }> {
  await parts.products.sharing.exchange();
  const { kind, location, copyOf } = await settings.ledger();
  const team = kind === 'postgresql' ? location : copyOf;
  const head: BackupHead = {
    createdAt: new Date().toISOString(),
    ledger: team ? { kind: 'postgresql', location: team } : { kind },
    preferences: await settings.get(),
    keyring: parts.vault.file.read(),
    certificates: (await parts.certificates.own()).map(publicPemOf),
    columns: mappingsIn(parts.home),
  };
  let licenses = 0;
  async function* counted(pieces: AsyncIterable<Piece>): AsyncGenerator<Piece> {
    for await (const piece of pieces) {
      if (piece.table === 'licenses') licenses += piece.rows.length;
      yield piece;
    }
  }
  await parts.store.snapshot(({ db }) => writeBackup(path, head, counted(piecesOf(db))));
  return { licenses };
}
