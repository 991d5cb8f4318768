import { KeysealError, quote } from '@keyseal/core';
import { addChild, replaceElement } from '../document/edit.js';
import { followSource, overrideFileOf, readExternal } from '../document/external.js';
import type { Place } from '../document/external.js';
import type { Folder } from '../document/folder.js';
import { nameOf, parseSource, sourceOf } from '../document/xml.js';
import type { SourceXml } from '../document/xml.js';
import type { SectionProvider } from '../providers/types.js';
import { occurrences } from '../signature/scope.js';
import {
  descend,
  findSection,
  FRAME_SECTIONS,
  isGroup,
  isIndirect,
  noSection,
  providerOf,
  SIGNATURE_SECTIONS,
} from './locate.js';
import { conceal, reveal, samePlaceIn } from './reveal.js';
import { BUILT_IN_LISTS, findSlot, newEntry, readSlot, writeValue } from './values.js';

export type Providers = readonly SectionProvider[] | undefined;

/** The new source of one element. `place` is where it really is; `anchor` is where the main file has it. */
export interface Change {
  path: string;
  anchor: Place;
  place: Place;
  replacement?: string | undefined;
  warnings?: string[];
}

export type Plan = (xml: SourceXml, folder: Folder) => Promise<Change>;

/** .NET reads these before it can decrypt anything. */
const NEVER_PROTECTED = [...FRAME_SECTIONS, ...SIGNATURE_SECTIONS, 'runtime', 'startup', 'mscorlib', 'location'];

export function planProtect(path: string, provider: SectionProvider): Plan {
  return async (xml, folder) => {
    if (NEVER_PROTECTED.includes(path.split('/')[0] ?? '')) {
      throw new KeysealError(
        'bad-section',
        `${quote(path)} must stay readable for the file to load. Choose another section.`,
      );
    }
    const { anchor, place, rest } = locate(xml, folder, path);
    const current = providerOf(place.element);
    if (current !== undefined) {
      const other = `${path} stays protected by ${quote(current)}. To change that, unprotect it first.`;
      return { path, anchor, place, warnings: current === provider.name ? [] : [other] };
    }
    if (rest.length > 0 || isGroup(xml.root, path)) {
      const advice = rest.length > 0 ? `Protect ${nameOf(place.element)}` : `Name one, as in ${path}/NAME`;
      throw new KeysealError('bad-section', `${quote(path)} is not a single section. ${advice}.`);
    }
    return {
      path,
      anchor,
      place,
      replacement: await conceal(place, provider),
      warnings: leftReadable(xml, place, path),
    };
  };
}

export function planUnprotect(path: string, providers: Providers): Plan {
  return async (xml, folder) => {
    const { anchor, place, rest } = locate(xml, folder, path);
    const plain = await reveal(place, providers);
    if (descend(plain.element, rest).rest.length > 0) throw noSection(xml.root, path);
    return { path, anchor, place, replacement: sourceOf(plain.xml, plain.element) };
  };
}

export function planSet(path: string, value: string, providers: Providers): Plan {
  return async (xml, folder) => {
    if (/[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.test(path + value)) {
      throw new KeysealError('bad-value', 'XML cannot hold control characters. Store the value as Base64.');
    }
    const { element, rest } = descend(xml.root, path.split('/'));
    const anchor = { xml, element };
    const place = followSource(anchor, folder);
    const plain = await reveal(place, providers);
    const text = element === xml.root ? setAtRoot(plain, rest, value) : setInside(plain, rest, value, folder);
    if (text === plain.xml.text) return { path, anchor, place };
    const edited = { ...plain, ...samePlaceIn(text, plain) };
    const replacement = plain.was ? await conceal(edited, plain.was.provider) : sourceOf(edited.xml, edited.element);
    return { path, anchor, place, replacement };
  };
}

/** The text of the file that holds the change; with `inline`, of the main file, which then takes the section in. */
export function applyChange({ anchor, place, replacement }: Change, inline: boolean): string {
  const { xml, element } = inline ? anchor : place;
  const text = replaceElement(xml, element, replacement ?? sourceOf(place.xml, place.element));
  // The result must stay within the parser's limits, or the file would not open again.
  return parseSource(text).text;
}

function leftReadable(xml: SourceXml, place: Place, path: string): string[] {
  const override = nameOf(place.element) === 'appSettings' && place.element.getAttribute('file');
  return [
    ...(override ? [`The values in ${quote(override)} stay readable.`] : []),
    ...(occurrences(xml.root, path).length > 1 ? [`${path} is also in a <location>, where it stays as it is.`] : []),
  ];
}

function locate(xml: SourceXml, folder: Folder, path: string): { anchor: Place; place: Place; rest: string[] } {
  const { element, rest } = findSection(xml.root, path);
  return { anchor: { xml, element }, place: followSource({ xml, element }, folder), rest };
}

function setAtRoot({ xml, element }: Place, steps: string[], value: string): string {
  const [section = '', ...name] = steps;
  if (nameOf(element) !== 'configuration') return writeValue(xml, element, steps, value);
  if (!BUILT_IN_LISTS.includes(section) || name.join('') === '') throw noSection(element, section);
  const entry = newEntry(section, name.join('/'), value).map((line) => `\t${line}`);
  return addChild(xml, element, [`<${section}>`, ...entry, `</${section}>`]);
}

function setInside(plain: Place, steps: string[], value: string, folder: Folder): string {
  const { element, rest } = descend(plain.element, steps);
  if (isIndirect(element)) {
    throw new KeysealError('bad-section', `${nameOf(element)} lies in a protected section. Unprotect that first.`);
  }
  const text = writeValue(plain.xml, element, rest, value);
  const file = overrideFileOf(plain);
  const override = file === undefined ? undefined : readExternal(folder, file)?.root;
  if (!override) return text;
  const effective = findSlot(samePlaceIn(text, plain).element, steps, override);
  if (effective && readSlot(effective) === value) return text;
  throw new KeysealError('overridden', `${quote(file)} overrides ${quote(steps.join('/'))}. Change it there.`);
}
