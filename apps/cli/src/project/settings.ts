// The two changes to an app's build settings that are easy to forget, and fail without a sound.
import { readIfPresent, writeFileAtomic } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import { applyEdits, modify, parse } from 'jsonc-parser';
import { join } from 'node:path';
import { isSeq, parseDocument } from 'yaml';
import type { Project } from './project.js';

/** electron-vite checks the main process and the page apart. Both must see the module's types. Gives the changed files. */
export async function includeModule(project: Project, module: string): Promise<string[]> {
  const changed: string[] = [];
  for (const file of ['tsconfig.node.json', 'tsconfig.web.json']) {
    if ((await edit(project, file, (text) => withJsonItem(text, ['include'], module))) === 'changed')
      changed.push(file);
  }
  return changed;
}

/** electron-builder packs every file of the app unless told not to. Undefined when its settings cannot be changed here. */
export async function leaveOutOfPackage(project: Project, unwanted: string): Promise<string[] | undefined> {
  const pattern = `!${unwanted}`;
  const inYaml = (text: string): string | undefined => withYamlFile(text, pattern);
  const inJson = (path: string[]) => (text: string) => withJsonItem(text, path, pattern, 'create');
  const editors: Array<[string, Editor]> = project.manifest.build
    ? [['package.json', inJson(['build', 'files'])]]
    : [
        ['electron-builder.yml', inYaml],
        ['electron-builder.yaml', inYaml],
        ['electron-builder.json', inJson(['files'])],
      ];
  for (const [file, editor] of editors) {
    const outcome = await edit(project, file, editor);
    if (outcome) return outcome === 'changed' ? [file] : [];
  }
  return undefined;
}

/** Undefined when the text has a shape that it does not know. */
type Editor = (text: string) => string | undefined;

async function edit({ folder }: Project, file: string, editor: Editor): Promise<'changed' | 'same' | undefined> {
  const content = readIfPresent(join(folder, file));
  const before = content && decodeText(content);
  const after = before && editor(before);
  if (!after) return undefined;
  if (after === before) return 'same';
  await writeFileAtomic(join(folder, file), before.includes('\r\n') ? after.replace(/\r?\n/g, '\r\n') : after);
  return 'changed';
}

function withJsonItem(text: string, path: string[], item: string, absent?: 'create'): string | undefined {
  const list = path.reduce<unknown>((value, key) => (Object(value) as Record<string, unknown>)[key], parse(text));
  if (Array.isArray(list) && list.includes(item)) return text;
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? '  ';
  const options = { formattingOptions: { insertSpaces: indent[0] === ' ', tabSize: indent.length } };
  if (Array.isArray(list)) return applyEdits(text, modify(text, [...path, -1], item, options));
  return list === undefined && absent ? applyEdits(text, modify(text, path, [item], options)) : undefined;
}

function withYamlFile(text: string, pattern: string): string | undefined {
  const settings = parseDocument(text);
  const files = settings.get('files');
  if (settings.errors.length > 0 || (files !== undefined && !isSeq(files))) return undefined;
  if (files?.toJSON().includes(pattern)) return text;
  if (files) files.add(pattern);
  else settings.set('files', [pattern]);
  return settings.toString({ lineWidth: 0, singleQuote: !text.includes('"') });
}
