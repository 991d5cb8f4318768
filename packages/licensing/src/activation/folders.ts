import { namesIn, readIfPresent, writeFileAtomic } from '@keyseal/core/files';
import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { MAX_TEXT_LENGTH } from '../intake/limit.js';
import { defaultBackupFolders, productFolderName } from './folder-names.js';

const OWNER_ONLY = { mode: 0o600 };

export interface StatePlaces {
  product: { appName: string; licenseClass: string };
  dataDir: string;
  /** Default: two in the user's home folder. */
  backupDirs?: readonly string[];
}

export interface StoredFile {
  folder: string;
  name: string;
  content: Buffer;
}

/** The folders that each hold a copy of a product's state, so that losing or damaging one loses nothing. */
export class StateFolders {
  readonly product: StatePlaces['product'];
  readonly dataDir: string;
  /** The data folder first. */
  readonly all: readonly string[];
  /** Every file name of the product holds it, so that products can share a folder. */
  readonly tag: string;

  constructor({ product, dataDir, backupDirs = defaultBackupFolders(product.appName) }: StatePlaces) {
    this.product = product;
    this.dataDir = dataDir;
    this.all = [dataDir, ...backupDirs];
    this.tag = productFolderName(product.appName);
  }

  /** The product's files whose names begin with `kind`, in every folder. */
  filesOf(kind: string): StoredFile[] {
    return this.all.flatMap((folder) =>
      namesIn(folder)
        .filter((name) => name.startsWith(`${this.tag}-${kind}`))
        .flatMap((name) => readStored(folder, name) ?? []),
    );
  }

  /** Fails, with nothing changed, when the data folder cannot be written. The backups are best effort. */
  async add(name: string, content: string): Promise<void> {
    await writeFileAtomic(join(this.dataDir, name), content, OWNER_ONLY);
    await Promise.all(this.all.slice(1).map((folder) => tryWrite(folder, name, content)));
  }

  /** Writes the file wherever `found` lacks it. Resolves to whether some folder has it now. */
  async mend(name: string, content: string, found: readonly StoredFile[], folders = this.all): Promise<boolean> {
    const holders = found.filter((file) => file.name === name && file.content.toString() === content);
    const outcomes = folders.map(
      async (folder) => holders.some((file) => file.folder === folder) || tryWrite(folder, name, content),
    );
    return (await Promise.all(outcomes)).includes(true);
  }
}

/** Names a file after what it holds, so that two processes never write different things to one name. */
export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 16);
}

/** Undefined where the file is missing or unreadable. */
export function readStored(folder: string, name: string): StoredFile | undefined {
  try {
    const content = readIfPresent(join(folder, name), MAX_TEXT_LENGTH);
    return content && { folder, name, content };
  } catch {
    return undefined;
  }
}

export function tryWrite(folder: string, name: string, content: string): Promise<boolean> {
  return writeFileAtomic(join(folder, name), content, OWNER_ONLY).then(
    () => true,
    () => false,
  );
}

export async function tryRemove(files: readonly StoredFile[]): Promise<void> {
  await Promise.allSettled(files.map(({ folder, name }) => rm(join(folder, name), { force: true })));
}
