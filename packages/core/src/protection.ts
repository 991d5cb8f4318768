// Keeps a secret under the operating system's protection.
export { protectorOfFile, readProtectedFile, writeProtectedFile } from './protection/file.js';
export { ownerOnly, systemProtector } from './protection/system.js';
export type { Protector } from './protection/types.js';
