import { isDateTime, isKeysealError, KeysealError, quote } from '@keyseal/core';
import { createHash } from 'node:crypto';
import type { FieldDefinitions } from '../fields/types.js';
import { LICENSE_ROOT } from '../intake/identify.js';
import { attributeValue, hasChildElements, isNamed, misshapen, textOf } from '../xml/elements.js';
import type { XmlElement, XmlTree } from '../xml/nodes.js';
import { readXmlSteps } from '../xml/read.js';
import { atOnce } from '../xml/steps.js';
import type { Steps } from '../xml/steps.js';
import { termsOfFields } from './field-terms.js';
import { EXTENSION, XSI } from './format.js';
import { Misfit } from './misfit.js';
import { childrenByName, isNil, onlyOne } from './parts.js';
import type { Children } from './parts.js';
import { readExtension } from './read-extension.js';
import type { Extension } from './read-extension.js';
import { readFields } from './read-fields.js';
import type { License } from './types.js';

const REISSUE = 'Issue a new license.';

/** A license before a product has given its fields their types. */
export interface UntypedLicense {
  head: Omit<License, 'fields'>;
  /** The vendor's code never set its `Type`, so that of `head` is a guess. */
  typeIsUnknown: boolean;
  root: XmlElement;
  children: Children;
}

export function parseLicenseXml(xml: string): XmlTree {
  return atOnce(parseLicenseSteps(xml));
}

export function* parseLicenseSteps(xml: string): Steps<XmlTree> {
  const parsed = yield* readXmlSteps(xml);
  const name = parsed.root.nodeName;
  if (!isNamed(parsed.root, null, LICENSE_ROOT)) throw misshapen(`its root is ${name}`);
  return parsed;
}

/** Whether a value that can stand only once stands twice, which in a text that was tampered with is no mere edit. */
export function hasDoubledField(root: XmlElement, fields: FieldDefinitions): boolean {
  return [...childrenByName(root)].some(([name, { length }]) => length > 1 && fields[name]?.type !== 'list');
}

/** Reads a root from which the signature has been removed; `canonical` is its canonical form. */
export function readUntyped(root: XmlElement, canonical: string): UntypedLicense {
  const children = childrenByName(root);
  const [uid = '', given = 'Unknown', createdAt = ''] = ['UID', 'Type', 'CreateDateTime'].map((name) => {
    const element = onlyOne(name, children.get(name), REISSUE);
    if (element && hasChildElements(element)) throw new Misfit(name, 'holds more than text', REISSUE);
    return element && !isNil(element) ? textOf(element).trim() : undefined;
  });
  const { id, appName, terms = {}, machine, secrets } = extensionOf(children);
  const typeIsUnknown = given === 'Unknown';
  const type = typeIsUnknown ? (uid ? 'Single' : 'Volume') : given;
  if (type !== 'Single' && type !== 'Volume') {
    throw new Misfit('Type', `is ${quote(type)}, and Keyseal knows Single and Volume`, REISSUE);
  }
  if (!isDateTime(createdAt)) throw new Misfit('CreateDateTime', 'is not a time', REISSUE);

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
  return { head, typeIsUnknown, root, children };
}

/** Throws `wrong-product` for a license of another class, or one that names another app. */
export function typeLicense<Fields extends FieldDefinitions>(
  untyped: UntypedLicense,
  product: { appName: string; licenseClass: string; fields: Fields; acceptUnknownType?: boolean },
): License<Fields> {
  const { head, typeIsUnknown } = untyped;
  if (head.licenseClass !== product.licenseClass || (head.appName ?? product.appName) !== product.appName) {
    throw new KeysealError(
      'wrong-product',
      `The license is for ${head.appName ?? head.licenseClass}, not ${product.appName}.`,
    );
  }
  if (typeIsUnknown && !product.acceptUnknownType) {
    throw new Misfit('Type', 'is Unknown', 'If your app accepts such licenses, set acceptUnknownType in the product.');
  }
  const fields = readFields(product.fields, untyped);
  return { ...head, fields, terms: { ...termsOfFields(product.fields, fields), ...head.terms } };
}

function extensionOf(children: Children): Partial<Extension> {
  const element = onlyOne(EXTENSION.name, children.get(EXTENSION.name), REISSUE);
  try {
    return element ? readExtension(element) : {};
  } catch (error) {
    if (!isKeysealError(error, 'bad-xml')) throw error;
    throw new Misfit(EXTENSION.name, 'element cannot be read', error.message);
  }
}
