import { isDateTime, KeysealError } from '@keyseal/core';
import { createHash } from 'node:crypto';
import type { FieldDefinitions } from '../fields/types.js';
import { LICENSE_ROOT } from '../intake/identify.js';
import { EXCLUSIVE_C14N } from '../signature/algorithms.js';
import { attributeValue, childElements, isNamed, misshapen, textOf } from '../xml/elements.js';
import type { XmlElement, XmlTree } from '../xml/nodes.js';
import { parseXml } from '../xml/parse.js';
import { parsePlainXml } from '../xml/plain.js';
import { EXTENSION, XSI } from './format.js';
import { readExtension } from './read-extension.js';
import { isNil, readFields } from './read-fields.js';
import type { License } from './types.js';

/** A license before a product has given its fields their types. */
export interface UntypedLicense {
  head: Omit<License, 'fields'>;
  fieldElements: ReadonlyMap<string, XmlElement>;
}

export function parseLicenseXml(xml: string): XmlTree {
  const parsed = (xml.includes(EXCLUSIVE_C14N) ? undefined : parsePlainXml(xml)) ?? parseXml(xml);
  const name = parsed.root.nodeName;
  if (!isNamed(parsed.root, null, LICENSE_ROOT)) throw misshapen(`its root is ${name}`);
  // Before the signature is checked, so that a doubled field is called what it is.
  childrenByName(parsed.root);
  return parsed;
}

/** Reads a root from which the signature has been removed; `canonical` is its canonical form. */
export function readUntyped(root: XmlElement, canonical: string): UntypedLicense {
  const elements = childrenByName(root);
  const take = (name: string): XmlElement | undefined => {
    const element = elements.get(name);
    elements.delete(name);
    return element;
  };
  const [uid = '', type, createdAt = ''] = ['UID', 'Type', 'CreateDateTime']
    .map(take)
    .map((element) => (element && !isNil(element) ? textOf(element).trim() : undefined));
  const extensionElement = take(EXTENSION.name);
  const {
    id,
    appName,
    terms = {},
    machine,
    secrets,
  } = extensionElement ? readExtension(extensionElement) : NO_EXTENSION;
  if (type !== 'Single' && type !== 'Volume') throw misshapen('its Type is neither Single nor Volume');
  if (!isDateTime(createdAt)) throw misshapen('its CreateDateTime is not a time');

  const head: UntypedLicense['head'] = {
    // From the content alone, since the same license can be written, and even signed, in more than one way.
    id: id ?? `q-${createHash('sha256').update(canonical).digest('hex').slice(0, 32)}`,
    type,
    uid: type === 'Single' ? uid.toUpperCase() : '',
    createdAt,
    licenseClass: attributeValue(root, 'type', XSI) ?? '',
    terms,
  };
  if (appName !== undefined) head.appName = appName;
  if (appName !== undefined && machine) head.request = { appName, uid: head.uid, ...machine };
  if (secrets) head.secrets = secrets;
  return { head, fieldElements: elements };
}

/** Throws `wrong-product` for a license of another class, or one that names another app. */
export function typeLicense<Fields extends FieldDefinitions>(
  { head, fieldElements }: UntypedLicense,
  product: { appName: string; licenseClass: string; fields: Fields },
): License<Fields> {
  if (head.licenseClass !== product.licenseClass || (head.appName ?? product.appName) !== product.appName) {
    throw new KeysealError(
      'wrong-product',
      `The license is for ${head.appName ?? head.licenseClass}, not ${product.appName}.`,
    );
  }
  return { ...head, fields: readFields(product.fields, fieldElements) };
}

const NO_EXTENSION: Partial<ReturnType<typeof readExtension>> = {};

function childrenByName(root: XmlElement): Map<string, XmlElement> {
  const elements = new Map<string, XmlElement>();
  for (const child of childElements(root)) {
    const name = child.localName ?? '';
    if (elements.has(name)) throw misshapen(`${name} is given twice`);
    elements.set(name, child);
  }
  return elements;
}
