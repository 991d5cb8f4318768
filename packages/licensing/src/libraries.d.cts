import type * as Xmldom from '@xmldom/xmldom';
import type * as Semver from 'semver';
import type * as Inclusive from 'xml-crypto/lib/c14n-canonicalization.js';
import type * as Exclusive from 'xml-crypto/lib/exclusive-canonicalization.js';

declare const libraries: {
  xmldom(): typeof Xmldom;
  inclusive(): typeof Inclusive;
  exclusive(): typeof Exclusive;
  coerce(): typeof Semver.coerce;
  satisfies(): typeof Semver.satisfies;
  valid(): typeof Semver.valid;
};
export = libraries;
