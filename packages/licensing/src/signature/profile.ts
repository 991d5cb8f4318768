import { KeysealError } from '@keyseal/core';
import {
  attributeValue,
  childElements,
  isElement,
  isNamed,
  misshapen,
  namespaceDeclarations,
  plainAttributes,
  textOf,
} from '../xml/elements.js';
import { TEXT_NODE } from '../xml/nodes.js';
import type { XmlElement, XmlNode } from '../xml/nodes.js';
import { CANONICALIZATIONS, DIGEST_METHODS, DSIG, ENVELOPED, SIGNATURE_METHODS } from './algorithms.js';
import type { Canonicalization, Hash, SignatureMethod } from './algorithms.js';

export interface SignatureParts {
  signature: XmlElement;
  signedInfo: XmlElement;
  signedInfoForm: Canonicalization;
  contentForm: Canonicalization;
  method: SignatureMethod;
  digestHash: Hash;
  digest: Buffer;
  value: Buffer;
}

const ENVELOPED_ONLY = new Map([[ENVELOPED, true]]);
const KEY_INFO_CHILDREN = ['KeyName', 'KeyValue', 'X509Data'];

/** Takes the one enveloped signature apart. Throws `unsigned`, or `bad-xml` for anything outside the narrow profile. */
export function readSignature(root: XmlElement): SignatureParts {
  const signature = onlySignature(root);
  const [signedInfo, value, keyInfo] = children(signature, ['SignedInfo', 'SignatureValue'], 'KeyInfo');
  const [form, method, reference] = children(signedInfo, ['CanonicalizationMethod', 'SignatureMethod', 'Reference']);
  const [transforms, digestMethod, digest] = children(reference, ['Transforms', 'DigestMethod', 'DigestValue']);
  const [enveloped, contentForm] = children(transforms, ['Transform'], 'Transform');

  if (attributeValue(reference, 'URI') !== '') throw misshapen('the signature covers only a part');
  algorithm(enveloped, ENVELOPED_ONLY);
  checkUnsignedParts(signature, value, keyInfo);
  return {
    signature,
    signedInfo,
    signedInfoForm: algorithm(form, CANONICALIZATIONS),
    contentForm: contentForm ? algorithm(contentForm, CANONICALIZATIONS) : 'inclusive',
    method: algorithm(method, SIGNATURE_METHODS),
    digestHash: algorithm(digestMethod, DIGEST_METHODS),
    digest: base64Of(digest),
    value: base64Of(value),
  };
}

function onlySignature(root: XmlElement): XmlElement {
  const found: XmlElement[] = [];
  visit(root, (node) => {
    if (isElement(node) && isNamed(node, DSIG, 'Signature')) found.push(node);
  });
  const [signature] = found;
  if (!signature) throw new KeysealError('unsigned', 'It has no signature.');
  if (found.length > 1) throw misshapen('there is more than one signature');
  if (signature.parentNode !== root) throw misshapen('the signature is not a child of the root');
  return signature;
}

/** Anyone can edit these parts, so they may hold nothing that another reader could take for content. */
function checkUnsignedParts(signature: XmlElement, value: XmlElement, keyInfo: XmlElement | undefined): void {
  for (const element of keyInfo ? [signature, value, keyInfo] : [signature, value]) {
    const isId = ({ name, value: id }: { name: string; value: string }): boolean =>
      name === 'Id' && /^[A-Za-z_][\w.-]*$/.test(id);
    if (!plainAttributes(element).every(isId)) throw misshapen(`${element.localName} has an unknown attribute`);
  }
  if (keyInfo && !childElements(keyInfo).every(({ localName }) => KEY_INFO_CHILDREN.includes(localName ?? ''))) {
    throw misshapen('KeyInfo holds something other than a key');
  }
  visit(signature, (node) => {
    const allowed = isElement(node) ? node.namespaceURI === DSIG : node.nodeType === TEXT_NODE;
    if (!allowed) throw misshapen('the signature holds foreign content');
    if (isElement(node)) checkNamespaces(node);
  });
  checkNamespaces(signature);
}

function checkNamespaces(element: XmlElement): void {
  if (namespaceDeclarations(element).every(({ value }) => value === DSIG)) return;
  throw misshapen('the signature declares a foreign namespace');
}

function children<const Names extends readonly string[]>(
  parent: XmlElement,
  required: Names,
  optional?: string,
): [...{ [Index in keyof Names]: XmlElement }, XmlElement | undefined] {
  const found = childElements(parent);
  const fits = found.every((child, index) => isNamed(child, DSIG, required[index] ?? optional ?? ''));
  if (!fits || found.length < required.length || found.length > required.length + 1) {
    throw misshapen(`${parent.localName} must hold ${required.join(', ')} and no more`);
  }
  return found as never;
}

function algorithm<Known>(element: XmlElement, known: ReadonlyMap<string, Known>): Known {
  const found = known.get(attributeValue(element, 'Algorithm') ?? '');
  if (found === undefined || childElements(element).length > 0)
    throw misshapen(`its ${element.localName} is not allowed`);
  return found;
}

function base64Of(element: XmlElement): Buffer {
  const text = textOf(element).replace(/[ \t\r\n]/g, '');
  const bytes = Buffer.from(text, 'base64');
  if (text === '' || bytes.toString('base64') !== text) throw misshapen(`${element.localName} is not Base64`);
  return bytes;
}

function visit(parent: XmlNode, action: (node: XmlNode) => void): void {
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    action(node);
    visit(node, action);
  }
}
