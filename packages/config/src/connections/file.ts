// At rest, a map is the one protected section of a configuration file, so every provider and the signature apply to it.
import { KeysealError } from '@keyseal/core';
import { readLimited } from '@keyseal/core/files';
import { decodeText, parseJsonFile } from '@keyseal/core/text';
import { escapeText } from '@keyseal/licensing/xml';
import { dirname } from 'node:path';
import { refuseUnclearEncoding } from '../document/encoding.js';
import type { Content } from '../document/encoding.js';
import { CONFIG_LIMIT } from '../document/xml.js';
import type { SectionProvider } from '../providers/types.js';
import { readConfig } from '../sections/read.js';
import type { ReadConfigOptions } from '../sections/read.js';
import { protectConfig } from '../sections/write.js';
import { createConnectionMap } from './map.js';
import type { ConnectionMap, ConnectionMapDefinition } from './map.js';

const SECTION = 'connectionMap';

/**
 * Opens a map that {@link encryptConnectionMap} wrote, or plain JSON. With `certificates`, it must be signed.
 *
 * @example
 * const map = await openConnectionMap('connections.config', { providers: [rsaProvider({ privateKey })] });
 * const orders = map.forHost().connection('Orders');
 */
export async function openConnectionMap(path: string, options: ReadConfigOptions = {}): Promise<ConnectionMap> {
  return readConnectionMap(readLimited(path, CONFIG_LIMIT), { folder: dirname(path), ...options });
}

/** Like {@link openConnectionMap}, for a file's content. */
export async function readConnectionMap(content: Content, options: ReadConfigOptions = {}): Promise<ConnectionMap> {
  return createConnectionMap(parse(await decryptConnectionMap(content, options)));
}

/** Checks a map, given as JSON or as an object, and gives the text of the file to ship. */
export async function encryptConnectionMap(
  map: Content | ConnectionMapDefinition,
  provider: SectionProvider,
): Promise<string> {
  const isJson = typeof map === 'string' || map instanceof Uint8Array;
  if (isJson && isXml(map))
    throw new KeysealError('bad-json', 'The connection map is XML, so it may be encrypted already. Give its JSON.');
  const definition = isJson ? parse(map) : map;
  createConnectionMap(definition);
  // Valid in JSON, but not in XML.
  const json = JSON.stringify(definition, null, 2).replace(
    /[\uFFFE\uFFFF]/g,
    (one) => `\\u${one.charCodeAt(0).toString(16)}`,
  );
  const lines = [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<configuration>',
    '  <configSections>',
    `    <section name="${SECTION}" type="System.Configuration.IgnoreSectionHandler" />`,
    '  </configSections>',
    `  <${SECTION}>${escapeText(json)}</${SECTION}>`,
    '</configuration>\n',
  ];
  return (await protectConfig(lines.join('\n'), SECTION, provider)).content;
}

/** The map's JSON, passwords included, to edit and encrypt again. */
export async function decryptConnectionMap(content: Content, options: ReadConfigOptions = {}): Promise<string> {
  if (isXml(content)) return readConfig(content, { mustCover: [SECTION], ...options }).get(SECTION);
  if (!options.certificates) return decodeText(content);
  throw new KeysealError(
    'unsigned',
    'The connection map is plain JSON, which has no signature. Encrypt it, then sign it.',
  );
}

function isXml(content: Content): boolean {
  if (content.length > CONFIG_LIMIT)
    throw new KeysealError('too-large', 'The connection map is larger than 4 MB. Split it.');
  const xml = /^\s*</.test(decodeText(content));
  if (!xml) refuseUnclearEncoding(content);
  return xml;
}

function parse(json: Content): ConnectionMapDefinition {
  return parseJsonFile(json, 'connection map') as ConnectionMapDefinition;
}
