import { isKeysealError } from '@keyseal/core';
import { openKey } from '@keyseal/core/issuing';
import { readPrivateKey } from '@keyseal/core/keys';
import fc from 'fast-check';
import { createHmac, createPrivateKey, pbkdf2Sync } from 'node:crypto';
import { expect, it, vi } from 'vitest';
import { describeWith } from '../../../../test/support/tools.js';
import { integer, NULL, octets, oid, sequence } from '../../src/issuing/der-write.js';
import { child, readDer } from '../../src/keys/der.js';
import { opensslFolder, refusal, thumbprintOf } from './support.js';

describeWith('openssl')('opening what OpenSSL writes', () => {
  const { openssl, file } = opensslFolder();
  const pfx = (options, password = 'demo', name = 'rsa') =>
    openssl(`pkcs12 -export -inkey ${name}.key -in ${name}.crt -passout env:PW ${options}`.trim(), password);
  const isKey = ({ privateKey }, name) => privateKey.equals(createPrivateKey(file(`${name}.key`)));

  it.each([
    '',
    '-legacy',
    '-legacy -descert',
    '-legacy -keypbe PBE-SHA1-RC2-128 -certpbe PBE-SHA1-2DES',
    '-keypbe aes-128-cbc -certpbe des-ede3-cbc -macalg sha512',
    '-nomac -certpbe aes-192-cbc',
    '-legacy -nomac',
    '-nomaciter -noiter -macalg sha1',
    '-keypbe NONE -certpbe NONE',
    '-certfile ca.crt -name Friendly -CSP Provider -LMK',
  ])('opens a PFX made with "%s"', async (options) => {
    for (const password of ['demo', '', 'pässwörd 密码 🔑']) {
      const key = await openKey(pfx(options, password), { password });
      expect(key).toMatchObject({ thumbprint: thumbprintOf(file('rsa.crt')), subject: 'rsa' });
      expect(isKey(key, 'rsa')).toBe(true);
    }
    await expect(openKey(pfx(options), { password: 'nope' })).rejects.toMatchObject(refusal('wrong-password', 'Wrong'));
  });

  it.each([
    'pkey -in ec.key',
    'pkey -in rsa.key -outform der',
    'rsa -in rsa.key -traditional',
    'rsa -in rsa.key -traditional -aes256 -passout env:PW',
    'ec -in ec.key',
    'ec -in ec.key -des3 -passout env:PW',
    'pkcs8 -topk8 -in rsa.key -nocrypt -outform der',
    'pkcs8 -topk8 -in rsa.key -passout env:PW',
    'pkcs8 -topk8 -in ec.key -passout env:PW -outform der -v2prf hmacWithSHA1',
    'pkcs8 -topk8 -in ec.key -passout env:PW -scrypt',
    'pkcs8 -topk8 -in ec.key -passout env:PW -v1 PBE-SHA1-3DES',
    'pkcs8 -topk8 -in ec.key -passout env:PW -v1 PBE-MD5-DES -provider legacy -provider default',
  ])('opens the key from "%s"', async (command) => {
    const bytes = openssl(command, 'démo');
    const password = vi.fn(async () => 'démo');
    expect(isKey(await readPrivateKey(bytes, { password }), /(\w+)\.key/.exec(command)[1])).toBe(true);
    expect(password).toHaveBeenCalledTimes(command.includes('PW') ? 1 : 0);
    if (!command.includes('PW')) return;
    await expect(readPrivateKey(bytes, { password: 'nope' })).rejects.toMatchObject(refusal('wrong-password'));
  });

  it('asks for a password once, and only when there is one', async () => {
    const password = vi.fn(async () => 'demo');
    await openKey(pfx('', ''), { password });
    await openKey(pfx('-legacy', ''));
    expect(password).not.toHaveBeenCalled();
    await openKey(pfx('-legacy', 'demo', 'ec'), { password });
    expect(password).toHaveBeenCalledOnce();
    await expect(openKey(pfx(''))).rejects.toMatchObject(refusal('wrong-password', 'none was given'));
    await expect(openKey(pfx(''), { password: () => Promise.reject(new Error('Cancelled')) })).rejects.toThrow(
      'Cancelled',
    );
  });

  it.each([
    ['with separate accents', 'é', 'e\u0301'],
    ['that OpenSSL 1.0 took byte by byte', 'Ã©', 'é'],
  ])('accepts a password %s', async (_, written, password) => {
    expect(isKey(await openKey(pfx('-legacy', written), { password }), 'rsa')).toBe(true);
  });

  it('finds the certificate of the key in any order', async () => {
    const key = await openKey(file('ca.crt', 'rsa.crt', 'ec.key', 'ec.crt'));
    expect(key.thumbprint).toBe(thumbprintOf(file('ec.crt')));
  });

  it('chooses among several keys by thumbprint', async () => {
    const both = file('rsa.key', 'ec.key', 'ec.crt', 'rsa.crt');
    const thumbprint = thumbprintOf(file('ec.crt'));
    await expect(openKey(both)).rejects.toMatchObject(refusal('several-keys', thumbprint));
    await expect(openKey(both, { thumbprint: '0'.repeat(40) })).rejects.toMatchObject(
      refusal('unknown-thumbprint', thumbprint),
    );
    expect(isKey(await openKey(both, { thumbprint: thumbprint.toLowerCase() }), 'ec')).toBe(true);
  });

  it('opens a PFX in Base64, and one with BER lengths', async () => {
    const bytes = pfx('');
    const ber = Buffer.concat([Buffer.of(0x30, 0x80), readDer(bytes).content, Buffer.alloc(2)]);
    for (const input of [bytes.toString('base64'), ber]) {
      expect(isKey(await openKey(input, { password: 'demo' }), 'rsa')).toBe(true);
    }
  });

  it.each([
    ['no-private-key', () => file('rsa.crt')],
    ['no-private-key', () => openssl('pkey -in ec.key -pubout')],
    ['no-private-key', () => openssl('pkcs12 -export -nokeys -in rsa.crt -passout env:PW', 'demo')],
    ['not-a-key', () => pfx('').subarray(0, 900)],
    ['not-a-key', () => 'hello'],
    ['unsupported-key', () => file('ca.key')],
    ['unsupported-key', () => pfx('-keypbe camellia-256-cbc')],
  ])('refuses with %s', async (code, input) => {
    await expect(openKey(input(), { password: 'demo' })).rejects.toMatchObject(refusal(code));
  });

  it('leaves PFX files to openKey', async () => {
    await expect(readPrivateKey(pfx(''))).rejects.toMatchObject(refusal('unsupported-key', 'PFX'));
  });

  it('lets the event loop run during a slow derivation', async () => {
    const bytes = pfx('-iter 100000 -keypbe NONE -certpbe NONE');
    let turns = 0;
    let next = setImmediate(function count() {
      turns += 1;
      next = setImmediate(count);
    });
    await openKey(bytes, { password: 'demo' });
    clearImmediate(next);
    expect(turns).toBeGreaterThan(20);
  });

  it('checks a PBMAC1, which only OpenSSL 3.4 and later can write', async () => {
    const plain = readDer(pfx('-nomac -keypbe NONE'));
    const salt = octets(Buffer.alloc(8, 1));
    const hmac = sequence(oid('1.2.840.113549.2.9'), NULL);
    const derivation = sequence(oid('1.2.840.113549.1.5.12'), sequence(salt, integer(2048), integer(32), hmac));
    const key = pbkdf2Sync('démo', Buffer.alloc(8, 1), 2048, 32, 'sha256');
    const mac = createHmac('sha256', key)
      .update(child(plain, 1, 1, 0).content)
      .digest();
    const algorithm = sequence(oid('1.2.840.113549.1.5.14'), sequence(derivation, hmac));
    const bytes = sequence(plain.content, sequence(sequence(algorithm, octets(mac)), salt));
    expect(isKey(await openKey(bytes, { password: 'démo' }), 'rsa')).toBe(true);
    await expect(openKey(bytes, { password: 'nope' })).rejects.toMatchObject(refusal('wrong-password'));
  });

  it('refuses an absurd iteration count', async () => {
    const at = (...path) => child(readDer(bytes), ...path).bytes;
    const bytes = pfx('');
    const costly = sequence(at(0), at(1), sequence(at(2, 0), at(2, 1), integer(2 ** 40)));
    await expect(openKey(costly, { password: 'demo' })).rejects.toMatchObject(refusal('unsupported-key', 'iterations'));
  });

  it('answers any damage to a PFX with the right key or a clear error', async () => {
    const bytes = pfx('-legacy -noiter -nomaciter', 'demo', 'ec');
    const property = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (offset, value) => {
      const damaged = Buffer.from(bytes).fill(value, offset, offset + 1);
      return openKey(damaged, { password: 'demo' }).then((key) => isKey(key, 'ec'), isKeysealError);
    });
    await fc.assert(property);
  });
});
