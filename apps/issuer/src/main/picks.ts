import { chooseFile } from '@keyseal/electron/shell';
import { KeysealError } from '@keyseal/licensing';
import { dialog } from 'electron';
import type { BrowserWindow, OpenDialogOptions, SaveDialogOptions } from 'electron';
import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';

export function only(name: string, ...extensions: string[]): Pick<OpenDialogOptions, 'filters'> {
  return {
    filters: [
      { name, extensions },
      { name: 'All files', extensions: ['*'] },
    ],
  };
}

export const PICK_DIALOGS = {
  key: { title: 'Open a private key', ...only('Private keys', 'pfx', 'p12', 'pem', 'key', 'xml') },
  certificate: { title: 'Open a certificate or public key', ...only('Public keys', 'cer', 'crt', 'pem', 'pub', 'xml') },
  library: { title: "Open the token's PKCS#11 library", ...only('Libraries', 'so', 'dll', 'dylib') },
  secret: { title: 'Open the file that holds the secret' },
  config: { title: 'Open a configuration file', ...only('Configuration', 'config', 'xml') },
  configFolder: { title: 'Choose a folder that the configuration may read from', properties: ['openDirectory'] },
  backup: { title: 'Open a backup' },
  sheet: { title: 'Open an order sheet', ...only('Order sheets', 'csv', 'tsv', 'txt', 'xlsx', 'xlsm', 'ods') },
  licenses: { title: 'Choose the folder that holds your .lic files', properties: ['openDirectory'] },
  folder: {
    title: 'Choose a folder for the result sheet and any licenses',
    properties: ['openDirectory', 'createDirectory'],
  },
} satisfies Record<string, OpenDialogOptions>;

export type PickKind = keyof typeof PICK_DIALOGS;

/** A file that the user chose, as the page knows it. */
export interface Picked {
  id: string;
  name: string;
}

/** The page names a file only by the id that a native dialog earned it, and only for what the dialog asked. */
export class Picks {
  private readonly files = new Map<string, { kind: PickKind; path: string }>();

  async choose(kind: PickKind, window: BrowserWindow | undefined): Promise<Picked | undefined> {
    const path = await chooseFile(window, PICK_DIALOGS[kind]);
    return path === undefined ? undefined : this.add(kind, path);
  }

  add(kind: PickKind, path: string): Picked {
    const id = randomUUID();
    this.files.set(id, { kind, path });
    return { id, name: basename(path) };
  }

  path(kind: PickKind, id: string): string {
    const file = this.files.get(id);
    if (file?.kind === kind) return file.path;
    throw new KeysealError('unknown-file', 'That file is no longer open. Choose it again.');
  }
}

export async function chooseFiles(window: BrowserWindow | undefined, options: OpenDialogOptions): Promise<string[]> {
  const all: OpenDialogOptions = { properties: ['openFile', 'multiSelections'], ...options };
  const { canceled, filePaths } = await (window ? dialog.showOpenDialog(window, all) : dialog.showOpenDialog(all));
  return canceled ? [] : filePaths;
}

/** Asks where to save, for a caller that writes the file itself. */
export async function chooseTarget(
  window: BrowserWindow | undefined,
  options: SaveDialogOptions,
): Promise<string | undefined> {
  const all: SaveDialogOptions = { properties: ['createDirectory', 'showOverwriteConfirmation'], ...options };
  const { canceled, filePath } = await (window ? dialog.showSaveDialog(window, all) : dialog.showSaveDialog(all));
  return canceled || !filePath ? undefined : filePath;
}
