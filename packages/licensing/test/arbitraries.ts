import fc from 'fast-check';

const awkward = fc.constantFrom(
  ...'<>&"\' \t\n\u0085\u2028\u2029\u00a0\ufeff\ufffd',
  ']]>',
  '&amp;',
  '🎨',
  '</LicenseEntity>',
);
const anyCharacter = fc
  .string({ unit: 'binary', minLength: 1, maxLength: 1 })
  .filter((c) => c >= ' ' && !/[\ufffe\uffff]/.test(c));
const text = fc.string({ unit: fc.oneof(awkward, anyCharacter, fc.constantFrom(...'abcXYZ019')), maxLength: 30 });
const moment = fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });

/** Values for every field of the `atelier` product. */
export const atelierFields = fc.record(
  {
    Owner: text,
    Seats: fc.maxSafeInteger(),
    Price: fc.tuple(fc.integer().filter(Boolean), fc.nat(9999)).map((parts) => parts.join('.')),
    Edition: fc.constantFrom('Basic', 'Pro', 'Enterprise'),
    SupportUntil: moment.map((date) => date.toISOString().slice(0, 10)),
    ShippedAt: moment.map((date) => `${date.toISOString().slice(0, 19)}Z`),
    Export: fc.boolean(),
    Modules: fc.array(text, { maxLength: 4 }),
    Note: text,
  },
  { noNullPrototype: true },
);

const PIECES = [
  ...' \n\r\t<>&"\'/=:xA0\0\u0085\u2028',
  ...[
    '<!---->',
    '<?a?>',
    '<![CDATA[]]>',
    '<![CDATA[ ]]>',
    '<a/>',
    '&#32;',
    '&#xD;',
    '&#x9;',
    '<KeyInfo/>',
    '<Object/>',
  ],
  ...[
    ' Id="a"',
    ' xmlns=""',
    ' xmlns:a="urn:a"',
    ' xmlns:a="a"',
    ' xmlns:a=""',
    ' xml:lang="en"',
    ' xsi:nil="true"',
    ' a:b=""',
  ],
  ...[' xmlns:xsd="http://www.w3.org/2001/XMLSchema"', '<EnableFeature02>true</EnableFeature02>', '</LicenseEntity>'],
];

const insertAt = (xml, at, piece) => xml.slice(0, at) + piece + xml.slice(at);
const pick = (xml, pattern, number) => {
  const matches = [...xml.matchAll(pattern)];
  return matches[number % matches.length] ?? { index: 0, 0: '' };
};
const replaceMatch = (xml, match, replacement) =>
  xml.slice(0, match.index) + replacement + xml.slice(match.index + match[0].length);

// Some edits keep the meaning, so that a share of the mutants verifies and the properties have something to check.
const EDITS = {
  insert: (xml, n, piece) => insertAt(xml, n % xml.length, piece),
  insertInTag: (xml, n, piece) => insertAt(xml, pick(xml, /\/?>/g, n).index, piece),
  insertAfterTag: (xml, n, piece) => insertAt(xml, pick(xml, />/g, n).index + 1, piece),
  remove: (xml, n, piece) => xml.slice(0, n % xml.length) + xml.slice((n % xml.length) + piece.length),
  repeatElement: (xml, n) =>
    ((match) => replaceMatch(xml, match, match[0].repeat(2)))(pick(xml, /<(\w+)>[^<]*<\/\1>/g, n)),
  dropElement: (xml, n) => replaceMatch(xml, pick(xml, /<(\w+)>[^<]*<\/\1>/g, n), ''),
  flip: (xml, n) => replaceMatch(xml, pick(xml, /false/g, n), 'true'),
  reference: (xml, n) =>
    ((match) => replaceMatch(xml, match, `&#${match[0].charCodeAt(0)};`))(pick(xml, /(?<=>)\w/g, n)),
  cdata: (xml, n) => ((match) => replaceMatch(xml, match, `<![CDATA[${match[0]}]]>`))(pick(xml, /(?<=>)\w+/g, n)),
  quotes: (xml, n) => ((match) => replaceMatch(xml, match, match[0].replaceAll('"', "'")))(pick(xml, /="[^"]*"/g, n)),
};

/** The XML after one or two edits. */
export function mutantsOf(xml) {
  const position = fc.noBias(fc.nat(100_000));
  const edit = fc.tuple(fc.constantFrom(...Object.values(EDITS)), position, fc.constantFrom(...PIECES));
  return fc
    .array(edit, { minLength: 1, maxLength: 2 })
    .map((edits) => edits.reduce((mutant, [apply, number, piece]) => apply(mutant, number, piece), xml));
}
