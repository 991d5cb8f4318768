// Keeps a secret under the operating system's protection.
export { diagnoseProtection, protectionOfFile } from './protection/diagnose.js';
export { protectorOfFile, readProtectedFile, writeProtectedFile } from './protection/file.js';
export { usesFixedKey } from './protection/fixed-key.js';
export { ownerOnly, systemProtector } from './protection/system.js';
export type { DpapiOptions } from './protection/system.js';
export type { Protector } from './protection/types.js';
