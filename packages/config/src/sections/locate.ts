import { KeysealError, quote } from '@keyseal/core';
import type { Element } from '@xmldom/xmldom';
import { attributeOf, childrenOf, nameOf } from '../document/xml.js';
import { isGroup } from './groups.js';

export const PROVIDER_ATTRIBUTE = 'configProtectionProvider';
/** The elements that make up a list of named values. */
export const LIST_ELEMENTS = ['add', 'remove', 'clear', 'setting'];
/** What tells .NET how to read the sections. */
export const FRAME_SECTIONS = ['configSections', 'configProtectedData', 'configBuilders'];
export const SCOPE_ELEMENT = 'SignatureScope';
export const SIGNATURE_SECTIONS = ['Signature', SCOPE_ELEMENT];

export function providerOf(element: Element): string | undefined {
  return attributeOf(element, PROVIDER_ATTRIBUTE) || undefined;
}

/** Whether an element's content is elsewhere: encrypted, or in another file. */
export function isIndirect(element: Element): boolean {
  return Boolean(providerOf(element) ?? attributeOf(element, 'configSource'));
}

/** Follows a path by element names as far as it leads, and stops at content that is encrypted or in another file. */
export function descend(from: Element, steps: readonly string[]): { element: Element; rest: string[] } {
  let level = [from];
  let depth = 0;
  for (const step of steps) {
    if (level.some(isIndirect) || LIST_ELEMENTS.includes(step)) break;
    const next = level.flatMap(ownChildren).filter((child) => nameOf(child) === step);
    if (next.length === 0) break;
    level = next;
    depth += 1;
  }
  if (level.length === 1) return { element: level[0] as Element, rest: steps.slice(depth) };
  const path = quote(steps.slice(0, depth).join('/'));
  throw new KeysealError('duplicate-section', `${path} is in the file more than once. Keep only one.`);
}

/** The steps from a file's root to a value. A `configSource` or `file=` file has the section itself as its root. */
export function stepsFrom(root: Element, path: string): string[] {
  const steps = path.split('/');
  if (nameOf(root) === 'configuration' || childrenOf(root, steps[0]).length > 0) return steps;
  const at = steps.indexOf(nameOf(root));
  const isSection = at === 0 || (at > 0 && isGroup(root, steps.slice(0, at).join('/')));
  return isSection ? steps.slice(at + 1) : steps;
}

/** The section at a path, or the protected or external one that holds it. Throws `no-section`. */
export function findSection(root: Element, section: string): { element: Element; rest: string[] } {
  const found = descend(root, section.split('/'));
  if (found.rest.length === 0 || isIndirect(found.element)) return found;
  throw noSection(root, section);
}

export function noSection(root: Element, section: string): KeysealError {
  if (stepsFrom(root, section).length === 0) {
    const advice = 'Give the configuration that refers to this file.';
    return new KeysealError('no-section', `This file is only the section ${nameOf(root)}. ${advice}`);
  }
  const known = [...listSections(root).keys()].slice(0, 12).join(', ') || 'none';
  return new KeysealError('no-section', `There is no section ${quote(section)}. The file has: ${known}.`);
}

/** The sections by path, with those of a group listed one by one. */
export function listSections(root: Element): Map<string, Element> {
  const found = new Map<string, Element>();
  const visit = (parent: Element, prefix: string): void => {
    for (const child of ownChildren(parent)) {
      const path = prefix + nameOf(child);
      if ([...FRAME_SECTIONS, ...SIGNATURE_SECTIONS, 'location'].includes(path)) continue;
      if (!isIndirect(child) && isGroup(root, path)) visit(child, `${path}/`);
      else found.set(path, child);
    }
  };
  visit(root, '');
  return found;
}

/** The paths of the sections in a group; for any other path, that path. */
export function sectionsAt(root: Element, path: string): string[] {
  const inside = [...listSections(root).keys()].filter((name) => name.startsWith(`${path}/`));
  return inside.length > 0 ? inside : [path];
}

/** A `<location>` for the app's own folder is only a wrapper; one for another path does not concern the app. */
function ownChildren(parent: Element): Element[] {
  const isRoot = parent.parentNode === parent.ownerDocument;
  const isWrapper = (child: Element): boolean =>
    isRoot && nameOf(child) === 'location' && /^\.?$/.test(attributeOf(child, 'path') ?? '');
  return childrenOf(parent).flatMap((child) => (isWrapper(child) ? childrenOf(child) : [child]));
}
