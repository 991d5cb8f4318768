import { KeysealError, quote } from '@keyseal/core';
import { escapeAttribute, parseXml } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { replaceElement } from '../document/edit.js';
import type { Place } from '../document/external.js';
import { childrenOf, nameOf, parseSource, sourceOf } from '../document/xml.js';
import { cannotDecrypt } from '../providers/types.js';
import type { SectionProvider } from '../providers/types.js';
import { PROVIDER_ATTRIBUTE, providerOf } from './locate.js';

/** A section in a copy of its file where it is readable, and what is needed to protect it again. */
export interface Revealed extends Place {
  was?: { provider: SectionProvider; name: string; encryptedData: string };
}

export async function reveal(place: Place, providers: readonly SectionProvider[] = []): Promise<Revealed> {
  const name = providerOf(place.element);
  if (name === undefined) return place;
  const section = nameOf(place.element);
  const [data, other] = childrenOf(place.element);
  if (!data || other) {
    throw new KeysealError('damaged', `The protected section ${section} is damaged. Restore the file from a backup.`);
  }
  const encryptedData = sourceOf(place.xml, data);
  const fitting = providers.filter((provider) => provider.name === name || provider.recognizes?.(encryptedData));
  let failure: unknown;
  // Several may fit while a key is being replaced.
  for (const provider of fitting) {
    try {
      const opened = withPlainSection(place, await provider.decrypt(encryptedData));
      return { ...opened, was: { provider, name, encryptedData } };
    } catch (error) {
      failure ??= error;
    }
  }
  const advice = 'Give the key, passphrase or secret that opens it.';
  throw failure ?? new KeysealError('key-needed', `The section ${section} is protected by ${quote(name)}. ${advice}`);
}

/** The protected form of a readable section. */
export async function conceal({ xml, element, was }: Revealed, provider: SectionProvider): Promise<string> {
  const encryptedData = await provider.encrypt(sourceOf(xml, element), was?.encryptedData);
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
  return `<${nodeName}${namespace} ${PROVIDER_ATTRIBUTE}="${name}">${encryptedData}</${nodeName}>`;
}

/** The element that stands in edited text where `place` stood. */
export function samePlaceIn(text: string, place: Place): Place {
  const xml = parseSource(text);
  return { xml, element: xml.elements[place.xml.elements.indexOf(place.element)] as Element, file: place.file };
}

function withPlainSection(place: Place, decrypted: string): Place {
  const plain = decrypted.replace(/^\uFEFF?(<\?xml\s[^>]*>)?/, '').trim();
  try {
    const opened = samePlaceIn(replaceElement(place.xml, place.element, plain), place);
    const isSection = nameOf(opened.element) === nameOf(place.element) && !providerOf(opened.element);
    if (isSection && sourceOf(opened.xml, opened.element) === plain) return opened;
  } catch {
    // The parser's complaint would tell something about the plain text.
  }
  throw cannotDecrypt('key');
}
