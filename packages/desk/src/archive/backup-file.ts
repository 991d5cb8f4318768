// A backup is gzip of JSON lines: a head, the ledger in pieces, and an end mark.
import { isKeysealError, isRecord, KeysealError } from '@keyseal/core';
import { fileError } from '@keyseal/core/files';
import type { ProductDefinition } from '@keyseal/licensing';
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import type { MappingEntry } from '../batch/memory.js';
import type { KeyringContent } from '../keyring/file.js';
import type { Removed } from '../products/removals.js';
import type { LedgerPlace, Preferences } from '../settings.js';
import { writeStreamAtomic } from '../sheets/write.js';
import { checkFormat } from '../stored-json.js';
import type { Format } from '../stored-json.js';
import { RULED_TABLES } from './pieces.js';
import type { Piece } from './pieces.js';

const FORMAT = { format: 'keyseal-backup', version: 2 };
const END = { end: true };
const TABLES: readonly string[] = ['orders', 'licenses', ...RULED_TABLES];
const MAX_LINE_LENGTH = 300_000_000;

export interface BackupHead {
  createdAt: string;
  preferences: Preferences;
  /** Version 1 only: since then the ledger holds them. */
  products?: ProductDefinition[];
  removed?: Removed[];
  /** The rest is from version 2. A team's ledger is named without its password. */
  ledger?: Pick<LedgerPlace, 'kind'> & { location?: string };
  columns?: MappingEntry[];
  /** As it is at rest: encrypted. */
  keyring: KeyringContent;
  /** PEM. */
  certificates: string[];
}

export function writeBackup(path: string, head: BackupHead, pieces: AsyncIterable<Piece>): Promise<void> {
  async function* lines(): AsyncGenerator<string> {
    yield `${JSON.stringify({ ...FORMAT, ...head })}\n`;
    for await (const piece of pieces) yield `${JSON.stringify(piece)}\n`;
    yield `${JSON.stringify(END)}\n`;
  }
  // A failure destroys the last stream, so the write sees it.
  return writeStreamAtomic(
    path,
    pipeline(Readable.from(lines()), createGzip(), () => undefined),
  );
}

export async function readHead(path: string): Promise<Format & BackupHead> {
  for await (const first of records(path)) {
    if (first.format !== FORMAT.format) break;
    return checkFormat<Format & BackupHead>(first, FORMAT, path);
  }
  throw notABackup(path);
}

/** Throws at the end if the file was cut off or changed. */
export async function* readPieces(path: string): AsyncGenerator<Piece> {
  let ended = false;
  for await (const record of records(path)) {
    ended = record.end === true;
    if (ended || record.format === FORMAT.format) continue;
    if (!TABLES.includes(String(record.table)) || !Array.isArray(record.rows)) throw notABackup(path);
    yield record as Piece;
  }
  if (!ended) throw notABackup(path);
}

async function* records(path: string): AsyncGenerator<Record<string, unknown>> {
  const text = pipeline(createReadStream(path), createGunzip({ chunkSize: 1 << 20 }), () => undefined).setEncoding(
    'utf8',
  );
  let rest = '';
  try {
    for await (const chunk of text as AsyncIterable<string>) {
      const lines = chunk.split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      if (rest.length > MAX_LINE_LENGTH) throw notABackup(path);
      for (const line of lines) {
        const record: unknown = JSON.parse(line);
        yield isRecord(record) ? record : {};
      }
    }
  } catch (error) {
    throw isKeysealError(error) || (isRecord(error) && 'syscall' in error)
      ? fileError('read', path, error)
      : notABackup(path);
  }
}

function notABackup(path: string): KeysealError {
  return new KeysealError(
    'bad-backup',
    `Cannot read ${path}: it is damaged, or not a Keyseal backup. Try another backup.`,
  );
}
