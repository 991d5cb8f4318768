import { KeysealError, quote } from '@keyseal/core';
import { readLimited } from '@keyseal/core/files';
import type { PublicKeyInput } from '@keyseal/licensing';
import { plainAttributes } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { dirname } from 'node:path';
import type { Content } from '../document/encoding.js';
import { configSourceOf, followSource, overrideFileOf, readExternal } from '../document/external.js';
import type { Place } from '../document/external.js';
import { Folder } from '../document/folder.js';
import { childrenOf, CONFIG_LIMIT, nameOf, parseConfig, sourceOf } from '../document/xml.js';
import type { SourceXml } from '../document/xml.js';
import { scopeOf } from '../providers/system.js';
import type { ProtectionScope } from '../providers/system.js';
import type { SectionProvider } from '../providers/types.js';
import { checkConfig, covers, hasSignature } from '../signature/verify.js';
import type { ConfigSignature, VerifyConfigOptions } from '../signature/verify.js';
import {
  descend,
  findSection,
  isIndirect,
  listSections,
  noSection,
  providerOf,
  sectionsAt,
  stepsFrom,
} from './locate.js';
import { declaredSettings, reveal } from './reveal.js';
import { BUILT_IN_LISTS, entriesOf, findSlot, keyOf, ownSlot, readSlot } from './values.js';

export interface ReadConfigOptions extends Omit<VerifyConfigOptions, 'certificates'> {
  /** With these, the file opens only if one of them signed it. */
  certificates?: readonly PublicKeyInput[] | undefined;
  /** What opens the protected sections. */
  providers?: readonly SectionProvider[] | undefined;
}

export interface SectionInfo {
  /** Its path, such as `appSettings` or `system.web/identity`. */
  name: string;
  /** The name of what protects it, if anything does. */
  provider?: string | undefined;
  /** Its `configSource` file, if it has one. */
  source?: string | undefined;
  /** Whom it opens for, if the system protects it. */
  scope?: ProtectionScope | undefined;
}

/** A configuration file. Values read the same whether a section is plain, protected or in another file. */
export interface Config {
  /** Whether the file carries a signature, valid or not. */
  readonly hasSignature: boolean;
  /** What the signature covers. Only when the file was opened with `certificates`. */
  readonly signature: ConfigSignature | undefined;
  /** The value at a path such as `appSettings/Endpoint`. Throws `no-section`, `no-value`, `key-needed` or `cannot-decrypt`. */
  get(path: string): Promise<string>;
  /** Like `get`, but `undefined` for a value that is not there. */
  find(path: string): Promise<string | undefined>;
  /** A section's named values. */
  entries(section: string): Promise<Record<string, string>>;
  /** A section's XML, decrypted. */
  sectionXml(section: string): Promise<string>;
  /** For a group, whether every section in it is. */
  isProtected(section: string): boolean;
  sections(): SectionInfo[];
}

/**
 * Opens a configuration file. With `certificates`, it throws unless the signature holds; the error's code is the
 * reason that {@link verifyConfig} gives.
 *
 * @example
 * const config = openConfig('app.config', { certificates: [cer], providers: [rsaProvider({ privateKey })] });
 * const orders = await config.get('connectionStrings/Orders');
 */
export function openConfig(path: string, options: ReadConfigOptions = {}): Config {
  return readConfig(readLimited(path, CONFIG_LIMIT), { folder: dirname(path), ...options });
}

/** Like {@link openConfig}, for a file's content. */
export function readConfig(content: Content, { certificates, providers, ...options }: ReadConfigOptions = {}): Config {
  const folder = new Folder(options);
  const signature = certificates && checkConfig(content, folder, { ...options, certificates });
  return new Reader(parseConfig(content), folder, providers, signature);
}

interface Found extends Place {
  rest: string[];
  override: Element | undefined;
}

class Reader implements Config {
  readonly hasSignature: boolean;
  // Private at run time too, so that logging the object shows no key and no value.
  readonly #xml: SourceXml;
  readonly #folder: Folder;
  readonly #providers: readonly SectionProvider[] | undefined;
  readonly #opened = new Map<Element, Place>();

