import { dialog } from 'electron';
import type { BrowserWindow, OpenDialogOptions, SaveDialogOptions } from 'electron';

/** Asks for one file, and returns its path; undefined when the user cancels. */
export async function chooseFile(
  parent: BrowserWindow | undefined,
  options: OpenDialogOptions = {},
): Promise<string | undefined> {
  const all: OpenDialogOptions = { properties: ['openFile'], ...options };
  const { canceled, filePaths } = await (parent ? dialog.showOpenDialog(parent, all) : dialog.showOpenDialog(all));
  return canceled ? undefined : filePaths[0];
}

/** Asks where to save, writes atomically, and returns the path; undefined when the user cancels. */
export async function saveFile(
  parent: BrowserWindow | undefined,
  content: string | Uint8Array,
  options: SaveDialogOptions = {},
): Promise<string | undefined> {
  const all: SaveDialogOptions = { properties: ['createDirectory', 'showOverwriteConfirmation'], ...options };
  const { canceled, filePath } = await (parent ? dialog.showSaveDialog(parent, all) : dialog.showSaveDialog(all));
  if (canceled || !filePath) return undefined;
  const { writeFileAtomic } = await import('./on-demand.js');
  await writeFileAtomic(filePath, content);
  return filePath;
}
