import fc from 'fast-check';
import { expect, it } from 'vitest';
import { describeWith } from '../../../test/support/tools.js';
import { readWithDotNet, signWithDotNet } from '../../../test/support/qlicense.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { xmlsecAccepts } from '../../../test/support/xmlsec.js';
import { createTrust } from '../src/signature/check.js';
import { authenticate } from '../src/verify/judge.js';
import { atOnce } from '../src/xml/steps.js';
import { atelierFields, mutantsOf } from './arbitraries.js';
import { atelier, decode, demo, encode, issue, vendor, verify } from './support.js';

const text = await issue({ id: 'fixed', createdAt: new Date('2026-01-01'), terms: { customer: 'A & B' } });
const { license } = await verify(text);
const { numRuns } = fc.readConfigureGlobal();
const issueAtelier = (fields) => issue({ product: atelier, volume: true, fields });

it('any field values survive issue and verify', async () => {
  await fc.assert(
    fc.asyncProperty(atelierFields, async (fields) => {
      const issued = await issueAtelier(fields);
      for (const delivered of [issued, `Hello\n> ${issued}\nBye`, decode(issued)]) {
        expect((await verify(delivered, { product: atelier })).license?.fields).toEqual(fields);
      }
    }),
  );
});

it('no mutation is valid with other content', async () => {
  let accepted = 0;
  await fc.assert(
    fc.asyncProperty(mutantsOf(decode(text)), fc.boolean(), async (mutant, encoded) => {
      const result = await verify(encoded ? encode(mutant) : mutant);
      if (result.license) expect(result.license).toEqual(license);
      accepted += Number(result.valid);
    }),
    { numRuns: numRuns * 10 },
  );
  expect(accepted).toBeGreaterThan(numRuns / 10);
});

it('verify answers any input, and never throws', async () => {
  const spliced = fc
    .tuple(fc.nat(text.length), fc.nat(text.length), fc.string({ unit: 'binary' }))
    .map(([end, start, piece]) => text.slice(0, end) + piece + text.slice(start));
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(spliced, fc.string({ unit: 'binary' }), fc.uint8Array(), fc.anything()),
      async (input) => {
        const result = await verify(input);
        expect(result.message).not.toMatch(/^$|crack|\{/);
        if (result.valid) expect(result.license).toEqual(license);
      },
    ),
    { numRuns: numRuns * 5 },
  );
});

describeWith('xmlsec1')('against xmlsec1', () => {
  it('whatever we accept, it accepts too', async () => {
    const folder = scratchFolder();
    const compared = new Set();
    const trust = createTrust({ certificates: [vendor.publicKey] });
    await fc.assert(
      fc.asyncProperty(mutantsOf(decode(text)), async (mutant) => {
        // The XML that intake found, which is the mutant itself unless its declaration was destroyed.
        const xml = atOnce(authenticate(encode(mutant), demo, trust)).found[0]?.xml;
        if (xml === undefined || compared.has(xml)) return;
        compared.add(xml);
        expect(xmlsecAccepts(folder, vendor.publicKey, xml)).toBe(true);
      }),
      { numRuns: numRuns * 5 },
    );
    expect(compared.size).toBeGreaterThan(10);
  });
});

describeWith('mono')('against .NET', () => {
  // XmlSerializer reads a string of white space alone as empty.
  const asDotNetReads = (value) => (/^[ \t\n]*$/.test(value) ? '' : value);
  const withStrings = (fields, convert) => ({
    ...fields,
    Owner: convert(fields.Owner),
    Note: convert(fields.Note),
    Modules: fields.Modules.map(convert),
  });

  it('any field values verify and deserialize there', async () => {
    const samples = fc.sample(atelierFields);
    const read = readWithDotNet(vendor.publicKey, await Promise.all(samples.map(issueAtelier)));
    samples.forEach((fields, index) => {
      expect(read[index]).toMatchObject({
        ...withStrings(fields, asDotNetReads),
        SupportUntil: `${fields.SupportUntil}T00:00:00`,
      });
    });
  });

  it('any text that it signs verifies here', async () => {
    const samples = fc
      .sample(atelierFields)
      .map(({ Owner, Note, Modules }) => withStrings({ Owner, Note, Modules }, asDotNetReads));
    const jobs = samples.map((fields) => ({ ...fields, Type: 'Volume' }));
    const texts = signWithDotNet(vendor.privateKey, jobs, { licenseClass: atelier.licenseClass });
    for (const [index, signed] of texts.entries()) {
      expect((await verify(signed, { product: atelier })).license?.fields).toMatchObject(samples[index]);
    }
  });
});
