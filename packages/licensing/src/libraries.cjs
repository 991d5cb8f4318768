// Libraries that checking an ordinary license does not use. Loading them takes longer than the check, and only
// CommonJS can put that off without making every caller asynchronous.
module.exports = {
  xmldom: () => require('@xmldom/xmldom'),
  // Only the canonicalizers: xml-crypto's entry would also load its signing code and a second XML parser.
  inclusive: () => require('xml-crypto/lib/c14n-canonicalization.js'),
  exclusive: () => require('xml-crypto/lib/exclusive-canonicalization.js'),
  coerce: () => require('semver/functions/coerce.js'),
  satisfies: () => require('semver/functions/satisfies.js'),
  valid: () => require('semver/functions/valid.js'),
};
