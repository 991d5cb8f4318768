export * from './model.js';
export type { KeyAlgorithm, PublicKeyInfo, PublicKeyInput } from './keys/types.js';
export { computeUid } from './machine/uid.js';
export { formatProductFile, parseProductFile } from './product/file.js';
export type { Protector } from './protection/types.js';