  constructor(
    xml: SourceXml,
    folder: Folder,
    providers: readonly SectionProvider[] | undefined,
    readonly signature: ConfigSignature | undefined,
  ) {
    this.hasSignature = hasSignature(xml.root);
    this.#xml = xml;
    this.#folder = folder;
    this.#providers = providers;
  }

  async get(path: string): Promise<string> {
    const value = await this.find(path);
    if (value !== undefined) return value;
    const { element, rest } = await this.#resolve(path);
    if (element === this.#xml.root && rest.join('/') === path) throw noSection(element, rest[0] ?? '');
    const cause = rest.length > 0 ? `has no value ${quote(rest.join('/'))}` : 'is a section, not a value';
    throw new KeysealError('no-value', `${nameOf(element)} ${cause}. Check the path, written as SECTION/NAME.`);
  }

  async find(path: string): Promise<string | undefined> {
    const { element, rest, override } = await this.#resolve(path);
    const slot = findSlot(element, rest, override);
    return slot && readSlot(slot);
  }

  async entries(section: string): Promise<Record<string, string>> {
    const { element, override } = await this.#section(section);
    const listed = [...entriesOf(element, ...(override ? [override] : [])).values()];
    const attributes = BUILT_IN_LISTS.includes(nameOf(element)) ? [] : plainAttributes(element);
    const unlisted = childrenOf(element).filter((child) => keyOf(child) === undefined && nameOf(child) !== 'clear');
    const values = [...unlisted, ...listed].flatMap((entry) => {
      const slot = ownSlot(entry);
      return slot ? [[keyOf(entry) ?? nameOf(entry), readSlot(slot)]] : [];
    });
    return Object.fromEntries([...attributes.map(({ name, value }) => [name, value]), ...values]);
  }

  async sectionXml(section: string): Promise<string> {
    const { xml, element } = await this.#section(section);
    return sourceOf(xml, element);
  }

  isProtected(section: string): boolean {
    const { root } = this.#xml;
    return sectionsAt(root, section).every((path) => this.#protectionOf(findSection(root, path).element).provider);
  }

  sections(): SectionInfo[] {
    return [...listSections(this.#xml.root)].map(([name, element]) => ({
      name,
      ...this.#protectionOf(element),
      source: configSourceOf(element),
    }));
  }

  #protectionOf(anchor: Element): Pick<SectionInfo, 'provider' | 'scope'> {
    const { xml, element } = followSource({ xml: this.#xml, element: anchor }, this.#folder);
    const provider = providerOf(element);
    const [data] = childrenOf(element);
    const scope = provider && data && scopeOf(sourceOf(xml, data), declaredSettings(this.#xml.root, provider));
    return { provider, ...(scope && { scope }) };
  }

  async #section(section: string): Promise<Found> {
    const found = await this.#resolve(section);
    if (found.rest.length > 0) throw noSection(this.#xml.root, section);
    return found;
  }

  async #resolve(path: string): Promise<Found> {
    let found: Place & { rest: string[] } = {
      xml: this.#xml,
      ...descend(this.#xml.root, stepsFrom(this.#xml.root, path)),
    };
    for (let hops = 0; isIndirect(found.element); hops += 1) {
      if (hops === 8)
        throw new KeysealError('bad-section', 'The configSource files refer to each other. Remove the loop.');
      this.#requireSigned(path, configSourceOf(found.element));
      const place =
        this.#opened.get(found.element) ??
        (await reveal(followSource(found, this.#folder), this.#providers, this.#xml.root));
      this.#opened.set(found.element, place);
      found = { ...place, ...descend(place.element, found.rest) };
    }
    const file = overrideFileOf(found);
    const override = file === undefined ? undefined : readExternal(this.#folder, file)?.root;
    if (override) this.#requireSigned(path, file);
    return { ...found, override };
  }

  #requireSigned(path: string, file: string | undefined): void {
    const { signature } = this;
    if (file === undefined || !signature || !covers(signature, path) || signature.files.includes(file)) return;
    throw new KeysealError(
      'not-covered',
      `A signed section takes its values from ${quote(file)}, which the signature leaves out. Sign the file again.`,
    );
  }
}
