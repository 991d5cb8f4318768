import { messageOf } from '@keyseal/core';
import libraries from '../libraries.cjs';
import { isElement, misshapen, namespaceDeclarations } from '../xml/elements.js';
import { LightElement } from '../xml/light-tree.js';
import type { XmlElement, XmlNode } from '../xml/nodes.js';
import { atOnce, oneStep } from '../xml/steps.js';
import type { Steps } from '../xml/steps.js';
import type { Canonicalization } from './algorithms.js';
import { lightCanonicalSteps } from './light-canonical.js';

interface Namespace {
  prefix: string;
  namespaceURI: string;
}

/** xml-crypto orders prefixes by locale; the standard orders them by code point. */
function byPrefix(left: Namespace, right: Namespace): number {
  return Number(left.prefix > right.prefix) - Number(left.prefix < right.prefix);
}

/** The canonical form of a document, or of an element in its place. Comments are left out. */
export function canonicalize(node: XmlNode, method: Canonicalization = 'inclusive'): string {
  return atOnce(canonicalSteps(node, method));
}

export function canonicalSteps(node: XmlNode, method: Canonicalization): Steps<string> {
  return node instanceof LightElement
    ? lightCanonicalSteps(node, method)
    : oneStep(() => canonicalizeDom(node, method));
}

function canonicalizeDom(node: XmlNode, method: Canonicalization): string {
  const ancestorNamespaces = method === 'inclusive' && isElement(node) ? inheritedNamespaces(node) : [];
  const canonicalizer =
    method === 'inclusive'
      ? new (libraries.inclusive().C14nCanonicalization)()
      : new (libraries.exclusive().ExclusiveCanonicalization)();
  canonicalizer.nsCompare = byPrefix;
  try {
    return canonicalizer.process(node as never, { ancestorNamespaces });
  } catch (error) {
    throw misshapen(messageOf(error));
  }
}

function inheritedNamespaces(element: XmlElement): Namespace[] {
  const nearest = new Map<string, string>();
  for (let parent = element.parentNode; parent && isElement(parent); parent = parent.parentNode) {
    for (const { name, value } of namespaceDeclarations(parent)) {
      const prefix = name.slice('xmlns:'.length);
      if (!nearest.has(prefix)) nearest.set(prefix, value);
    }
  }
  // The canonicalizer writes the default namespace of an unprefixed element by itself.
  if (!element.prefix || nearest.get('') === '') nearest.delete('');
  return [...nearest].map(([prefix, namespaceURI]) => ({ prefix, namespaceURI }));
}
