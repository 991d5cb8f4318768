// The vendor's side: signing and private keys. A customer's app never imports this.
export { createKeyPair, createSigner, exportPfx, formatPrivateKeyXml } from '@keyseal/core/issuing';
export { KEY_FILE_NAMES, openKey, writeKeyPair } from '@keyseal/core/issuing';
export type { KeyPair, KeyPairOptions, PfxOptions } from '@keyseal/core/issuing';
export type { OpenedKey, OpenKeyOptions, Signer } from '@keyseal/core/keys';
export { draftLicense, issueLicense } from './license/issue.js';
export type { IssuedLicense, LicenseOrder } from './license/issue.js';
export { readUnverifiedLicense } from './license/unverified.js';
export type { UnverifiedLicense } from './license/unverified.js';
export { fingerprintOf, matchFingerprint } from './machine/fingerprint.js';
export type { FingerprintGroup, FingerprintMatch } from './machine/fingerprint.js';
export { checkReceipt, parseReceipt } from './machine/receipt.js';
export type { Receipt, ReceiptVerdict } from './machine/receipt.js';
export { formatRequest, parseRequest } from './machine/request.js';
export { issueRevocationList } from './revocation/issue.js';
export type { RevocationOrder } from './revocation/issue.js';
export { signXml } from './signature/sign.js';
