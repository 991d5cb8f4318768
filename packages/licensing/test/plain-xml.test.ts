import fc from 'fast-check';
import { expect, it } from 'vitest';
import { canonicalize } from '../src/signature/canonical.js';
import { isElement } from '../src/xml/elements.js';
import { parseXml } from '../src/xml/parse.js';
import { parsePlainXml } from '../src/xml/plain.js';
import { computer } from './activation-support.js';
import { mutantsOf } from './arbitraries.js';
import { decode, issue } from './support.js';

/** All that the checks can see of a node, with the canonical form of every element in its place. */
function outline(node) {
  if (!isElement(node)) return node.nodeValue;
  const children = [];
  for (let child = node.firstChild; child; child = child.nextSibling) children.push(outline(child));
  const attributes = Array.from(node.attributes, ({ name, localName, namespaceURI, value }) =>
    JSON.stringify([name, localName, namespaceURI || null, value]),
  );
  return [node.localName, node.namespaceURI || null, attributes.sort(), canonicalize(node), children];
}

function expectSameAsFullParser(documents) {
  let plain = 0;
  const { numRuns } = fc.readConfigureGlobal();
  fc.assert(
    fc.property(documents, (xml) => {
      const tree = parsePlainXml(xml);
      if (!tree) return;
      plain += 1;
      const full = parseXml(xml);
      expect(outline(tree.root)).toEqual(outline(full.root));
      expect(canonicalize(tree.document)).toBe(canonicalize(full.document));
    }),
    { numRuns: numRuns * 10 },
  );
  expect(plain).toBeGreaterThan(numRuns);
}

it('reads the licenses that we write, and their mutants as xmldom and xml-crypto do', async () => {
  const xml = decode(await issue({ request: await computer().start().request(), terms: { customer: 'Ä <&> B' } }));
  expect(parsePlainXml(xml)).toBeDefined();
  expectSameAsFullParser(mutantsOf(xml));
});

it('reads any document that it takes as xmldom and xml-crypto do', () => {
  const name = fc.constantFrom(
    'a',
    'B',
    'a.b',
    'xmlns',
    'xmlnsx',
    'xmlns:a',
    'xmlns:Z',
    'xmlns:xml',
    'a:b',
    'Z:a',
    'xml:lang',
  );
  const value = fc.constantFrom('urn:a', 'urn:b', 'http://c/?d=e', '', " it's ", 'http://www.w3.org/2000/xmlns/');
  const attributes = fc
    .array(fc.tuple(name, value), { maxLength: 3 })
    .map((pairs) => pairs.map(([key, text]) => ` ${key}="${text}"`).join(''));
  const text = fc.constantFrom('', 'x', ' \n', '&amp;lt;', '"\u2028\u0085', ']]&gt;');
  const { element } = fc.letrec((tie) => ({
    content: fc.oneof({ maxDepth: 3 }, text, tie('element')),
    element: fc
      .tuple(fc.constantFrom('a', 'B', '_c-1', 'xmlns'), attributes, fc.array(tie('content'), { maxLength: 2 }))
      .map(([tag, rest, content]) =>
        content.length ? `<${tag}${rest}>${content.join('')}</${tag}>` : `<${tag}${rest} />`,
      ),
  }));
  expectSameAsFullParser(element);
});
