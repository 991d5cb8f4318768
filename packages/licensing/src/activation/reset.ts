import { fileError, namesIn } from '@keyseal/core/files';
import { rm, rmdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { DEVICE_KEYS_FOLDER, tagOfKey } from './device-keys.js';
import { StateFolders } from './folders.js';
import type { StatePlaces } from './folders.js';
import { filesIn, slotsOf, VERSION_1 } from './version-1.js';

// The dot begins a write that a crash left unfinished.
const TAGGED = /^\.?([\da-f]{16})-/;

/**
 * Removes all that a product has stored on this computer: licenses, trial, receipts, lists and device keys. What other
 * products keep in the same folders stays. Resolves to the removed paths. It is for development machines.
 */
export async function resetActivation(places: StatePlaces): Promise<string[]> {
  const folders = new StateFolders(places);
  const own = [
    ...filesIn((['license', 'history', 'revocations'] as const).flatMap((kind) => slotsOf(folders, kind))).map(
      ({ folder, name }) => join(folder, name),
    ),
    ...folders.all.flatMap((folder) => pathsIn(folder, (name) => TAGGED.exec(name)?.[1] === folders.tag)),
  ];
  const paths = [...new Set([...own, ...deviceKeysOf(folders, own)])];
  for (const path of paths) {
    await rm(path, { force: true, recursive: true }).catch((error: unknown) => {
      throw fileError('remove', path, error);
    });
  }
  // These go only if they are empty.
  const made = [
    join(folders.dataDir, DEVICE_KEYS_FOLDER),
    ...folders.all.filter((dir) => basename(dir) === folders.tag),
  ];
  for (const folder of made) await rmdir(folder).catch(() => undefined);
  return paths;
}

/** A key of format 1 names no product, so it stays while another product may need it. */
function deviceKeysOf({ dataDir, tag }: StateFolders, own: readonly string[]): string[] {
  const isState = (name: string): boolean => TAGGED.test(name) || Object.values<string>(VERSION_1).includes(name);
  const shared = pathsIn(dataDir, isState).some((path) => !own.includes(path));
  return pathsIn(
    join(dataDir, DEVICE_KEYS_FOLDER),
    (name) => name.endsWith('.key') && (tagOfKey(name) ?? (shared ? undefined : tag)) === tag,
  );
}

function pathsIn(folder: string, wanted: (name: string) => boolean): string[] {
  return namesIn(folder)
    .filter(wanted)
    .map((name) => join(folder, name));
}
