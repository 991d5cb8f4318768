import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import type { Element } from '@xmldom/xmldom';
import { posix } from 'node:path';
import { anyPath, innerPath } from './folder.js';
import type { Folder } from './folder.js';
import { attributeOf, nameOf, parseConfig } from './xml.js';
import type { SourceXml } from './xml.js';

/** An element in the main file, or in the external file `file`. */
export interface Place {
  xml: SourceXml;
  element: Element;
  file?: string | undefined;
}

/** The file that holds a section in place of the main one. */
export function configSourceOf(element: Element): string | undefined {
  const written = attributeOf(element, 'configSource');
  return written ? innerPath(written) : undefined;
}

/** The file whose entries override those of `appSettings`. Unlike a `configSource`, it may be anywhere, or absent. */
export function overrideFileOf({ element, file = '' }: Place): string | undefined {
  const written = nameOf(element) === 'appSettings' && attributeOf(element, 'file');
  return written ? anyPath(written, posix.dirname(file)) : undefined;
}

export function readExternal(folder: Folder, file: string): SourceXml | undefined {
  const bytes = folder.read(file);
  try {
    return bytes && parseConfig(bytes);
  } catch (error) {
    throw isKeysealError(error) ? new KeysealError(error.code, `${file}: ${error.message}`, { cause: error }) : error;
  }
}

/** The section itself: the root of its `configSource` file, if it has one. */
export function followSource(place: Place, folder: Folder): Place {
  const file = configSourceOf(place.element);
  if (file === undefined) return place;
  const name = nameOf(place.element);
  const xml = readExternal(folder, file);
  if (!xml)
    throw new KeysealError('file-missing', `The section ${name} is in ${quote(file)}, which is missing. Restore it.`);
  if (nameOf(xml.root) === name && !xml.root.hasAttribute('configSource')) return { xml, element: xml.root, file };
  throw new KeysealError('bad-section', `${quote(file)} must hold the section itself, with <${name}> as its root.`);
}
