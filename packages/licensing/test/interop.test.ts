import { createSigner, signXml } from '@keyseal/licensing/issuing';
import { describe, expect, it } from 'vitest';
import { SignedXml } from 'xml-crypto';
import { readWithDotNet, signWithDotNet } from '../../../test/support/qlicense.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';
import { signWithXmlsec, xmlsecAccepts } from '../../../test/support/xmlsec.js';
import { computer } from './activation-support.js';
import {
  atelier,
  decode,
  ecKey,
  encode,
  issue,
  otherMachine,
  reasonOf,
  rsaKey,
  signer,
  uid,
  unsigned,
  vendor,
  verify,
} from './support.js';

const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
const C14N = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';
const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
const SHA256 = 'http://www.w3.org/2001/04/xmlenc#sha256';
const xml = decode(await issue({ fields: { EnableFeature03: true } }));
const edited = xml.replace('false', 'true');

describeWith('mono')('.NET', () => {
  it('signs licenses that verify here, in the shapes of .NET Framework 4.0 too', async () => {
    const values = { UID: uid, Type: 'Single', EnableFeature01: true };
    const [modern] = signWithDotNet(vendor.privateKey, [values]);
    expect(decode(modern)).toContain('utf-16');
    expect((await verify(modern)).license).toMatchObject({
      uid,
      id: expect.stringMatching(/^q-/),
      fields: { EnableFeature01: true, EnableFeature02: false },
    });
    expect(await reasonOf(modern, { hardware: otherMachine })).toBe('wrong-machine');

    for (const key of [vendor, rsaKey(1024)]) {
      const [old] = signWithDotNet(key.privateKey, [values], { sha1: true });
      expect(await reasonOf(old, { certificates: [key.publicKey] })).toBe('ok');
      expect(await reasonOf(old, { certificates: [key.publicKey], allowLegacy: false })).toBe('untrusted');
    }
  });

  it('writes every field type in a form that we read', async () => {
    const fields = {
      Seats: -5,
      Price: '1299.50',
      Edition: 'Pro',
      SupportUntil: '2031-03-04',
      Export: true,
      Modules: ['a', ''],
    };
    const [text] = signWithDotNet(vendor.privateKey, [{ ...fields, Type: 'Volume', Owner: 'one\r\ntwo' }], {
      licenseClass: 'AtelierLicense',
    });
    expect((await verify(text, { product: atelier })).license.fields).toEqual({ ...fields, Owner: 'one\ntwo' });
  });

  it('reads our licenses, with terms, a fingerprint and a secret, and refuses an edited one', async () => {
    const text = await issue({
      request: await computer().start().request(),
      fields: { EnableFeature02: true },
      secrets: { EnableFeature02: 'secret' },
      terms: {
        customer: 'A\r\nB\t<C>',
        starts: '2030-01-01',
        expires: '2031-01-01',
        graceDays: 3,
        versions: '>=2 <3',
        updatesUntil: '2030-06-01',
      },
    });
    expect(readWithDotNet(vendor.publicKey, [text, await issue({ volume: true }), encode(edited)])).toMatchObject([
      { UID: uid, Type: 'Single', EnableFeature01: false, EnableFeature02: true },
      { UID: '', Type: 'Volume' },
      null,
    ]);
  });
});

describeWith('xmlsec1')('xmlsec1', () => {
  it('accepts our RSA and ECDSA licenses, and no edited one', async () => {
    const [folder, ec] = [scratchFolder(), ecKey()];
    expect(xmlsecAccepts(folder, vendor.publicKey, xml)).toBe(true);
    expect(xmlsecAccepts(folder, ec.publicKey, decode(await issue({ signer: createSigner(ec) })))).toBe(true);
    expect(xmlsecAccepts(folder, vendor.publicKey, edited)).toBe(false);
  });

  it('agrees on the order of prefixes and on inherited attributes', async () => {
    const awkward = unsigned(xml).replace(
      ' xmlns:xsd',
      ' xmlns:a="urn:a" xml:lang="d>e" xmlns:Z="urn:z" Z:b="1" a:c="2"$&',
    );
    const signed = await signXml(awkward, signer);
    expect([xmlsecAccepts(scratchFolder(), vendor.publicKey, signed), await reasonOf(signed)]).toEqual([true, 'ok']);
  });

  it.each([
    ['RSA', vendor, 'rsa-sha256', C14N, ''],
    ['ECDSA', ecKey(), 'ecdsa-sha256', C14N, ''],
    ['a prefix', vendor, 'rsa-sha512', C14N, 'ds'],
    ['exclusive canonicalization', vendor, 'rsa-sha256', EXCLUSIVE, 'ds'],
  ])('signs licenses that verify here: %s', async (_, key, method, form, prefix) => {
    const template = `<Signature xmlns="${DSIG}">
      <SignedInfo><CanonicalizationMethod Algorithm="${form}"/><SignatureMethod Algorithm="${MORE}${method}"/>
        <Reference URI=""><Transforms><Transform Algorithm="${DSIG}enveloped-signature"/><Transform Algorithm="${form}"/></Transforms>
        <DigestMethod Algorithm="${SHA256}"/><DigestValue/></Reference></SignedInfo><SignatureValue/></Signature>`;
    const prefixed = prefix
      ? template.replace(/<(\/?)(?=[A-Z])/g, `<$1${prefix}:`).replace('xmlns', `xmlns:${prefix}`)
      : template;
    const signed = signWithXmlsec(
      scratchFolder(),
      key.privateKey,
      unsigned(xml).replace('</LicenseEntity>', `${prefixed}$&`),
    );
    expect((await verify(encode(signed), { certificates: [key.publicKey] })).license?.fields.EnableFeature03).toBe(
      true,
    );
  });
});

describe("xml-crypto's own signer and verifier", () => {
  it('accepts our licenses, and no edited one', () => {
    const check = (document) => {
      const checker = new SignedXml({ publicCert: vendor.publicKey });
      checker.loadSignature(/<Signature .*<\/Signature>/.exec(document)[0]);
      return checker.checkSignature(document);
    };
    expect([check(xml), check(edited)]).toEqual([true, false]);
  });

  it('signs licenses that verify here', async () => {
    const signing = new SignedXml({
      privateKey: vendor.privateKey,
      canonicalizationAlgorithm: C14N,
      signatureAlgorithm: `${MORE}rsa-sha256`,
    });
    signing.addReference({
      xpath: '/*',
      isEmptyUri: true,
      transforms: [`${DSIG}enveloped-signature`],
      digestAlgorithm: SHA256,
    });
    signing.computeSignature(unsigned(xml));
    expect(await reasonOf(encode(signing.getSignedXml()))).toBe('ok');
  });
});
