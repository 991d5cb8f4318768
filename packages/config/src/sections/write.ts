import { readLimited, writeFileAtomic } from '@keyseal/core/files';
import { dirname, resolve } from 'node:path';
import type { Content, SameKind } from '../document/encoding.js';
import { Folder } from '../document/folder.js';
import { CONFIG_LIMIT, encodeLike, parseConfig, sourceOf } from '../document/xml.js';
import type { SectionProvider } from '../providers/types.js';
import { breaksSignature } from '../signature/verify.js';
import { applyChange, planProtect, planSet, planUnprotect } from './change.js';
import type { Change, Plan, Providers } from './change.js';

export interface EditOutcome {
  /** `false` when the section or value already was as asked. */
  changed: boolean;
  /** The edit broke the file's signature. `warnings` says so too. */
  needsSigning: boolean;
  /** Sentences to show to the user. */
  warnings: string[];
}

export interface EditedContent<Input extends Content> extends EditOutcome {
  content: SameKind<Input>;
}

export interface EditedFile extends EditOutcome {
  /** The file that holds the section: the one given, `out`, or a `configSource` file. */
  file: string;
}

export interface EditOptions {
  /** Where `configSource` files are. They are never changed: the edited section moves into the returned content. */
  folder?: string | undefined;
}

export interface EditFileOptions {
  /** Write a copy, and leave the file and its `configSource` files as they are. The edited section is in the copy. */
  out?: string | undefined;
}

export interface WithProviders {
  providers?: Providers;
}

/**
 * Encrypts a section in .NET's layout. A section that is already protected stays as it is.
 *
 * @example
 * await protectConfigFile('app.config', 'connectionStrings', rsaProvider({ publicKey }), { out: 'dist/app.config' });
 */
export function protectConfigFile(
  path: string,
  section: string,
  provider: SectionProvider,
  options: EditFileOptions = {},
): Promise<EditedFile> {
  return editFile(path, planProtect(section, provider), options);
}

/** Makes a protected section readable again. */
export function unprotectConfigFile(
  path: string,
  section: string,
  options: EditFileOptions & WithProviders,
): Promise<EditedFile> {
  return editFile(path, planUnprotect(section, options.providers), options);
}

/** Changes or adds the value at `valuePath`, such as `appSettings/Endpoint`. A protected section stays protected. */
export function setConfigFileValue(
  path: string,
  valuePath: string,
  value: string,
  options: EditFileOptions & WithProviders = {},
): Promise<EditedFile> {
  return editFile(path, planSet(valuePath, value, options.providers), options);
}

/** Like {@link protectConfigFile}, for a file's content. */
export function protectConfig<Input extends Content>(
  content: Input,
  section: string,
  provider: SectionProvider,
  options: EditOptions = {},
): Promise<EditedContent<Input>> {
  return editContent(content, planProtect(section, provider), options);
}

/** Like {@link unprotectConfigFile}, for a file's content. */
export function unprotectConfig<Input extends Content>(
  content: Input,
  section: string,
  options: EditOptions & WithProviders,
): Promise<EditedContent<Input>> {
  return editContent(content, planUnprotect(section, options.providers), options);
}

/** Like {@link setConfigFileValue}, for a file's content. */
export function setConfigValue<Input extends Content>(
  content: Input,
  valuePath: string,
  value: string,
  options: EditOptions & WithProviders = {},
): Promise<EditedContent<Input>> {
  return editContent(content, planSet(valuePath, value, options.providers), options);
}

async function editContent<Input extends Content>(
  original: Input,
  plan: Plan,
  { folder }: EditOptions,
): Promise<EditedContent<Input>> {
  const change = await plan(parseConfig(original), new Folder(folder));
  const text = applyChange(change, true);
  return { content: encodeLike(original, text), ...outcomeOf(change, text !== change.anchor.xml.text) };
}

async function editFile(path: string, plan: Plan, { out }: EditFileOptions): Promise<EditedFile> {
  const original = readLimited(path, CONFIG_LIMIT);
  if (out !== undefined && resolve(out) !== resolve(path)) {
    const { content, ...outcome } = await editContent(original, plan, { folder: dirname(path) });
    await writeFileAtomic(out, content);
    return { file: out, ...outcome };
  }
  const folder = new Folder(dirname(path));
  const change = await plan(parseConfig(original), folder);
  const external = change.place.file;
  const file = external === undefined ? path : folder.locate(external);
  const outcome = outcomeOf(change, false);
  if (outcome.changed) {
    const like = external === undefined ? original : (folder.read(external) as Uint8Array);
    await writeFileAtomic(file, encodeLike(like, applyChange(change, false)));
  }
  return { file, ...outcome };
}

function outcomeOf({ path, anchor, place, replacement, warnings = [] }: Change, moved: boolean): EditOutcome {
  const changed = replacement !== undefined && replacement !== sourceOf(place.xml, place.element);
  const needsSigning = (changed || moved) && breaksSignature(anchor.xml.root, path);
  const again = needsSigning ? ['The file was signed, and this change breaks the signature. Sign it again.'] : [];
  return { changed, needsSigning, warnings: [...warnings, ...again] };
}
