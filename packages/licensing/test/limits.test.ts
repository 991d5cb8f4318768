// What bounds the work, without a clock. `npm run fuzz` times the same shapes.
import { identifyText, MAX_TEXT_LENGTH, verifyRevocationList } from '@keyseal/licensing';
import { issueRevocationList } from '@keyseal/licensing/issuing';
import fc from 'fast-check';
import { createHash, randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { canonicalize } from '../src/signature/canonical.js';
import { parseXml } from '../src/xml/parse.js';
import { readXml } from '../src/xml/read.js';
import { STEP_LENGTH } from '../src/xml/steps.js';
import { computer } from './activation-support.js';
import { costlyShapes, genuineDocuments, textOf } from './costly-shapes.js';
import { decode, demo, encode, issue, reasonOf, resigned, signer, vendor, verify } from './support.js';

const text = await issue({ terms: { customer: 'Jürgen >>>>>> ??????' } });
const documents = await genuineDocuments(demo, signer, vendor.privateKey);
const trust = { product: demo, certificates: [vendor.publicKey] };
const many = (count, piece) => Array.from({ length: count }, (_, index) => piece(index)).join('');
const filled = (xml, content) => xml.replace('<Signature ', () => `${content}<Signature `);
const wrap = (value, end = '\r\n') => value.replace(/.{76}/g, `$&${end}`);

async function turnsDuring(work) {
  let [turns, isDone] = [0, false];
  const turn = () => isDone || ((turns += 1), setImmediate(turn));
  setImmediate(turn);
  const outcome = await work();
  isDone = true;
  return { turns, outcome };
}

describe('costly XML', () => {
  it.each(
    Object.entries({
      'a long namespace': `<N xmlns:p="urn:${'x'.repeat(500_000)}"><a ${many(250, (n) => `p:a${n}="" `)}/></N>`,
      'a long default namespace': `<N xmlns="urn:${'x'.repeat(2000)}"/>`,
      'a tag full of references': `<N a="${'&#9;'.repeat(6000)}" b="${'\t'.repeat(6000)}"/>`,
    }),
  )('refuses %s', async (_, content) => expect(await reasonOf(filled(documents.license, content))).toBe('too-large'));

  it('refuses a text whose exclusive canonical form would be huge', async () => {
    const content = (count) => `<N xmlns:p="urn:${'x'.repeat(1000)}">${'<p:a/>'.repeat(count)}</N>`;
    expect(await reasonOf(filled(documents.exclusive, content(10)))).toBe('altered');
    expect(await reasonOf(filled(documents.exclusive, content(40_000)))).toBe('too-large');
  });

  it('refuses a revocation list that is full of markup', () => {
    const list = filled(documents.list, '<a/>'.repeat(5000));
    expect(() => verifyRevocationList(list, trust)).toThrow(expect.objectContaining({ code: 'too-large' }));
  });

  it('lets the event loop run during a large license, and not during an ordinary one', async () => {
    const large = await resigned(text, (xml) =>
      xml.replace('<Keyseal ', `<Many>${'<a>1</a>'.repeat(45_000)}</Many>$&`),
    );
    const steps = (2 * decode(large).length) / STEP_LENGTH;
    const verified = await turnsDuring(() => verify(large));
    expect(verified.outcome.valid).toBe(true);
    expect(verified.turns).toBeGreaterThan(steps - 2);
    const refused = await turnsDuring(() => computer().start().activate(decode(large).replace('>1<', '>2<')));
    expect(refused.outcome.reason).toBe('altered');
    expect(refused.turns).toBeGreaterThan(steps - 2);
    expect((await turnsDuring(() => verify(wrap(text)))).turns).toBe(0);
  });

  it.each(['&amp;', '&#x0001F3A8;', '\r\n', '🎨', ']]', '&amp;\r\n'])('reads %j wherever a step ends in it', (unit) => {
    for (let shift = 0; shift <= 14; shift += 1) {
      const content = `${'x'.repeat(STEP_LENGTH - shift)}${unit}${'y'.repeat(50)}`;
      for (const xml of [`<a>${content}</a>`, `<a><![CDATA[${content}]]></a>`]) {
        expect(canonicalize(readXml(xml).root) === canonicalize(parseXml(xml).root)).toBe(true);
      }
      const broken = `<a>${'x'.repeat(STEP_LENGTH - shift)}]]>${'y'.repeat(50)}</a>`;
      expect(() => readXml(broken)).toThrow('"]]>" in text');
    }
  });

  it('gives a verdict on every costly shape, and grants nothing that was added', async () => {
    const { license } = await verify(documents.license);
    await fc.assert(
      fc.asyncProperty(costlyShapes, async (shape) => {
        const result = await verify(textOf(shape, documents));
        expect(result.license ?? license).toEqual(license);
        expect(result.message).not.toBe('');
      }),
      { numRuns: Math.min(fc.readConfigureGlobal().numRuns / 10, 100) },
    );
  });
});

describe('large texts that people really bring', () => {
  const picture = (length) =>
    Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x03\x20', 'latin1'), noise(length)]);
  const noise = (outputLength) => createHash('shake256', { outputLength }).digest();
  const part = (encoding, body) => `\r\n--b\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n${body}`;
  const attachment = (content) => part('base64', wrap(encode(content)));
  const printable = (value) => value.replaceAll('=', '=3D').replace(/[^=]{70}/g, '$&=\r\n');
  const paragraph = '<p class="MsoNormal"><span style="font-size:11pt">Thank you for your patience.&nbsp;</span></p>';
  const html = (size) => `${paragraph.repeat(size / paragraph.length)}<p>${wrap(text, '<br>')}</p>`;
  const prose = (size) =>
    'Thank you, we will look into it and write again by Monday at the latest.\r\n'.repeat(size / 74);

  it.each(
    Object.entries({
      'attached after a photo': () => attachment(picture(740_000)) + attachment(text),
      'attached after twelve pictures': () => attachment(picture(50_000)).repeat(12) + attachment(text),
      'in an HTML mail with a photo': () =>
        part('quoted-printable', printable(html(50_000))) + attachment(picture(690_000)),
      'in a long HTML thread': () => part('quoted-printable', printable(html(850_000))),
      'in a long Base64 HTML thread': () => attachment(html(700_000)),
      'at the end of a long quoted thread': () => (prose(950_000) + wrap(text)).replace(/^/gm, '> '),
      'in a long chat': () => (prose(700_000) + wrap(text)).replace(/^/gm, '[10:31] Sales: '),
      'saved by WordPad with a picture': () =>
        `{\\rtf1{\\pict ${wrap(noise(480_000).toString('hex'))}}${wrap(text, '\\par\r\n')}\\par}`,
    }),
  )('finds a license %s', async (_, deliver) => {
    const delivered = deliver();
    expect(delivered.length).toBeGreaterThan(MAX_TEXT_LENGTH * 0.75);
    expect(await reasonOf(delivered)).toBe('ok');
  });

  it('reads the longest revocation list as mail delivers it, and knows it for a list', async () => {
    const ids = Array.from({ length: 20_000 }, () => randomUUID());
    const issueList = (count) => issueRevocationList({ product: demo, signer, number: 1, ids: ids.slice(0, count) });
    const [longest, long] = [await issueList(20_000), await issueList(14_000)];
    for (const [delivered, count] of [
      [wrap(longest, '\r\n> '), 20_000],
      [printable(longest), 20_000],
      [wrap(decode(longest)), 20_000],
      [attachment(long), 14_000],
    ]) {
      expect(verifyRevocationList(delivered, trust).ids).toHaveLength(count);
    }
    expect(identifyText(wrap(longest))).toBe('revocation-list');
    expect((await verify(wrap(longest))).messageId).toBe('is-revocation-list');
  });

  it('says that a text is too large when it could not be searched through', async () => {
    expect(await reasonOf('=41 %41 &lt; '.repeat(80_000))).toBe('too-large');
    expect(await reasonOf('=41 %41 &lt; '.repeat(800))).toBe('not-a-license');
    expect(await reasonOf('A'.repeat(MAX_TEXT_LENGTH))).toBe('not-a-license');
  });

  it('still finds a newer license that needs a repair, beside an older one that needs none', async () => {
    const older = await issue({ createdAt: new Date('2020-01-01') });
    const { license } = await verify(`${wrap(older)}\n\n${wrap(text, '<br>')}`);
    expect(license).toEqual((await verify(text)).license);
  });
});
