// The vendor's side: signing and private keys. A customer's app never imports this.
export { createKeyPair, createSigner, exportPfx, formatPrivateKeyXml } from '@keyseal/core/issuing';
export { KEY_FILE_NAMES, openKey, writeKeyPair } from '@keyseal/core/issuing';
export type { KeyPair, KeyPairOptions, PfxOptions } from '@keyseal/core/issuing';
export type { OpenedKey, OpenKeyOptions, Signer } from '@keyseal/core/keys';
export { draftLicense, issueLicense } from './issuing/license.js';
export type { IssuedLicense, LicenseOrder } from './issuing/license.js';
export { readUnverifiedLicense } from './issuing/unverified.js';
export type { UnverifiedLicense } from './issuing/unverified.js';
export { fingerprintOf, matchFingerprint } from './machine/fingerprint.js';
export type { FingerprintGroup, FingerprintMatch } from './machine/fingerprint.js';
export { checkReceipt, parseReceipt } from './issuing/receipt.js';
export type { ReceiptVerdict } from './issuing/receipt.js';
export { parseRequest } from './issuing/request.js';
export type { Receipt } from './machine/receipt.js';
export { formatRequest } from './machine/request.js';
export { issueRevocationList } from './issuing/revocation-list.js';
export type { RevocationOrder } from './issuing/revocation-list.js';
export { signXml } from './issuing/sign-xml.js';
