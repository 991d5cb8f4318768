import { rewriteFile } from '@keyseal/core/files';
import { dirname, resolve } from 'node:path';
import type { Content, SameKind } from '../document/encoding.js';
import { Folder } from '../document/folder.js';
import type { FolderOptions } from '../document/folder.js';
import { saveCopy, withLatest } from '../document/save.js';
import { encodeLike, parseConfig, sourceOf } from '../document/xml.js';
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
  /** The file that holds the section: the one given, `out`, or a `configSource` file. For a group, the first. */
  file: string;
}

export interface EditOptions extends FolderOptions {
  /** Where `configSource` files are. They are never changed: the edited section moves into the returned content. */
  folder?: string | undefined;
}

export interface EditFileOptions extends Pick<FolderOptions, 'allowFolder'> {
  /** Write a copy, and leave the file and its `configSource` files as they are. The edited section is in the copy. */
  out?: string | undefined;
}

export interface WithProviders {
  providers?: Providers;
}

/**
 * Encrypts a section in .NET's layout, or each section of a group such as `system.net`. A section that is already
 * protected stays as it is. The file keeps its owner, mode and access rights.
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

/** Makes a protected section, or each section of a group, readable again. */
export function unprotectConfigFile(
  path: string,
  section: string,
  options: EditFileOptions & WithProviders,
): Promise<EditedFile> {
  return editFile(path, planUnprotect(section, options.providers), { ...options, reveals: true });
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
  options: EditOptions,
): Promise<EditedContent<Input>> {
  const folder = new Folder(options);
  let xml = parseConfig(original);
  const outcomes: EditOutcome[] = [];
  for (const step of plan(xml.root)) {
    const change = await step(xml, folder);
    const edited = applyChange(change, true);
    outcomes.push(outcomeOf(change, edited.text !== xml.text));
    xml = edited;
  }
  return { content: encodeLike(original, xml.text), ...joined(outcomes) };
}

function editFile(
  path: string,
  plan: Plan,
  { out, allowFolder, reveals }: EditFileOptions & { reveals?: boolean },
): Promise<EditedFile> {
  const options = { folder: dirname(path), allowFolder };
  return withLatest(path, async (original) => {
    if (out === undefined || resolve(out) === resolve(path))
      return editInPlace(path, original, plan, new Folder(options));
    const { content, ...outcome } = await editContent(original, plan, options);
    await saveCopy(path, out, content, reveals);
    return { file: out, ...outcome };
  });
}

/** Nothing is written until every step has succeeded. */
async function editInPlace(path: string, original: Uint8Array, plan: Plan, folder: Folder): Promise<EditedFile> {
  let xml = parseConfig(original);
  const outcomes: EditedFile[] = [];
  const writes = new Map<string, { expected: Uint8Array; content: Uint8Array }>();
  for (const step of plan(xml.root)) {
    const change = await step(xml, folder);
    const external = change.place.file;
    const outcome = { file: external === undefined ? path : folder.locate(external), ...outcomeOf(change, false) };
    outcomes.push(outcome);
    if (!outcome.changed) continue;
    const edited = applyChange(change, false);
    const expected = external === undefined ? original : (folder.read(external) as Uint8Array);
    writes.set(outcome.file, { expected, content: encodeLike(expected, edited.text) });
    if (external === undefined) xml = edited;
  }
  for (const [file, { expected, content }] of writes) await rewriteFile(file, content, { expected });
  return { file: outcomes[0]?.file ?? path, ...joined(outcomes) };
}

function outcomeOf({ path, anchor, place, replacement, warnings = [] }: Change, moved: boolean): EditOutcome {
  const changed = replacement !== undefined && replacement !== sourceOf(place.xml, place.element);
  return { changed, needsSigning: (changed || moved) && breaksSignature(anchor.xml.root, path), warnings };
}

function joined(outcomes: EditOutcome[]): EditOutcome {
  const needsSigning = outcomes.some((outcome) => outcome.needsSigning);
  const again = needsSigning ? ['The file was signed, and this change breaks the signature. Sign it again.'] : [];
  const warnings = [...outcomes.flatMap((outcome) => outcome.warnings), ...again];
  return { changed: outcomes.some((outcome) => outcome.changed), needsSigning, warnings };
}
