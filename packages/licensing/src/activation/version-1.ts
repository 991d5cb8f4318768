// The files of format 1, whose names are the same for every product. Apps on that release read and write only these,
// so they are read as further copies and kept up to date, unless they belong to another product in the same folder.
import { namesIn } from '@keyseal/core/files';
import { isRecord } from '@keyseal/core';
import { findDocuments } from '../intake/documents.js';
import { REVOCATION_ROOT } from '../intake/identify.js';
import { limitedText } from '../intake/limit.js';
import { parseLicenseSteps, readUntyped } from '../license/read.js';
import { parseRevocationXml } from '../revocation/read.js';
import { findLicensesSteps } from '../verify/find.js';
import { childElements, textOf } from '../xml/elements.js';
import { atOnce } from '../xml/steps.js';
import type { Steps } from '../xml/steps.js';
import { digestOf, readStored, tryWrite } from './folders.js';
import type { StateFolders, StoredFile } from './folders.js';
import { SealedJson } from './sealed.js';

export const VERSION_1 = {
  license: 'license.lic',
  history: 'history-1.json',
  revocations: 'revocations.txt',
} as const;
type Kind = keyof typeof VERSION_1;

/** A place for a file of format 1 that no other product has taken. */
export interface Slot {
  folder: string;
  name: string;
  file?: StoredFile;
}

/** `own` are the product's files of the current format: a copy of one of them needs no closer look. */
export function slotsOf(folders: StateFolders, kind: Kind, own: readonly StoredFile[] = []): Slot[] {
  return atOnce(slotSteps(folders, kind, own));
}

export function* slotSteps(folders: StateFolders, kind: Kind, own: readonly StoredFile[]): Steps<Slot[]> {
  const name = VERSION_1[kind];
  const slots: Slot[] = [];
  for (const folder of folders.all) {
    const file = readStored(folder, name);
    const isForeign =
      file &&
      !own.some(({ content }) => content.equals(file.content)) &&
      (kind === 'license' ? yield* isForeignLicense(file, folders) : IS_FOREIGN[kind](file, folders));
    if (!isForeign) slots.push({ folder, name, file });
  }
  return slots;
}

export function filesIn(slots: readonly Slot[]): StoredFile[] {
  return slots.flatMap(({ file }) => file ?? []);
}

/** Writes the slots that differ, except one that another process has changed since it was read. */
export async function fillSlots(slots: readonly Slot[], content: string): Promise<void> {
  const outdated = slots.filter(({ folder, name, file }) => {
    const before = file?.content.toString();
    return before !== content && readStored(folder, name)?.content.toString() === before;
  });
  await Promise.all(outdated.map(({ folder, name }) => tryWrite(folder, name, content)));
}

// A damaged file belongs to nobody, and may be replaced.
const IS_FOREIGN: Record<Exclude<Kind, 'license'>, (file: StoredFile, folders: StateFolders) => boolean> = {
  history({ content }, { product }) {
    try {
      const { history, mac } = JSON.parse(content.toString()) as { history: unknown; mac: unknown };
      return (
        isRecord(history) && typeof mac === 'string' && !new SealedJson('history', 1, product.appName).decode(content)
      );
    } catch {
      return false;
    }
  },

  revocations({ content }, { product }) {
    try {
      const [xml = ''] = findDocuments(limitedText(content), REVOCATION_ROOT).documents;
      const [named] = childElements(parseRevocationXml(xml).root);
      return named !== undefined && textOf(named) !== product.appName;
    } catch {
      return false;
    }
  },
};

function* isForeignLicense({ folder, content }: StoredFile, folders: StateFolders): Steps<boolean> {
  const { appName, licenseClass } = folders.product;
  const { found } = yield* findLicensesSteps(content, function* (xml) {
    return readUntyped((yield* parseLicenseSteps(xml)).root, '').head;
  });
  const [head] = found;
  if (head?.appName !== undefined) return head.appName !== appName;
  if (head && head.licenseClass !== licenseClass) return true;
  // A QLicense license names no product, so the files beside it decide.
  const copies = namesIn(folder).filter((name) => name.includes(`-license-${digestOf(content)}`));
  if (copies.length > 0) return !copies.some((name) => name.startsWith(folders.tag));
  const history = readStored(folder, VERSION_1.history);
  return history !== undefined && IS_FOREIGN.history(history, folders);
}
