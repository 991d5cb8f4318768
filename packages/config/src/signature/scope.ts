import { KeysealError } from '@keyseal/core';
import { canonicalize, escapeAttribute } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { createHash } from 'node:crypto';
import { configSourceOf, overrideFileOf, readExternal } from '../document/external.js';
import type { Folder } from '../document/folder.js';
import { attributeOf, childrenOf, nameOf, withDescendants } from '../document/xml.js';
import type { SourceXml } from '../document/xml.js';
import { SCOPE_ELEMENT } from '../sections/locate.js';

const VERSION = '1';
export const ABSENT = 'absent';

/** What a signature covers beyond, or instead of, the file's own text: names with their digests. */
export interface Scope {
  /** Empty when the whole file is signed. */
  sections: Map<string, string>;
  files: Map<string, string>;
}

export function formatScope({ sections, files }: Scope): string[] {
  const lines = (tag: string, digests: Map<string, string>): string[] =>
    [...digests].map(([name, digest]) => `\t<${tag} name="${escapeAttribute(name)}" sha256="${digest}" />`);
  return [
    `<${SCOPE_ELEMENT} version="${VERSION}">`,
    ...lines('Section', sections),
    ...lines('File', files),
    `</${SCOPE_ELEMENT}>`,
  ];
}

export function readScope(element: Element | undefined): Scope {
  const digests = (tag: string): Map<string, string> =>
    new Map(
      (element ? childrenOf(element, tag) : []).map((item) => [
        attributeOf(item, 'name') ?? '',
        attributeOf(item, 'sha256') ?? '',
      ]),
    );
  return { sections: digests('Section'), files: digests('File') };
}

export function checkScopeVersion(element: Element): void {
  const known = childrenOf(element).every((child) => ['Section', 'File'].includes(nameOf(child)));
  if (known && attributeOf(element, 'version') === VERSION) return;
  throw new KeysealError('newer-format', 'A newer version signed it.');
}

/** With chosen sections, the signature is made over this document, which holds only the scope. */
export function scopeDocument(...children: string[]): string {
  return `<configuration>${children.join('')}</configuration>`;
}

/** Every element that defines a section: duplicates, and those in any `<location>`, too. */
export function occurrences(root: Element, section: string): Element[] {
  const withLocations = (parent: Element): Element[] => [
    parent,
    ...childrenOf(parent, 'location').flatMap(withLocations),
  ];
  return section
    .split('/')
    .reduce((level, step) => level.flatMap((parent) => childrenOf(parent, step)), withLocations(root));
}

/** The digest of the document cut down to a section's occurrences and the tags around them. */
export function sectionDigest(root: Element, section: string): string {
  const kept = new Set(occurrences(root, section));
  const prune = (element: Element): Element | undefined => {
    if (kept.has(element)) return element.cloneNode(true) as Element;
    const children = childrenOf(element).flatMap((child) => prune(child) ?? []);
    if (children.length === 0 && element !== root) return undefined;
    const copy = element.cloneNode(false) as Element;
    for (const child of children) copy.appendChild(child);
    return copy;
  };
  return sha256(canonicalize(prune(root) as Element));
}

/** The `configSource` and `file=` files that the elements refer to, directly or through each other. */
export function externalFiles(xml: SourceXml, elements: Element[], folder: Folder): string[] {
  const found = new Set<string>();
  const visit = (source: SourceXml, top: Element, file?: string): void => {
    for (const element of withDescendants(top)) {
      for (const next of [configSourceOf(element), overrideFileOf({ xml: source, element, file })]) {
        if (next === undefined || found.has(next)) continue;
        found.add(next);
        const external = readExternal(folder, next);
        if (external) visit(external, external.root, next);
      }
    }
  };
  for (const element of elements) visit(xml, element);
  return [...found];
}

export function fileDigest(folder: Folder, file: string): string {
  const xml = readExternal(folder, file);
  return xml ? sha256(canonicalize(xml.document)) : ABSENT;
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('base64');
}
