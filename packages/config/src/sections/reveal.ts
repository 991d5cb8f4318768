import { KeysealError, quote } from '@keyseal/core';
import { escapeAttribute, parseXml, plainAttributes } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { replaceElement } from '../document/edit.js';
import type { Place } from '../document/external.js';
import { attributeOf, childrenOf, nameOf, parseSource, sourceOf } from '../document/xml.js';
import { CIPHERS, XMLENC } from '../providers/ciphers.js';
import { cannotDecrypt } from '../providers/types.js';
import type { ProviderSettings, SectionProvider } from '../providers/types.js';
import { LIST_ELEMENTS, PROVIDER_ATTRIBUTE, providerOf } from './locate.js';
import { entriesOf } from './values.js';

/** A section in a copy of its file where it is readable, and what is needed to protect it again. */
export interface Revealed extends Place {
  was?: { provider: SectionProvider; name: string; encryptedData: string };
  /** Set if only the section's content was encrypted: the start tag that stood around it, readable. */
  readableTag?: string;
}

const CONTENT_TYPE = `${XMLENC}Content`;

/** `root` is that of the main file, which declares the providers. */
export async function reveal(
  place: Place,
  providers: readonly SectionProvider[] = [],
  root: Element,
): Promise<Revealed> {
  const name = providerOf(place.element);
  if (name === undefined) return place;
  const section = nameOf(place.element);
  const [data, other] = childrenOf(place.element);
  if (!data || other) {
    throw new KeysealError('damaged', `The protected section ${section} is damaged. Restore the file from a backup.`);
  }
  const encryptedData = sourceOf(place.xml, data);
  const declared = declaredSettings(root, name);
  const fitting = providers.filter((provider) => provider.name === name || provider.recognizes?.(encryptedData));
  let failure: unknown;
  // Several may fit while a key is being replaced.
  for (const provider of fitting) {
    try {
      const opened = withPlainSection(place, data, await provider.decrypt(encryptedData, declared));
      return { ...opened, was: { provider, name, encryptedData } };
    } catch (error) {
      failure ??= error;
    }
  }
  const advice = 'Give the key, passphrase or secret that opens it.';
  throw failure ?? new KeysealError('key-needed', `The section ${section} is protected by ${quote(name)}. ${advice}`);
}

/** The protected form of a readable section. */
export async function conceal(
  { xml, element, was, readableTag }: Revealed,
  provider: SectionProvider,
  root: Element,
): Promise<string> {
  const { start, contentStart, contentEnd, end } = xml.spanOf(element);
  // A value that was set in the start tag must not be left readable, so then the whole section is encrypted.
  const contentOnly = readableTag === xml.text.slice(start, contentStart);
  const plain = contentOnly ? xml.text.slice(contentStart, contentEnd) : xml.text.slice(start, end);
  const encryptedData = await provider.encrypt(
    plain,
    was?.encryptedData,
    declaredSettings(root, was?.name ?? provider.name),
  );
  try {
    parseXml(encryptedData, { allowComments: true });
  } catch (cause) {
    throw new KeysealError(
      'bad-provider',
      `${quote(provider.name)} must return one XML element. Mend its encrypt method.`,
      { cause },
    );
  }
  const { nodeName, prefix, namespaceURI } = element;
  const namespace = prefix ? ` xmlns:${prefix}="${escapeAttribute(namespaceURI ?? '')}"` : '';
  const name = escapeAttribute(was?.name ?? provider.name);
  if (contentOnly) {
    const content = encryptedData.replace(`${XMLENC}Element`, CONTENT_TYPE);
    return `${readableTag.slice(0, -1)} ${PROVIDER_ATTRIBUTE}="${name}">${content}</${nodeName}>`;
  }
  return `<${nodeName}${namespace} ${PROVIDER_ATTRIBUTE}="${name}">${encryptedData}</${nodeName}>`;
}

/** The element that stands in edited text where `place` stood. */
export function samePlaceIn(text: string, place: Place): Place {
  const xml = parseSource(text);
  return { xml, element: xml.elements[place.xml.elements.indexOf(place.element)] as Element, file: place.file };
}

export function declaredSettings(root: Element, provider: string): ProviderSettings {
  const lists = childrenOf(root, 'configProtectedData').flatMap((frame) => childrenOf(frame, 'providers'));
  const entry = entriesOf(...lists).get(provider.toLowerCase());
  return Object.fromEntries((entry ? plainAttributes(entry) : []).map(({ name, value }) => [name, value]));
}

function withPlainSection(place: Place, data: Element, decrypted: string): Revealed {
  const plain = decrypted.replace(/^\uFEFF?(<\?xml\s[^>]*>)?/, '');
  const whole = inPlaceOf(place, plain.trim());
  if (whole) return whole;

  const readableTag = startTagOf(place);
  const opened = inPlaceOf(place, `${readableTag}${plain}</${place.element.nodeName}>`);
  if (opened && isContent(opened.element, data)) return { ...opened, readableTag };
  throw cannotDecrypt('key');
}

/** Whether the plain text is a section's content, rather than what a wrong key or another section's data gave. */
function isContent(section: Element, data: Element): boolean {
  const children = childrenOf(section);
  // .NET's EncryptedXml leaves the label to its caller, so a list's entries count without it.
  if (attributeOf(data, 'Type') !== CONTENT_TYPE) {
    return children.length > 0 && children.every((child) => LIST_ELEMENTS.includes(nameOf(child)));
  }
  const method = attributeOf(childrenOf(data, 'EncryptionMethod')[0], 'Algorithm');
  return children.length > 0 || CIPHERS.some(({ uri, authenticated }) => authenticated && uri === method);
}

function startTagOf({ xml, element }: Place): string {
  const { start, contentStart } = xml.spanOf(element);
  const attribute = /\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g;
  return xml.text
    .slice(start, contentStart)
    .replace(attribute, (all, name) => (name === PROVIDER_ATTRIBUTE ? '' : all));
}

function inPlaceOf(place: Place, section: string): Place | undefined {
  try {
    const opened = samePlaceIn(replaceElement(place.xml, place.element, section), place);
    const isSection = nameOf(opened.element) === nameOf(place.element) && !providerOf(opened.element);
    return isSection && sourceOf(opened.xml, opened.element) === section ? opened : undefined;
  } catch {
    // The parser's complaint would tell something about the plain text.
    return undefined;
  }
}
