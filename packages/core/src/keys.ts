// Reads certificates and PEM or XML keys. PFX files and signing are in ./issuing.
export { sameKey } from './keys/describe.js';
export { formatPem, KEY_FILE_LIMIT } from './keys/parts.js';
export { readPrivateKey } from './keys/private.js';
export type { OpenKeyOptions } from './keys/private.js';
export { formatPublicKey, keyAlgorithm, normalizeThumbprint, readPublicKey, readPublicKeys } from './keys/public.js';
export { chooseKey } from './keys/thumbprint.js';
export type { KeyAlgorithm, OpenedKey, PublicKeyInfo, PublicKeyInput, Signer } from './keys/types.js';
