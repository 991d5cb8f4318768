// Texts that are built to cost as much as the limits allow. `bench/costly-shapes.ts` times them.
import { MAX_TEXT_LENGTH } from '@keyseal/licensing';
import { issueLicense, issueRevocationList } from '@keyseal/licensing/issuing';
import fc from 'fast-check';
import { sign } from 'node:crypto';
import { C14N, EXCLUSIVE_C14N } from '../src/signature/algorithms.js';
import { canonicalize } from '../src/signature/canonical.js';
import { readSignature } from '../src/signature/profile.js';
import { readXml } from '../src/xml/read.js';
import { XML_LIMITS } from '../src/xml/scan.js';

const oneOf = (...values) => fc.noBias(fc.constantFrom(...values));
const many = (count, piece) => Array.from({ length: count }, (_, index) => piece(index)).join('');
const encode = (text) => Buffer.from(text).toString('base64');
const wrap = (text, end = '\r\n', width = 76) => text.replace(new RegExp(`.{${width}}`, 'gs'), `$&${end}`);

/** How a text is sent, and how much of the size limit that leaves it. */
const CARRIERS = {
  plain: [1, (text) => text],
  base64: [0.74, encode],
  wrapped: [0.7, (text) => wrap(encode(text))],
  quoted: [0.68, (text) => wrap(encode(text), '\r\n> ')],
  wide: [0.99, (text) => `\u200b${text}`],
  inMail: [0.99, (text) => `Hello,\r\n> a-b_c=3D <b>&amp;</b> %41 \\n:\r\n${text}\r\nBye`],
  attached: [0.7, (text) => `Content-Transfer-Encoding: base64\r\n\r\n${wrap(encode(text))}`],
  thread: [0.09, (text) => many(8, (index) => `${encode(text.replace('?>', `?>${' '.repeat(index)}`))}\n\n`)],
  pair: [0.36, (text) => `${encode(text)}\n\n${encode(text.replace('?>', '?> '))}`],
  ansi: [0.99, (text) => Buffer.from(`\x80${text}`, 'latin1')],
  utf16: [0.49, (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  utf32: [0.24, (text) => Buffer.from(Uint32Array.from(`\uFEFF${text}`, (one) => one.codePointAt(0)).buffer)],
};

const WORDS = [
  ...'<>&="\' \t\r\n+/-_%\\:]APK0é名\u00a0\u200b\u2028\uff21\x80',
  ...[
    '\r\n',
    '=\r\n',
    '=3D',
    '=C3=A4',
    '> ',
    '> <',
    '<a>',
    '<a',
    '</',
    '&amp;',
    '&#43;',
    '%2B',
    '\\n',
    '\\u0041',
    '\\par ',
  ],
  ...['a b\n', '[10:31] A: ', 'A'.repeat(23), 'A'.repeat(76), 'PD94bWwg', 'PD94b', 'PExpY2Vuc2VFbnRpdHk', 'KEYSEALRE'],
  ...['<?xml ', '<!DOCTYPE ', '<LicenseEntit', '<LicenseEntity>', '</LicenseEntit', '</LicenseEntity>'],
  ...['<RevocationList>', '</RevocationList>', '\nContent-Transfer-Encoding: base64\n', '\n\n'],
];
const EVERY_REPAIR = '\n> a-b_c=3D=\n <b>&amp;</b> %41 \\n: \n';
const OPENINGS = [
  '',
  '{\\rtf1',
  'UEQ5',
  'PAA',
  '//48',
  'PD94bWwg',
  '<LicenseEntity>',
  '<RevocationList>',
  EVERY_REPAIR,
];
const CLOSINGS = ['', '</LicenseEntity>', '</RevocationList>', EVERY_REPAIR];

const CONTENTS = [
  ...['', 'x', '>', '\r', '\r\n', '\t', '&amp;', '&quot;', '&#65;', '&#xD;', '名', ' \u00a0'],
  ...['<![CDATA[&]]>', '<b/>x', '<b xmlns="urn:b"/>'],
];

const noise = fc.record({
  opening: oneOf(...OPENINGS),
  words: fc.noBias(fc.array(oneOf(...WORDS), { minLength: 1, maxLength: 3 })),
  closing: oneOf(...CLOSINGS),
});

const markup = fc.record({
  document: oneOf('license', 'license', 'exclusive', 'list'),
  place: oneOf('root', 'field', 'field', 'keyInfo'),
  prefixes: oneOf(0, 1, 2, 16, XML_LIMITS.namespaces - 2),
  namespaceLength: oneOf(8, 100, XML_LIMITS.namespaceLength, XML_LIMITS.namespaceLength, 200_000),
  nameLength: oneOf(1, 1, 14, 2000),
  attributes: oneOf(0, 0, 1, 8, 32, XML_LIMITS.attributesPerElement),
  depth: oneOf(0, XML_LIMITS.depth - 6),
  content: oneOf(...CONTENTS),
  contentRepeats: oneOf(1, 1, 20, Infinity),
  contentIn: oneOf('text', 'text', 'attribute'),
});

/** Small descriptions of texts, which `textOf` writes out. */
export const costlyShapes = fc.record(
  { carrier: oneOf('plain', 'plain', ...Object.keys(CARRIERS)), body: fc.noBias(fc.oneof(noise, markup)) },
  { noNullPrototype: true },
);

/** Genuine documents to fill, so that the check gets as far as it can: their `SignedInfo` verifies. */
export async function genuineDocuments(product, signer, privateKey) {
  const decode = (text) => Buffer.from(text, 'base64').toString();
  const license = decode((await issueLicense({ product, signer, volume: true })).text);
  const list = decode(await issueRevocationList({ product, signer, number: 1, ids: [] }));
  const unsigned = license
    .replace(C14N, EXCLUSIVE_C14N)
    .replace('</Transforms>', `<Transform Algorithm="${EXCLUSIVE_C14N}"/>$&`);
  const signedInfo = canonicalize(readSignature(readXml(unsigned).root).signedInfo, 'exclusive');
  const value = sign('sha256', Buffer.from(signedInfo), privateKey).toString('base64');
  return { license, list, exclusive: unsigned.replace(/(?<=<SignatureValue>)[^<]*/, value) };
}

export function textOf({ carrier, body }, documents) {
  const [share, carry] = CARRIERS[carrier];
  const size = Math.floor(MAX_TEXT_LENGTH * share) - 200;
  return carry(body.words ? noiseOf(body, size) : markupOf(body, documents, size));
}

function noiseOf({ opening, words, closing }, size) {
  const unit = words.join('');
  return opening + unit.repeat(size / Buffer.byteLength(unit)) + closing;
}

function markupOf(shape, documents, size) {
  const { attributes, depth, content, contentIn } = shape;
  const prefixes = Math.min(shape.prefixes, Math.floor(size / 2 / shape.namespaceLength));
  const xml = documents[shape.document];
  // Names and namespaces differ only at their ends, and come in no order, to make every comparison long.
  const namespace = (index) => `urn:${String(index).padStart(shape.namespaceLength - 4, 'x')}`;
  const declarations = many(prefixes, (index) => ` xmlns:p${index}="${namespace(index)}"`);
  const name = (index) =>
    `${prefixes ? `p${index % prefixes}:` : ''}${'n'.repeat(shape.nameLength)}${index.toString(36)}`;
  const [start, end] = [`<N${declarations}>${'<d>'.repeat(depth)}`, `${'</d>'.repeat(depth)}</N>`];
  const room = Math.max(0, size - xml.length - start.length - end.length);

  const nodesInContent = (content.match(/<[^/]|=/g) ?? []).length;
  const tag = name(0) + many(attributes, (index) => ` ${name((index * 97) % attributes)}=""`);
  const fitting = Math.max(0, room - tag.length - 4100) / (Buffer.byteLength(content) || 1);
  const repeats = Math.floor(Math.min(shape.contentRepeats, fitting, (XML_LIMITS.nodes - 1000) / nodesInContent));
  const inAttribute = contentIn === 'attribute' && nodesInContent === 0 && attributes > 0;
  const filling = content.repeat(repeats);
  const unit = inAttribute
    ? `<${tag.replace('""', `"${filling}"`)}/>`
    : filling
      ? `<${tag}>${filling}</${name(0)}>`
      : `<${tag}/>`;
  const nodes = 1 + attributes + repeats * nodesInContent;
  const units = unit.repeat(Math.min(room / Buffer.byteLength(unit), (XML_LIMITS.nodes - 500) / nodes));

  const [before, inserted] = {
    root: ['<Signature ', prefixes ? start + units + end : units],
    field: ['<Signature ', start + units + end],
    keyInfo: ['</Signature>', `<KeyInfo><KeyValue>${start}${units}${end}</KeyValue></KeyInfo>`],
  }[shape.place];
  return xml.replace(before, () => inserted + before);
}
