import { createSigner } from '@keyseal/licensing/issuing';
import { formatPublicKey } from '@keyseal/licensing';
import { describe, expect, it } from 'vitest';
import { decode, ecKey, encode, issue, reasonOf, resigned, rsaKey, unsigned, verify } from './support.js';

const text = await issue();
const xml = decode(text);
const signature = /<Signature .*<\/Signature>/.exec(xml)[0];
const body = xml.replace(/^<\?xml.*?\?>/, '');
const inSignature = (content) => xml.replace('</Signature>', `${content}</Signature>`);
const atEnd = (content) => xml.replace('</LicenseEntity>', `${content}</LicenseEntity>`);

describe('text outside the signature profile', () => {
  it.each(
    Object.entries({
      'no signature': unsigned(xml),
      'a second signature': atEnd(signature),
      'a nested signature': xml.replace(signature, `<Wrapper>${signature}</Wrapper>`),
      'the original wrapped in a forgery': unsigned(xml)
        .replace('false', 'true')
        .replace('</LicenseEntity>', `${body}</LicenseEntity>`),
      'the original under another root': `<Other>${body}</Other>`,
      'an unsigned Object': inSignature('<Object><EnableFeature02>true</EnableFeature02></Object>'),
      'a field inside KeyInfo': inSignature(
        '<KeyInfo><KeyValue><EnableFeature02 xmlns="">true</EnableFeature02></KeyValue></KeyInfo>',
      ),
      'a KeyInfo that points elsewhere': inSignature('<KeyInfo><RetrievalMethod URI="key.xml" /></KeyInfo>'),
      'two KeyInfos': inSignature('<KeyInfo /><KeyInfo />'),
      'text in the signature': inSignature('note'),
      'an attribute on the signature': xml.replace('<Signature ', '<Signature EnableFeature02="true" '),
      'a namespace on the signature value': xml.replace('<SignatureValue', '$& xmlns:a="a"'),
      HMAC: xml.replace('rsa-sha256', 'hmac-sha256'),
      MD5: xml.replace('xmlenc#sha256', 'xmldsig-more#md5'),
      'a reference to a part': xml.replace('URI=""', 'URI="#a"'),
      'a reference without a URI': xml.replace(' URI=""', ''),
      'two references': xml.replace(/<Reference.*<\/Reference>/, '$&$&'),
      'an XPath transform': xml.replace(
        '</Transforms>',
        '<Transform Algorithm="http://www.w3.org/TR/1999/REC-xpath-19991116" />$&',
      ),
      'junk in the signature value': xml.replace('<SignatureValue>', '$&!'),
      'a DOCTYPE': xml.replace('?>', '?><!DOCTYPE LicenseEntity [<!ENTITY a "true">]>'),
      'a comment in a value': xml.replace('<Type>Sin', '$&<!-- -->'),
      'a comment in the digest': xml.replace('<DigestValue>', '$&<!--x-->'),
      'an instruction in a value': xml.replace('<Type>Sin', '$&<?x?>'),
      'a doubled field': atEnd('<EnableFeature02>true</EnableFeature02>'),
      'a second root': `${xml}<a/>`,
      'an unquoted attribute': xml.replace('version="1">', 'version=1>'),
      'a doubled attribute': xml.replace('version="1">', 'version="1" version="1">'),
      'an unknown entity': xml.replace('<Type>', '$&&nbsp;'),
      'an undeclared prefix': xml.replace('<Type>', '<Type a:b="">'),
      'a reference to NUL': xml.replace('<Type>', '$&&#0;'),
      'XML 1.1': xml.replace('version="1.0"', 'version="1.1"'),
    }),
  )('refuses %s', async (_, hostile) => {
    expect(hostile).not.toBe(xml);
    expect(await verify(encode(hostile))).toMatchObject({ status: 'cracked', reason: 'malformed' });
    expect(await verify(hostile)).toMatchObject({ valid: false });
  });

  it('refuses junk around the root inside the Base64', async () => {
    expect(await reasonOf(encode(`${xml}junk`))).toBe('malformed');
    expect(await reasonOf(encode(` ${xml}`))).toBe('malformed');
  });

  it('refuses a doubled field or term even when the vendor signed it', async () => {
    for (const [name, field] of Object.entries({ Type: 'Type', EnableFeature01: 'EnableFeature01', Id: 'Keyseal' })) {
      const doubled = await resigned(text, (own) => own.replace(new RegExp(`<${name}>.*?</${name}>`), '$&$&'));
      expect(await verify(doubled)).toMatchObject({
        valid: false,
        messageId: 'field-misfit',
        messageValues: { field },
      });
    }
  });

  it('never trusts the key in KeyInfo', async () => {
    const attacker = rsaKey();
    const keyInfo = `<KeyInfo><KeyValue>${formatPublicKey(attacker.publicKey, 'xml').trim()}</KeyValue></KeyInfo></Signature>`;
    const forged = decode(await issue({ signer: createSigner(attacker) }));
    expect(await reasonOf(encode(forged.replace('</Signature>', keyInfo)))).toBe('untrusted');
    expect(await reasonOf(encode(xml.replace('</Signature>', keyInfo)))).toBe('ok');
  });

  it("requires the key's type to fit the algorithm", async () => {
    const key = ecKey();
    const honest = createSigner(key);
    let signedInfo;
    const spy = { publicKey: key.publicKey, sign: (data) => honest.sign((signedInfo = data)) };
    const claimed = decode(await issue({ signer: spy })).replace('#ecdsa-', '#rsa-');
    const value = Buffer.from(await honest.sign(Buffer.from(signedInfo.toString().replace('#ecdsa-', '#rsa-'))));
    const mixed = claimed.replace(/(<SignatureValue>)[^<]*/, `$1${value.toString('base64')}`);
    expect(await reasonOf(encode(mixed), { certificates: [key.publicKey] })).toBe('untrusted');
  });
});

describe('limits', () => {
  const many = (count, piece) => Array.from({ length: count }, (_, index) => piece(index)).join('');

  it.each(
    Object.entries({
      nesting: '<a>'.repeat(70_000) + '</a>'.repeat(70_000),
      elements: '<a/>'.repeat(150_000),
      attributes: `<a ${many(300, (index) => `a${index}="" `)}/>`,
      namespaces: many(300, (index) => `<a${index} xmlns:p="urn:p"/>`),
    }),
  )('refuses too much of: %s', async (_, content) => expect(await reasonOf(encode(atEnd(content)))).toBe('too-large'));

  it('reads a license far larger than a real one', async () => {
    const product = { appName: 'A', licenseClass: 'L', fields: { Items: { type: 'list' } } };
    const Items = Array.from({ length: 20_000 }, (_, index) => `m${index}`);
    expect(
      (await verify(await issue({ product, volume: true, fields: { Items } }), { product })).license.fields.Items,
    ).toEqual(Items);
  });
});
