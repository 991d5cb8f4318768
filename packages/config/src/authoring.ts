// The vendor's side: signing. A customer's app never imports this.
export { signManifest, signManifestFile } from './issuing/sign-manifest.js';
export { signConfig, signConfigFile } from './issuing/sign-config.js';
export type { SignConfigOptions, SignedConfig } from './issuing/sign-config.js';
export { signingKeyWarning } from './issuing/signing-key-warning.js';
export type { KeyEvidence } from './issuing/signing-key-warning.js';
