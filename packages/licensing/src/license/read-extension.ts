import { isCalendarDate, KeysealError } from '@keyseal/core';
import { FINGERPRINT_READINGS } from '../machine/fingerprint.js';
import type { ActivationRequest } from '../machine/types.js';
import { childElements, misshapen, plainAttributes, textOf } from '../xml/elements.js';
import type { XmlElement } from '../xml/nodes.js';
import { EXTENSION, TERM_ELEMENTS } from './format.js';
import type { CarriedSecret, Terms } from './types.js';

export interface Extension {
  id: string;
  appName: string;
  terms: Terms;
  machine?: Pick<ActivationRequest, 'fingerprint' | 'deviceKey'>;
  secrets?: Record<string, CarriedSecret>;
}

const TERM_OF = new Map<string, keyof Terms>(
  Object.entries(TERM_ELEMENTS).map(([term, name]) => [name, term as keyof Terms]),
);
const ATTRIBUTES_OF = new Map<string, readonly string[]>([
  ...['Id', 'Product', ...TERM_OF.keys()].map((name): [string, string[]] => [name, []]),
  ['Fingerprint', FINGERPRINT_READINGS],
  ['DeviceKey', ['signing', 'sealing']],
  ['Secret', ['feature', 'sealed']],
]);

/** Anything unknown in here could be a restriction, so it is `newer-format` and never passed over. */
export function readExtension(extension: XmlElement): Extension {
  const { version } = attributesOf(extension, ['version']);
  if (version !== EXTENSION.version || extension.namespaceURI !== EXTENSION.namespace) throw newerFormat();

  const single = new Map<string, XmlElement>();
  const secrets: Array<[string, CarriedSecret]> = [];
  for (const child of childElements(extension)) {
    const name = child.localName ?? '';
    const known = child.namespaceURI === EXTENSION.namespace ? ATTRIBUTES_OF.get(name) : undefined;
    if (!known) throw newerFormat();
    const { feature = '', sealed } = attributesOf(child, known);
    if (name === 'Secret') secrets.push([feature, { sealed: sealed === 'true', content: textOf(child) }]);
    else if (single.has(name)) throw misshapen(`${name} is given twice`);
    else single.set(name, child);
  }

  const [id, product] = [single.get('Id'), single.get('Product')];
  if (!id || !product) throw misshapen('the license id or the product is missing');
  return {
    id: textOf(id),
    appName: textOf(product),
    terms: readTerms(single),
    machine: readMachine(single.get('Fingerprint'), single.get('DeviceKey')),
    secrets: secrets.length > 0 ? Object.fromEntries(secrets) : undefined,
  };
}

function readTerms(elements: ReadonlyMap<string, XmlElement>): Terms {
  const terms: Terms = {};
  for (const [name, term] of TERM_OF) {
    const element = elements.get(name);
    if (!element) continue;
    const text = textOf(element);
    if (term === 'customer' || term === 'email' || term === 'versions') terms[term] = text;
    else if (term === 'trial') terms.trial = text === 'true';
    else if (term === 'graceDays' && /^\d{1,5}$/.test(text)) terms.graceDays = Number(text);
    else if (term !== 'graceDays' && isCalendarDate(text)) terms[term] = text;
    else throw misshapen(`${name} has an impossible value`);
  }
  return terms;
}

function readMachine(fingerprint: XmlElement | undefined, deviceKey: XmlElement | undefined): Extension['machine'] {
  if (!fingerprint && !deviceKey) return undefined;
  const { signing, sealing } = deviceKey ? attributesOf(deviceKey, ['signing', 'sealing']) : {};
  if (!fingerprint || !signing || !sealing) throw misshapen('the fingerprint or the device key is missing');
  return { fingerprint: attributesOf(fingerprint, FINGERPRINT_READINGS), deviceKey: { signing, sealing } };
}

function attributesOf(element: XmlElement, known: readonly string[]): Partial<Record<string, string>> {
  const attributes = plainAttributes(element);
  if (!attributes.every(({ name }) => known.includes(name))) throw newerFormat();
  return Object.fromEntries(attributes.map(({ name, value }) => [name, value]));
}

function newerFormat(): KeysealError {
  return new KeysealError('newer-format', 'A newer Keyseal wrote this license. Update Keyseal to read it.');
}
