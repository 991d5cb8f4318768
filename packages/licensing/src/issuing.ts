// The vendor's side: signing and private keys. A customer's app never imports this.
export { createSigner } from './keys/signer.js';
export type { OpenedKey, Signer } from './keys/types.js';
