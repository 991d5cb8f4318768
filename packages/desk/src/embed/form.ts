import { isRecord, KeysealError } from '@keyseal/core';
import { readIfPresent } from '@keyseal/core/files';
import { parseJsonFile } from '@keyseal/core/text';
import { dirname, extname, join, resolve } from 'node:path';
import type { ModuleForm } from './module.js';

const FORMS: Readonly<Record<string, ModuleForm>> = {
  '.ts': 'typescript',
  '.mts': 'typescript',
  '.cts': 'typescript',
  '.mjs': 'esm',
  '.cjs': 'commonjs',
};

/** These build the main process from ES modules, whatever package.json says, and cannot import CommonJS source. */
const VITE_FOR_MAIN = ['electron-vite', '@electron-forge/plugin-vite', 'vite-plugin-electron'];

export function formOf(path: string): ModuleForm {
  const extension = extname(path).toLowerCase();
  const form = extension === '.js' ? formOfScriptsIn(dirname(resolve(path))) : FORMS[extension];
  if (form) return form;
  throw new KeysealError('bad-extension', `Cannot tell which form ${path} needs. End it in .ts, .js, .mjs or .cjs.`);
}

function formOfScriptsIn(folder: string): ModuleForm {
  const path = join(folder, 'package.json');
  const content = readIfPresent(path);
  if (!content) return dirname(folder) === folder ? 'commonjs' : formOfScriptsIn(dirname(folder));
  const { type, devDependencies: tools } = Object(parseJsonFile(content, `file ${path}`)) as Record<string, unknown>;
  return type === 'module' || (isRecord(tools) && VITE_FOR_MAIN.some((tool) => tool in tools)) ? 'esm' : 'commonjs';
}
