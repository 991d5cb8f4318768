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

/** Where an inner path leads. Throws `outside-folder` if a link takes it out of the folder. */
export function pathInside(folder: string, inner: string): string {
  const path = join(folder, inner);
  if (!existsSync(path)) return path;
  const way = relative(realpathSync(folder), realpathSync(path));
  if (way.split(sep)[0] === '..' || isAbsolute(way)) throw outside(inner);
  return path;
}

/** The files beside a configuration. Each is read once, so that what was verified is what is used. */
export class Folder {
  private readonly seen = new Map<string, Uint8Array | undefined>();

  constructor(private readonly path: string | undefined) {}

  locate(inner: string): string {
    if (this.path !== undefined) return pathInside(this.path, inner);
    throw new KeysealError(
      'needs-folder',
      `The configuration refers to the file ${quote(inner)}. Open it by its path, or name its folder.`,
    );
  }

  read(inner: string): Uint8Array | undefined {
    if (!this.seen.has(inner)) this.seen.set(inner, readIfPresent(this.locate(inner), CONFIG_LIMIT));
    return this.seen.get(inner);
  }
}

function outside(path: string): KeysealError {
  return new KeysealError(
    'outside-folder',
    `${quote(path)} is outside the folder. Move it in and use a relative path.`,
  );
}
