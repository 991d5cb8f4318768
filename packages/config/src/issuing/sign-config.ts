import { KeysealError, quote } from '@keyseal/core';
import { rewriteFile } from '@keyseal/core/files';
import { signXml } from '@keyseal/licensing/issuing';
import type { Signer } from '@keyseal/licensing/issuing';
import { DSIG, isNamed } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { dirname, resolve } from 'node:path';
import { addChild, removeElement, replaceElement } from '../document/edit.js';
import type { Content, SameKind } from '../document/encoding.js';
import { followSource } from '../document/external.js';
import { Folder } from '../document/folder.js';
import type { FolderOptions } from '../document/folder.js';
import { saveCopy, withLatest } from '../document/save.js';
import {
  attributeOf,
  childrenOf,
  encodeLike,
  nameOf,
  parseConfig,
  parseSource,
  sourceOf,
  withDescendants,
} from '../document/xml.js';
import type { SourceXml } from '../document/xml.js';
import { FRAME_SECTIONS, noSection, SCOPE_ELEMENT, SIGNATURE_SECTIONS } from '../sections/locate.js';
import {
  externalFiles,
  fileDigest,
  formatScope,
  occurrences,
  readScope,
  scopeDocument,
  sectionDigest,
} from '../signature/scope.js';
import { signatureElements } from '../signature/verify.js';
import { refuseSectionFile } from './section-file.js';

export interface SignConfigOptions extends FolderOptions {
  /**
   * Sign only these sections, so that users may edit the rest; `whole` signs everything. Default: what the file's
   * present signature covers, or else the whole file.
   */
  sections?: readonly string[] | 'whole' | undefined;
}

export interface SignedConfig {
  /** Absent when the whole file is signed. */
  sections?: string[];
  /** The external files that the signature covers. They must ship as they are. */
  files: string[];
  /** Those of `files` that are not there. They must stay absent. */
  absentFiles?: string[];
}

/**
 * Signs a configuration file in place, or into `out`. An earlier signature is replaced. Comments, layout, encoding
 * and line ends stay as they are.
 *
 * @example
 * await signConfigFile('app.config', createSigner(key), { sections: ['appSettings'] });
 */
export async function signConfigFile(
  path: string,
  signer: Signer,
  { out = path, ...options }: SignConfigOptions & { out?: string | undefined } = {},
): Promise<SignedConfig> {
  return withLatest(path, async (original) => {
    const { content, ...signed } = await signConfig(original, signer, { folder: dirname(path), ...options });
    if (resolve(out) === resolve(path)) await rewriteFile(path, content, { expected: original });
    else await saveCopy(path, out, content);
    return signed;
  });
}

/** Like {@link signConfigFile}, for a file's content. */
export async function signConfig<Input extends Content>(
  original: Input,
  signer: Signer,
  options: SignConfigOptions = {},
): Promise<SignedConfig & { content: SameKind<Input> }> {
  const given = parseConfig(original);
  refuseSectionFile(given.root);
  const folder = new Folder(options);
  const sections = chosenSections(given.root, options.sections);
  let xml = withoutSignature(given);
  const covered = sections ? [...FRAME_SECTIONS, ...sections] : [];
  const elements = sections ? covered.flatMap((name) => occurrences(xml.root, name)) : [xml.root];
  for (const element of elements.flatMap((top) => withDescendants(top))) checkSignable(xml, element, folder, !sections);
  const files = externalFiles(xml, elements, folder);

  xml = declare(xml, 'Signature');
  if (sections || files.length > 0) {
    xml = declare(xml, SCOPE_ELEMENT);
    const scope = {
      sections: new Map(covered.map((name) => [name, sectionDigest(xml.root, name)])),
      files: new Map(files.map((name) => [name, fileDigest(folder, name)])),
    };
    xml = parseSource(addChild(xml, xml.root, formatScope(scope)));
  }
  const text = await addSignature(xml, signer, !sections);
  const absentFiles = files.filter((name) => !folder.read(name));
  const content = encodeLike(original, text);
  return { content, ...(sections && { sections }), files, ...(absentFiles.length > 0 && { absentFiles }) };
}

function chosenSections(root: Element, asked: SignConfigOptions['sections']): string[] | undefined {
  if (asked === 'whole') return undefined;
  const listed = asked ?? readScope(childrenOf(root, SCOPE_ELEMENT)[0]).sections.keys();
  const sections = [...new Set(listed)].filter((name) => !FRAME_SECTIONS.includes(name));
  for (const name of sections) {
    if (SIGNATURE_SECTIONS.includes(name) || occurrences(root, name).length === 0) throw noSection(root, name);
  }
  if (asked && sections.length === 0)
    throw new KeysealError('no-section', 'No section is chosen. Name one, or sign the whole file.');
  return sections.length > 0 ? sections : undefined;
}

function checkSignable(xml: SourceXml, element: Element, folder: Folder, whole: boolean): void {
  followSource({ xml, element }, folder);
  if (!whole || !isNamed(element, DSIG, 'Signature')) return;
  const parent = quote(element.parentNode?.nodeName);
  throw new KeysealError('bad-section', `${parent} holds a signature of its own. Sign chosen sections instead.`);
}

function withoutSignature(xml: SourceXml): SourceXml {
  const [old] = [...signatureElements(xml.root), ...childrenOf(xml.root, SCOPE_ELEMENT)];
  return old ? withoutSignature(parseSource(removeElement(xml, old))) : xml;
}

/** .NET refuses a file with a section that is not declared. */
function declare(xml: SourceXml, name: string): SourceXml {
  if (nameOf(xml.root) !== 'configuration') return xml;
  const line = `<section name="${name}" type="System.Configuration.IgnoreSectionHandler" />`;
  const [list] = childrenOf(xml.root, 'configSections');
  if (!list)
    return parseSource(addChild(xml, xml.root, ['<configSections>', `\t${line}`, '</configSections>'], 'first'));
  const declared = childrenOf(list, 'section').some((section) => attributeOf(section, 'name') === name);
  return declared ? xml : parseSource(addChild(xml, list, [line]));
}

/** The signature's line is laid out first, because the white space around it is signed too. */
async function addSignature(unsigned: SourceXml, signer: Signer, whole: boolean): Promise<string> {
  const xml = parseSource(addChild(unsigned, unsigned.root, ['<Signature />']));
  const [placeholder, scope] = childrenOf(xml.root).reverse() as [Element, Element];
  const subject = whole ? replaceElement(xml, placeholder, '') : scopeDocument(sourceOf(xml, scope));
  const signed = parseSource(await signXml(subject, signer));
  return replaceElement(xml, placeholder, sourceOf(signed, childrenOf(signed.root).at(-1) as Element));
}
