import { isKeysealError, KeysealError, messageOf } from '../errors.js';

const CAUSES: Record<string, [code: string, advice: string]> = {
  ENOENT: ['file-missing', 'there is no such file. Check the path.'],
  ENOTDIR: ['file-missing', 'part of the path is not a folder. Check the path.'],
  EISDIR: ['file-unusable', 'it is a folder. Name a file.'],
  EEXIST: ['file-exists', 'a file of that name already exists. Move it away or choose another place.'],
  EACCES: ['file-unusable', 'permission is denied. Check its access rights.'],
  EPERM: ['file-unusable', 'permission is denied. Check its access rights.'],
  EBUSY: ['file-unusable', 'another program is using it. Close that program and try again.'],
  EROFS: ['file-unusable', 'the drive is read-only. Choose another place.'],
  ENOSPC: ['file-unusable', 'the disk is full. Free some space and try again.'],
};

export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Turns a system error into one that names the file, the cause and the next step. */
export function fileError(verb: 'read' | 'write' | 'remove', path: string, error: unknown): KeysealError {
  if (isKeysealError(error)) return error;
  const [code, advice] = CAUSES[systemCode(error) ?? ''] ?? ['file-unusable', messageOf(error)];
  return new KeysealError(code, `Cannot ${verb} ${path}: ${advice}`, { cause: error });
}
