import { KeysealError, quote } from '@keyseal/core';
import type { Element } from '@xmldom/xmldom';
import { addChild, replaceElement } from '../document/edit.js';
import { followSource, overrideFileOf, readExternal } from '../document/external.js';
import type { Place } from '../document/external.js';
import type { Folder } from '../document/folder.js';
import { nameOf, parseSource, sourceOf } from '../document/xml.js';
import type { SourceXml } from '../document/xml.js';
import type { SectionProvider } from '../providers/types.js';
import { occurrences } from '../signature/scope.js';
import { IIS_GROUPS, isGroup, sectionAround } from './groups.js';
import {
  descend,
  findSection,
  FRAME_SECTIONS,
  isIndirect,
  noSection,
  providerOf,
  sectionsAt,
  SIGNATURE_SECTIONS,
  stepsFrom,
} from './locate.js';
import { conceal, reveal, samePlaceIn } from './reveal.js';
import {
  BUILT_IN_LISTS,
  connectionAttribute,
  findSlot,
  newEntry,
  noConnection,
  readSlot,
  writeValue,
} from './values.js';

export type Providers = readonly SectionProvider[] | undefined;

/** The new source of one element. `place` is where it really is; `anchor` is where the main file has it. */
export interface Change {
  path: string;
  anchor: Place;
  place: Place;
  replacement?: string | undefined;
  warnings?: string[];
}

/** One change for each section that an edit concerns. A step sees the file as the steps before it left it. */
export type Plan = (root: Element) => Step[];
type Step = (xml: SourceXml, folder: Folder) => Promise<Change>;

/** .NET reads these before it can decrypt anything. */
const NEVER_PROTECTED = [
  ...[...FRAME_SECTIONS, ...SIGNATURE_SECTIONS, 'location', 'runtime', 'startup', 'mscorlib', 'windows'],
  ...['assemblyBinding', 'satelliteassemblies', 'system.runtime.remoting', 'system.web/processModel'],
];

/** For a group, this protects each section in it. */
export function planProtect(path: string, provider: SectionProvider): Plan {
  return (root) => {
    const sections = sectionsAt(root, path);
    if (sections.every(mustStayReadable)) {
      const reader = IIS_GROUPS.includes(path.split('/')[0] ?? '') ? 'IIS to load the file' : 'the file to load';
      throw new KeysealError('bad-section', `${quote(path)} must stay readable for ${reader}. Choose another section.`);
    }
    return sections.map((section) => (xml, folder) => protect(xml, folder, section, provider));
  };
}

export function planUnprotect(path: string, providers: Providers): Plan {
  return (root) =>
    sectionsAt(root, path).map((section) => async (xml, folder) => {
      const { anchor, place, rest } = locate(xml, folder, section);
      const plain = await reveal(place, providers, xml.root);
      if (descend(plain.element, rest).rest.length > 0) throw noSection(xml.root, section);
      return { path: section, anchor, place, replacement: sourceOf(plain.xml, plain.element) };
    });
}

export function planSet(path: string, value: string, providers: Providers): Plan {
  const step: Step = async (xml, folder) => {
    if (/[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.test(path + value)) {
      throw new KeysealError('bad-value', 'XML cannot hold control characters. Store the value as Base64.');
    }
    const { element, rest } = descend(xml.root, stepsFrom(xml.root, path));
    const reached = pathBefore(path, rest);
    if (!isIndirect(element) && isGroup(xml.root, reached) && !findSlot(element, rest)?.attribute) {
      // .NET allows nothing but sections in a group.
      const advice = `Write the path as ${reached}/SECTION/NAME, with a section that the file has.`;
      throw new KeysealError('no-section', `${quote(reached)} is a group of sections, and holds no values. ${advice}`);
    }
    const anchor = { xml, element };
    const place = followSource(anchor, folder);
    const plain = await reveal(place, providers, xml.root);
    const isTop = element === xml.root && nameOf(element) === 'configuration';
    const text = isTop ? setAtRoot(plain, rest, value) : setInside(plain, rest, value, folder);
    const warnings = plain.was ? protectedWhole(xml.root, reached) : [];
    if (text === plain.xml.text) return { path, anchor, place, warnings };
    const edited = { ...plain, ...samePlaceIn(text, plain) };
    const replacement = plain.was
      ? await conceal(edited, plain.was.provider, xml.root)
      : sourceOf(edited.xml, edited.element);
    return { path, anchor, place, replacement, warnings };
  };
  return () => [step];
}

/** The file that holds the change; with `inline`, the main file, which then takes the section in. */
export function applyChange({ anchor, place, replacement }: Change, inline: boolean): SourceXml {
  const { xml, element } = inline ? anchor : place;
  const text = replaceElement(xml, element, replacement ?? sourceOf(place.xml, place.element));
  // The result must stay within the parser's limits, or the file would not open again.
  return parseSource(text);
}

async function protect(xml: SourceXml, folder: Folder, path: string, provider: SectionProvider): Promise<Change> {
  const { anchor, place, rest } = locate(xml, folder, path);
  const unchanged = (warnings: string[]): Change => ({ path, anchor, place, warnings });
  const current = providerOf(place.element);
  if (current !== undefined) {
    const other = `${path} stays protected by ${quote(current)}. To change that, unprotect it first.`;
    return unchanged([
      ...(current === provider.name ? [] : [other]),
      ...protectedWhole(xml.root, pathBefore(path, rest)),
    ]);
  }
  if (mustStayReadable(path)) return unchanged([`${path} stays readable, or the file would not load.`]);
  const section = rest.length > 0 ? pathBefore(path, rest) : sectionAround(xml.root, path);
  if (section !== undefined) {
    throw new KeysealError('bad-section', `${quote(path)} is only part of a section. Protect ${section}.`);
  }
  if (isGroup(xml.root, path)) {
    throw new KeysealError('bad-section', `The group ${quote(path)} has no section in this file. Choose another.`);
  }
  return {
    path,
    anchor,
    place,
    replacement: await conceal(place, provider, xml.root),
    warnings: leftReadable(xml, place, path),
  };
}

function mustStayReadable(path: string): boolean {
  return [...NEVER_PROTECTED, ...IIS_GROUPS].some((name) => `${path}/`.startsWith(`${name}/`));
}

/** Such a group still opens here, so that it can be mended. */
function protectedWhole(root: Element, path: string): string[] {
  const warning = `The group ${path} is encrypted as a whole, which .NET cannot load. Unprotect it, and protect it again.`;
  return isGroup(root, path) ? [warning] : [];
}

function pathBefore(path: string, rest: readonly string[]): string {
  const steps = path.split('/');
  return steps.slice(0, steps.length - rest.length).join('/');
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
  if (!BUILT_IN_LISTS.includes(section) || name.join('') === '') throw noSection(element, section);
  if (section === 'connectionStrings' && connectionAttribute(name)) throw noConnection(name);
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
