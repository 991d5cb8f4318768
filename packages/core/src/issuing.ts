// Makes, opens and signs with a vendor's keys. A customer's app never imports this.
export { createKeyPair, exportPfx, formatPrivateKeyXml, KEY_FILE_NAMES, writeKeyPair } from './issuing/create.js';
export type { KeyPair, KeyPairOptions } from './issuing/create.js';
export { openKey } from './issuing/open.js';
export type { PfxOptions } from './issuing/pfx-write.js';
export { createSigner } from './issuing/signer.js';
