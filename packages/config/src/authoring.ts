// The vendor's side: signing. A customer's app never imports this.
export { signManifest, signManifestFile } from './manifest/sign.js';
export { signConfig, signConfigFile } from './signature/sign.js';
export type { SignConfigOptions, SignedConfig } from './signature/sign.js';
export { signingKeyWarning } from './signing-key-warning.js';
export type { KeyEvidence } from './signing-key-warning.js';
