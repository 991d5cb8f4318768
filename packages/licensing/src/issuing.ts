// The vendor's side: signing and private keys. A customer's app never imports this.
export { createSigner } from './keys/signer.js';
export type { OpenedKey, Signer } from './keys/types.js';
export { createKeyPair, exportPfx, formatPrivateKeyXml, KEY_FILE_NAMES, writeKeyPair } from './keys/create.js';
export type { KeyPair, KeyPairOptions } from './keys/create.js';
export { openKey } from './keys/open.js';
export type { PfxOptions } from './keys/pfx-write.js';
export type { OpenKeyOptions } from './keys/private.js';
