import { fileError, rewriteFile, systemCode, writeFileAtomic } from '@keyseal/core/files';
import { decodeText, detectEncoding } from '@keyseal/core/text';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { usageError } from '../../framework/command.js';
import { readInput } from '../../framework/io.js';

export const OWNER_ONLY = 0o600;
export const OUT_OPTION = {
  value: 'FILE',
  inPlace: true,
  help: 'write here and leave FILE as it is; - is standard output',
} as const;

export const FOLDER_OPTION = {
  'allow-folder': { value: 'DIR', help: 'also read files in this folder, for a path such as file="..\\x.config"' },
} as const;

export interface Source {
  content: Buffer;
  folder: string;
  allowFolder: string | undefined;
}

export function readSource(path: string, allowFolder?: string): Source {
  return { content: readInput(path), folder: dirname(path), allowFolder };
}

export async function deliver(out: string, content: string | Uint8Array, mode?: number): Promise<void> {
  if (out !== '-') return writeFileAtomic(out, content, { mode });
  try {
    await pipeline([Buffer.from(content)], process.stdout, { end: false });
  } catch (error) {
    // A reader such as `head` may close the pipe early.
    if (systemCode(error) !== 'EPIPE') throw fileError('write', 'the result', error);
  }
}

/** Like {@link deliver}, and a file that is replaced keeps its access rights. */
export function deliverConfig(out: string, content: string | Uint8Array): Promise<void> {
  return out === '-' ? deliver(out, content) : rewriteFile(out, Buffer.from(content));
}

/** A file's text without the line end that an editor or `echo` adds. */
export function readText(path: string, limit?: number): string {
  const bytes = readInput(path, limit);
  // A guess at a code page would silently change a secret.
  if (detectEncoding(bytes).encoding === 'windows-1252') {
    throw usageError('The text is not UTF-8 or UTF-16. Save it as UTF-8; for binary data, use Base64 or "asset seal".');
  }
  return decodeText(bytes).replace(/\r?\n$/, '');
}

export function requireOneStandardInput(...paths: Array<string | undefined>): void {
  if (paths.filter((path) => path === '-').length > 1) {
    throw usageError('Only one input can come from standard input. Give the others as files.');
  }
}
