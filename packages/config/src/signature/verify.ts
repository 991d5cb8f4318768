import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { readUpTo } from '@keyseal/core/files';
import type { PublicKeyInfo, TrustOptions } from '@keyseal/licensing';
import { checkSignature, createTrust, DSIG } from '@keyseal/licensing/xml';
import type { Trust } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { dirname } from 'node:path';
import type { Content } from '../document/encoding.js';
import { Folder } from '../document/folder.js';
import type { FolderOptions } from '../document/folder.js';
import { attributeOf, childrenOf, CONFIG_LIMIT, nameOf, parseConfig, parseSource, sourceOf } from '../document/xml.js';
import type { SourceXml } from '../document/xml.js';
import { FRAME_SECTIONS, SCOPE_ELEMENT } from '../sections/locate.js';
import { checkScopeVersion, fileDigest, readScope, scopeDocument, sectionDigest } from './scope.js';
import type { Scope } from './scope.js';
import { explained, verdictOf } from './verdict.js';
import type { Verdict } from './verdict.js';

export interface VerifyConfigOptions extends TrustOptions, FolderOptions {
  /** Refuse, as `not-covered`, a signature that leaves out one of these sections, or any part for `whole`. */
  mustCover?: readonly string[] | 'whole' | undefined;
}

export interface ConfigSignature {
  /** Of the certificate that signed. */
  thumbprint: string;
  /** The signed sections; absent when the whole file is signed. */
  sections?: string[];
  /** The external files that the signature covers. */
  files: string[];
  /** External files that it leaves out, as .NET's own signatures do. Signed sections are not read from them. */
  unsignedFiles: string[];
}

export type ConfigVerdict = Verdict<ConfigSignature>;

/**
 * Checks a configuration file's signature. Bad content is a verdict; only a file that cannot be read throws.
 * To use the values, call `openConfig` with `certificates` instead: it checks and reads the same bytes.
 *
 * @example
 * const verdict = verifyConfigFile('app.config', { certificates: [cer] });
 * if (!verdict.valid) console.error(verdict.message);
 */
export function verifyConfigFile(path: string, options: VerifyConfigOptions): ConfigVerdict {
  return verifyConfig(readUpTo(path, CONFIG_LIMIT), { folder: dirname(path), ...options });
}

/** Like {@link verifyConfigFile}, for a file's content. */
export function verifyConfig(content: Content, options: VerifyConfigOptions): ConfigVerdict {
  return verdictOf(() => checkConfig(content, new Folder(options), options));
}

export function checkConfig(content: Content, folder: Folder, options: VerifyConfigOptions): ConfigSignature {
  const trust = createTrust(options);
  return explained('The configuration', () => {
    const xml = parseConfig(content);
    const [scopeElement, twin] = childrenOf(xml.root, SCOPE_ELEMENT);
    if (twin) throw new KeysealError('altered', 'It lists what is signed more than once.');
    const scope = readScope(scopeElement);
    const whole = scope.sections.size === 0;
    const { thumbprint } = whole ? checkWhole(xml, trust) : checkScope(xml, scopeElement as Element, trust);
    if (scopeElement) checkScopeVersion(scopeElement);
    checkDigests(xml.root, scope, folder);

    const files = [...scope.files.keys()];
    const sections = [...scope.sections.keys()].filter((name) => !FRAME_SECTIONS.includes(name));
    const signature = {
      thumbprint,
      ...(whole ? {} : { sections }),
      files,
      unsignedFiles: scopeElement ? [] : references(xml),
    };
    checkCoverage(signature, options.mustCover);
    return signature;
  });
}

export function signatureElements(root: Element): Element[] {
  return childrenOf(root, 'Signature').filter((child) => child.namespaceURI === DSIG);
}

export function hasSignature(root: Element): boolean {
  return signatureElements(root).length > 0;
}

export function covers({ sections }: Pick<ConfigSignature, 'sections'>, path: string): boolean {
  return !sections || sections.some((section) => `${path}/`.startsWith(`${section}/`));
}

export function breaksSignature(root: Element, path: string): boolean {
  const sections = [...readScope(childrenOf(root, SCOPE_ELEMENT)[0]).sections.keys()];
  const overlaps = covers({ sections }, path) || sections.some((section) => covers({ sections: [path] }, section));
  return hasSignature(root) && (sections.length === 0 || overlaps);
}

function checkWhole(xml: SourceXml, trust: Trust): PublicKeyInfo {
  try {
    return checkSignature(xml, trust).key;
  } catch (error) {
    if (!trust.allowLegacy || !(isKeysealError(error, 'untrusted') || isKeysealError(error, 'altered'))) throw error;
    try {
      return checkSignature(withoutIndentation(xml.text), trust).key;
    } catch (second) {
      throw isKeysealError(second, 'altered') ? second : error;
    }
  }
}

/** Unless told otherwise, .NET's XmlDocument signs without the white space between elements, and indents on saving. */
function withoutIndentation(text: string): SourceXml {
  const xml = parseSource(text);
  for (const element of xml.elements) {
    const nodes = [...element.childNodes];
    const blanks = nodes.filter((node) => node.nodeType === node.TEXT_NODE && /^[ \t\n]*$/.test(node.nodeValue ?? ''));
    if (blanks.length < nodes.length) for (const blank of blanks) element.removeChild(blank);
  }
  return xml;
}

function checkScope(xml: SourceXml, scope: Element, trust: Trust): PublicKeyInfo {
  const parts = [scope, ...signatureElements(xml.root)].map((element) => sourceOf(xml, element));
  return checkSignature(parseSource(scopeDocument(...parts)), trust).key;
}

function checkDigests(root: Element, { sections, files }: Scope, folder: Folder): void {
  const changed = (what: string): KeysealError =>
    new KeysealError('altered', `${what} was changed after it was signed.`);
  for (const [name, digest] of sections) if (sectionDigest(root, name) !== digest) throw changed(`The section ${name}`);
  for (const [name, digest] of files) {
    if (fileDigest(folder, name) === digest) continue;
    throw folder.read(name) ? changed(quote(name)) : new KeysealError('altered', `${quote(name)} is missing.`);
  }
}

function checkCoverage(signature: ConfigSignature, mustCover: VerifyConfigOptions['mustCover'] = []): void {
  const left =
    mustCover === 'whole'
      ? signature.sections
        ? 'the whole file'
        : signature.unsignedFiles[0]
      : mustCover.find((section) => !covers(signature, section));
  if (left !== undefined) throw new KeysealError('not-covered', `The signature does not cover ${left}.`);
}

function references({ elements }: SourceXml): string[] {
  return elements.flatMap(
    (element) =>
      attributeOf(element, 'configSource') || (nameOf(element) === 'appSettings' && attributeOf(element, 'file')) || [],
  );
}
