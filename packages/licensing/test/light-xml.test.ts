import fc from 'fast-check';
import { expect, it } from 'vitest';
import { canonicalize } from '../src/signature/canonical.js';
import { isElement } from '../src/xml/elements.js';
import { parseXml } from '../src/xml/parse.js';
import { readXml } from '../src/xml/read.js';
import { computer } from './activation-support.js';
import { mutantsOf } from './arbitraries.js';
import { decode, issue } from './support.js';

/** Xmldom takes these, which "Namespaces in XML" forbids. */
const FORBIDDEN = /a namespace is declared wrongly|an attribute is given twice/;

/** All that the checks can see of a node, with the canonical forms of every element in its place. */
function outline(node) {
  const children = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (isElement(child)) children.push(outline(child));
    else children.push((typeof children.at(-1) === 'string' ? children.pop() : '') + child.nodeValue);
  }
  const attributes = Array.from(node.attributes, ({ name, prefix, localName, namespaceURI, value }) =>
    JSON.stringify([name, prefix || null, localName, namespaceURI || null, value]),
  );
  const forms = [canonicalize(node), canonicalize(node, 'exclusive')];
  return [node.localName, node.namespaceURI || null, attributes.sort(), forms, children];
}

function outcomeOf(read, xml) {
  try {
    return { outline: outline(read(xml).root) };
  } catch (error) {
    expect(error.code).toBe('bad-xml');
    return { refusal: error.message };
  }
}

function expectSameAsXmldom(documents) {
  let compared = 0;
  const { numRuns } = fc.readConfigureGlobal();
  fc.assert(
    fc.property(documents, (xml) => {
      const ours = outcomeOf(readXml, xml);
      if (FORBIDDEN.test(ours.refusal)) return;
      expect(ours.outline).toEqual(outcomeOf(parseXml, xml).outline);
      compared += Number(ours.outline !== undefined);
    }),
    { numRuns: numRuns * 10 },
  );
  expect(compared).toBeGreaterThan(numRuns);
}

it('reads the mutants of a license as xmldom and xml-crypto do', async () => {
  const xml = decode(await issue({ request: await computer().start().request(), terms: { customer: 'Ä <&> B' } }));
  expectSameAsXmldom(mutantsOf(xml));
});

it('reads any document as xmldom and xml-crypto do', () => {
  const name = fc.constantFrom(
    'a',
    'B',
    '名',
    'xmlns',
    'xmlnsx',
    'xmlns:a',
    'xmlns:Z',
    'a:b',
    'Z:a',
    'Z:b',
    'xml:lang',
  );
  const value = fc.constantFrom(
    'urn:a',
    'urn:b',
    'http://c/?d=e&amp;f',
    '',
    " it's\r\n\t> ",
    '&#xA;&#9;&#13;&quot;&lt;',
  );
  const attributes = fc
    .uniqueArray(fc.tuple(name, value), { maxLength: 4, selector: ([key]) => key })
    .map((pairs) => pairs.map(([key, text]) => ` ${key}="${text}"`).join(''));
  const text = fc.constantFrom(
    ...['', 'x', ' \n', '\r\n\r', '&amp;lt;', '"\u2028\u0085', ']]&gt;', '>', '&#xD;&#x1F3A8;&apos;'],
    ...['<![CDATA[]]>', '<![CDATA[<&amp;\r\n>]]>'],
  );
  const { element } = fc.letrec((tie) => ({
    content: fc.oneof({ maxDepth: 3 }, text, tie('element')),
    element: fc
      .tuple(
        fc.constantFrom('a', '_c-1', 'Größe', 'a:B', 'Z:c'),
        attributes,
        fc.array(tie('content'), { maxLength: 3 }),
      )
      .map(([tag, rest, content]) =>
        content.length ? `<${tag}${rest}>${content.join('')}</${tag} >` : `<${tag}${rest} />`,
      ),
  }));
  expectSameAsXmldom(
    fc.oneof(
      element,
      element.map((inner) => `<r xmlns:a="urn:c" xmlns:Z="urn:a">${inner}</r>`),
    ),
  );
});

it.each([
  '<a xmlns:p=""/>',
  '<a xmlns:xmlns="urn:a"/>',
  '<a xmlns:xml="urn:a"/>',
  '<a xmlns:p="http://www.w3.org/XML/1998/namespace"/>',
  '<a xmlns="http://www.w3.org/2000/xmlns/"/>',
  '<a xmlns:p="urn:a" xmlns:q="urn:a" p:b="" p:c="" d="" q:b=""/>',
])('refuses %s', (xml) => expect(() => readXml(xml)).toThrow(FORBIDDEN));
