import { writeFileAtomic } from '@keyseal/core/files';
import type { Desk, MailDraft } from '@keyseal/desk';
import { saveFile } from '@keyseal/electron/shell';
import { app, shell } from 'electron';
import type { BrowserWindow } from 'electron';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { only } from './picks.js';

/** Where drafts went: to the mail program, or to this file or folder. */
export interface Drafted {
  count: number;
  path?: string;
}

/** The mail that each file of the drafts folder was made from. */
const opened = new Map<string, string>();

function draftFolder(): string {
  return join(app.getPath('userData'), 'drafts');
}

/** A draft may hold a product key, so none outlives the window. */
export function forgetDrafts(): void {
  try {
    rmSync(draftFolder(), { recursive: true, force: true });
  } catch {
    // A mail program still has one open. The next start takes it.
  }
}

/** Deletes a customer's drafts, and returns those that a mail program holds open. */
export async function forgetDraftsOf({ mail }: Desk, customer: string): Promise<string[]> {
  const stuck = [];
  for (const [file, id] of opened) {
    if ((await mail.list({ ids: [id], customer })).entries.length === 0) continue;
    try {
      rmSync(file, { force: true });
      opened.delete(file);
    } catch {
      stuck.push(file);
    }
  }
  return stuck;
}

/** Hands a draft to the mail program, or offers to save it where there is none. Undefined if neither came about. */
export async function openDraft(
  id: string,
  { fileName, bytes }: MailDraft,
  window?: BrowserWindow,
): Promise<Drafted | undefined> {
  mkdirSync(draftFolder(), { recursive: true, mode: 0o700 });
  const file = join(draftFolder(), fileName);
  await writeFileAtomic(file, bytes, { mode: 0o600 });
  opened.set(file, id);
  if (!(await shell.openPath(file))) return { count: 1 };
  const title = 'No mail program opened. Save the draft';
  const path = await saveFile(window, bytes, { title, defaultPath: fileName, ...only('Mails', 'eml') });
  return path === undefined ? undefined : { count: 1, path };
}

/** Opens one draft, or fills a folder. A draft that the vendor never got does not count as made. */
export async function handOverDrafts(
  { mail }: Desk,
  ids: readonly string[],
  { folder, window }: { folder?: string; window?: BrowserWindow },
): Promise<Drafted | undefined> {
  const owed = new Set(ids);
  try {
    for (const id of ids) {
      const draft = await mail.draft(id);
      if (folder === undefined) {
        const drafted = await openDraft(id, draft, window);
        if (drafted) owed.delete(id);
        return drafted;
      }
      await writeFileAtomic(join(folder, draft.fileName), draft.bytes, { mode: 0o600 });
      owed.delete(id);
    }
    return { count: ids.length, path: folder };
  } finally {
    if (owed.size > 0) await mail.cancel([...owed]);
  }
}
