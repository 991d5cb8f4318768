// Bounded reads, atomic writes, and their errors in plain words.
export { writeFileAtomic } from './files/atomic.js';
export type { FileContent, WriteOptions } from './files/atomic.js';
export { fileError, systemCode } from './files/errors.js';
export { appDataFolder, keysealHome } from './files/folders.js';
export { namesIn } from './files/names.js';
export { readIfPresent, readLimited, readUpTo } from './files/read.js';
export { rewriteFile } from './files/rewrite.js';
export { realPath } from './files/real-path.js';
