import { KeysealError, messageOf } from '@keyseal/core';
import type { Document, DOMParserOptions, Element } from '@xmldom/xmldom';
import libraries from '../libraries.cjs';
import { scanXml } from './scan.js';
import type { ScanOptions } from './scan.js';

export interface ParsedXml {
  document: Document;
  root: Element;
}

const OPTIONS: DOMParserOptions = {
  locator: false,
  // xmldom's default follows XML 1.1 and turns U+0085, U+2028 and U+2029 into LF, which breaks .NET's signatures.
  normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
  onError: (level, message) => {
    if (level !== 'warning') throw new Error(message);
  },
};

/** Parses well-formed XML 1.0 within the limits; throws `bad-xml` or `too-large`. */
export function parseXml(xml: string, options?: ScanOptions): ParsedXml {
  scanXml(xml, options);
  const { DOMParser } = libraries.xmldom();
  try {
    const document = new DOMParser(OPTIONS).parseFromString(xml, 'text/xml');
    return { document, root: document.documentElement as Element };
  } catch (error) {
    throw new KeysealError('bad-xml', `The XML is not usable: ${messageOf(error).split('\n')[0]}.`, { cause: error });
  }
}
