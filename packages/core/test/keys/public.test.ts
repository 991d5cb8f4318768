import { formatPublicKey, keyAlgorithm, normalizeThumbprint, readPublicKey, readPublicKeys } from '@keyseal/core/keys';
import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { describeWith } from '../../../../test/support/tools.js';
import { opensslFolder, refusal, thumbprintOf } from './support.js';

const refused = (code, text = '') => expect.objectContaining(refusal(code, text));

describeWith('openssl')('readPublicKey', () => {
  const { openssl, file } = opensslFolder();
  const pem = () => file('rsa.crt').toString();
  const xml = () => formatPublicKey(createPublicKey(pem()), 'xml');

  it.each([
    ['DER', () => openssl('x509 -in rsa.crt -outform der')],
    ['bare Base64', () => openssl('x509 -in rsa.crt -outform der').toString('base64')],
    ['PEM after its text dump', () => openssl('x509 -in rsa.crt -text')],
    ['UTF-16 with CRLF', () => Buffer.from(`\uFEFF${pem().replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['one line', () => pem().replaceAll('\n', ' ')],
    ['spelled-out line ends', () => JSON.stringify(pem())],
    ['a quoted reply', () => pem().replace(/^/gm, '> ')],
    ['a chain, authority first', () => file('ca.crt', 'rsa.crt')],
    ['a .p7b', () => openssl('crl2pkcs7 -nocrl -certfile ca.crt -certfile rsa.crt -outform der')],
  ])('reads a certificate as %s', (_, input) => {
    const expected = { algorithm: 'rsa', bits: 2048, subject: 'rsa', thumbprint: thumbprintOf(pem()) };
    expect(readPublicKey(input())).toMatchObject(expected);
  });

  it.each([
    ['SPKI', () => openssl('rsa -in rsa.key -pubout')],
    ['PKCS#1', () => openssl('rsa -in rsa.key -RSAPublicKey_out')],
    ['XML', xml],
    ['indented, prefixed XML', () => xml().replace(/<(\/?)/g, '\r\n <$1ds:')],
    ['XML with character references', () => xml().replace('AQAB', '&#65;Q&#xD;&#x41;B')],
    ['a key object', () => createPublicKey(pem())],
  ])('reads a bare key as %s', (_, input) => {
    const { publicKey, thumbprint, certificate } = readPublicKey(input());
    expect(formatPublicKey(publicKey, 'pem')).toBe(openssl('rsa -in rsa.key -pubout').toString());
    openssl('rsa -in rsa.key -pubout -outform der -out spki.der');
    expect(thumbprint).toBe(openssl('sha1 -r spki.der').toString().slice(0, 40).toUpperCase());
    expect(certificate).toBeUndefined();
  });

  it('reads all of a bundle, and never picks one silently', () => {
    const bundle = file('rsa.crt', 'ec.crt');
    expect(readPublicKeys(bundle).map(({ algorithm }) => algorithm)).toEqual(['rsa', 'ecdsa-p256']);
    expect(() => readPublicKey(bundle)).toThrow(refused('several-keys', thumbprintOf(file('ec.crt'))));
    expect(() => readPublicKeys(bundle.subarray(0, -100))).toThrow(refused('not-a-key'));
  });

  it.each([
    ['PFX', () => openssl('pkcs12 -export -inkey rsa.key -in rsa.crt -passout env:PW')],
    ['private key', () => file('rsa.crt', 'rsa.key')],
    ['private key', () => createPrivateKey(file('ec.key'))],
  ])('refuses a %s where a certificate belongs', (what, input) => {
    expect(() => readPublicKey(input())).toThrow(refused('private-key-given', what));
  });

  it('refuses other algorithms by name', () => {
    expect(() => readPublicKey(file('ca.crt'))).toThrow(refused('unsupported-key', 'secp384r1'));
    expect(() => keyAlgorithm(generateKeyPairSync('ed25519').publicKey)).toThrow(refused('unsupported-key', 'ed25519'));
    expect(() => formatPublicKey(readPublicKey(file('ec.crt')), 'xml')).toThrow(refused('unsupported-key', 'RSA'));
  });
});

describe('input that is no key', () => {
  const tiny = '<RSAKeyValue><Modulus>AQAB</Modulus><Exponent>AQAB</Exponent></RSAKeyValue>';

  it.each(['', 'hello', '<RSAKeyValue></RSAKeyValue>', undefined])('refuses %j', (input) => {
    expect(() => readPublicKey(input)).toThrow(refused('not-a-key'));
  });

  it('refuses a key that is too short, endless nesting and a huge file', () => {
    expect(() => readPublicKey(tiny)).toThrow(refused('unsupported-key', '17 bits'));
    expect(() => readPublicKey(Buffer.alloc(500_000, '3080', 'hex'))).toThrow(refused('not-a-key'));
    expect(() => readPublicKey(`-----BEGIN KEY-----${'A'.repeat(1_000_000)}`)).toThrow(refused('not-a-key'));
    expect(() => readPublicKey(Buffer.alloc(2 << 20))).toThrow(refused('too-large'));
  });
});

describe('normalizeThumbprint', () => {
  it.each([`\u200E${'ab '.repeat(20)}`, `?${'ab'.repeat(20)}`, 'aB:'.repeat(20), 'ａｂ'.repeat(20)])(
    'reads %s',
    (typed) => {
      expect(normalizeThumbprint(typed)).toBe('AB'.repeat(20));
    },
  );

  it.each(['', 'AB'.repeat(19), 'AG'.repeat(20)])('refuses %j', (typed) => {
    expect(() => normalizeThumbprint(typed)).toThrow(refused('invalid-thumbprint'));
  });
});
