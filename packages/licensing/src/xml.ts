// Strict XML and its signatures, for code that signs or checks other documents than licenses.
export { LICENSE_ROOT, REVOCATION_ROOT } from './intake/identify.js';
export { DSIG } from './signature/algorithms.js';
export { canonicalize } from './signature/canonical.js';
export { checkSignature, createTrust } from './signature/check.js';
export type { Trust } from './signature/check.js';
export { isElement, isNamed, plainAttributes, textOf } from './xml/elements.js';
export { parseXml } from './xml/parse.js';
export type { ParsedXml } from './xml/parse.js';
export type { ElementSpan } from './xml/scan.js';
export { escapeAttribute, escapeText } from './xml/write.js';
