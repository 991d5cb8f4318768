import type { Document, Element } from '@xmldom/xmldom';
import libraries from '../../libraries.cjs';

/**
 * wmic's output, once it is known to have the shape that node-wmi expects. On any other, node-wmi throws from
 * a timer, where nothing can catch it.
 */
export function checkedWmicXml(output: string): string {
  const { DOMParser, XMLSerializer, onWarningStopParsing } = libraries.xmldom();
  let document: Document;
  try {
    const parser = new DOMParser({ onError: onWarningStopParsing, normalizeLineEndings: (text) => text });
    document = parser.parseFromString(output.trim(), 'text/xml');
  } catch {
    throw new Error('wmic did not answer in XML');
  }
  const root = document.documentElement;
  const all = (name: string): Element[] => Array.from(document.getElementsByTagName(name));
  const understood =
    root?.tagName === 'COMMAND' &&
    all('RESULTS').some((results) => results.parentNode === root) &&
    [...all('PROPERTY'), ...all('PROPERTY.ARRAY')].every((property) => property.hasAttribute('NAME'));
  if (!understood || all('ERROR').length > 0) throw new Error('wmic gave an error or an unexpected answer');

  for (const reference of all('PROPERTY.REFERENCE')) flatten(document, reference);
  return new XMLSerializer().serializeToString(root);
}

// node-wmi skips references; as plain text they still hold the key that they point to.
function flatten(document: Document, reference: Element): void {
  const property = document.createElement('PROPERTY');
  property.setAttribute('NAME', reference.getAttribute('NAME') ?? '');
  const text = (reference.textContent ?? '').replace(/\s+/g, ' ');
  property.appendChild(document.createElement('VALUE')).appendChild(document.createTextNode(text));
  reference.parentNode?.replaceChild(property, reference);
}
