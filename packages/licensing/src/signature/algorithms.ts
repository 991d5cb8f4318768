import type { KeyAlgorithm } from '@keyseal/core/keys';

export const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
const DSIG_MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
const XMLENC = 'http://www.w3.org/2001/04/xmlenc#';

export const ENVELOPED = `${DSIG}enveloped-signature`;
export const C14N = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';
export const EXCLUSIVE_C14N = 'http://www.w3.org/2001/10/xml-exc-c14n#';
export const SHA256 = `${XMLENC}sha256`;
export const SIGNING_METHOD: Record<KeyAlgorithm, string> = {
  rsa: `${DSIG_MORE}rsa-sha256`,
  'ecdsa-p256': `${DSIG_MORE}ecdsa-sha256`,
};

export type Hash = 'sha1' | 'sha256' | 'sha384' | 'sha512';
export type Canonicalization = 'inclusive' | 'exclusive';

export interface SignatureMethod {
  key: KeyAlgorithm;
  hash: Hash;
}

export const SIGNATURE_METHODS = new Map<string, SignatureMethod>([
  [SIGNING_METHOD.rsa, { key: 'rsa', hash: 'sha256' }],
  [SIGNING_METHOD['ecdsa-p256'], { key: 'ecdsa-p256', hash: 'sha256' }],
  [`${DSIG}rsa-sha1`, { key: 'rsa', hash: 'sha1' }],
  [`${DSIG_MORE}rsa-sha384`, { key: 'rsa', hash: 'sha384' }],
  [`${DSIG_MORE}rsa-sha512`, { key: 'rsa', hash: 'sha512' }],
]);

export const DIGEST_METHODS = new Map<string, Hash>([
  [SHA256, 'sha256'],
  [`${DSIG}sha1`, 'sha1'],
  [`${DSIG_MORE}sha384`, 'sha384'],
  [`${XMLENC}sha512`, 'sha512'],
]);

// The forms with comments come to the same: URI="" drops a document's comments, and a signature may hold none.
export const CANONICALIZATIONS = new Map<string, Canonicalization>([
  [C14N, 'inclusive'],
  [`${C14N}#WithComments`, 'inclusive'],
  [EXCLUSIVE_C14N, 'exclusive'],
  [`${EXCLUSIVE_C14N}WithComments`, 'exclusive'],
]);
