import { KeysealError, quote } from '@keyseal/core';
import { readIfPresent } from '@keyseal/core/files';
import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join, posix, relative, sep } from 'node:path';
import { CONFIG_LIMIT } from './xml.js';

/** A relative path as Windows or Unix writes it, with `/` and no dots. Throws `outside-folder`. */
export function innerPath(written: string, from = '.'): string {
  const slashed = written.replaceAll('\\', '/');
  const path = posix.join(from, slashed);
  if (slashed.startsWith('/') || path.includes(':') || path.split('/')[0] === '..') throw outside(written);
  return path;
}

/** Like {@link innerPath}, for a path that may be absolute or lead upwards. */
export function anyPath(written: string, from = '.'): string {
  const slashed = written.replaceAll('\\', '/');
  if (slashed.startsWith('//')) return `/${posix.normalize(slashed)}`;
  return isRooted(slashed) ? posix.normalize(slashed) : posix.join(from, slashed);
}

/** Where an inner path leads. Throws `outside-folder` if a link takes it out of the folder. */
export function pathInside(folder: string, inner: string): string {
  const path = join(folder, inner);
  if (existsSync(path) && !holds(folder, path)) throw outside(inner);
  return path;
}

export interface FolderOptions {
  /** Where `configSource` and `file=` files are. Default: beside the file, when it is given by its path. */
  folder?: string | undefined;
  /** A further folder that files may be read from, for a path such as `file="..\shared.config"`. */
  allowFolder?: string | undefined;
}

/** The files that a configuration refers to. Each is read once, so that what was verified is what is used. */
export class Folder {
  private readonly seen = new Map<string, Uint8Array | undefined>();

  constructor(private readonly options: FolderOptions) {}

  /** Throws `outside-folder` for a file that is there, but in no folder that is allowed. */
  locate(name: string): string {
    const { folder, allowFolder } = this.options;
    const path = this.pathOf(name);
    const allowed = [folder, allowFolder].filter((one) => one !== undefined);
    // Merely looking at a share hands the user's Windows login to the server that it names.
    const isShare = process.platform === 'win32' && name.startsWith('//');
    const mayLook = !isShare || allowed.some((one) => isBelow(one, path));
    if (mayLook && (!existsSync(path) || allowed.some((one) => holds(one, path)))) return path;
    throw new KeysealError(
      'outside-folder',
      `The configuration takes values from ${quote(name)}, which is outside its folder. ` +
        'Allow a folder that holds that file (allowFolder, or --allow-folder), or move it in.',
    );
  }

  read(name: string): Uint8Array | undefined {
    if (!this.seen.has(name)) this.seen.set(name, readIfPresent(this.locate(name), CONFIG_LIMIT));
    return this.seen.get(name);
  }

  private pathOf(name: string): string {
    const { folder } = this.options;
    if (folder !== undefined) return isAbsolute(name) ? name : join(folder, name);
    throw new KeysealError(
      'needs-folder',
      `The configuration refers to the file ${quote(name)}. Open it by its path, or name its folder.`,
    );
  }
}

function isRooted(slashed: string): boolean {
  return /^(\/|[a-z]:)/i.test(slashed);
}

function holds(folder: string, path: string): boolean {
  return existsSync(folder) && isBelow(realpathSync(folder), realpathSync(path));
}

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function outside(path: string): KeysealError {
  return new KeysealError(
    'outside-folder',
    `${quote(path)} is outside the folder. Move it in and use a relative path.`,
  );
}
