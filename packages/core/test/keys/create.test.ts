import { createKeyPair, exportPfx, formatPrivateKeyXml, openKey, writeKeyPair } from '@keyseal/core/issuing';
import { readPublicKey } from '@keyseal/core/keys';
import { execFileSync } from 'node:child_process';
import { verify, X509Certificate } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { monoProgram } from '../../../../test/support/mono.js';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { describeWith } from '../../../../test/support/tools.js';
import { opensslFolder, refusal, thumbprintOf } from './support.js';

const name = 'Müller, "Söhne" + O=株式会社';
const password = 'pässwörd';
let pair;
beforeAll(async () => {
  pair = await createKeyPair({ name, password });
});

describe('createKeyPair', () => {
  it('makes a self-signed RSA-3072 pair whose name stays text', async () => {
    const expected = { algorithm: 'rsa', bits: 3072, subject: name, thumbprint: thumbprintOf(pair.certificate) };
    expect(readPublicKey(pair.certificate)).toMatchObject(expected);
    expect(await openKey(pair.pfx, { password })).toMatchObject(expected);
    const certificate = new X509Certificate(pair.certificate);
    expect({ ...certificate.toLegacyObject().subject }).toEqual({ CN: name });
    expect(certificate.verify(pair.key.publicKey)).toBe(true);
  });

  it.each([' ', 'two\nlines', 'x'.repeat(65)])('refuses the name %j', async (name) => {
    await expect(createKeyPair({ name, password })).rejects.toMatchObject(refusal('invalid-key-name'));
  });

  it('gives a bare key a certificate on export', async () => {
    const bare = await openKey(formatPrivateKeyXml(pair.key));
    const key = await openKey(await exportPfx(bare, { password: '' }));
    expect(new X509Certificate(key.certificate).checkPrivateKey(pair.key.privateKey)).toBe(true);
  });

  it.each(['modern', 'legacy'])('still opens a %s PFX of the first release', async (form) => {
    const bytes = readFileSync(join(import.meta.dirname, `fixtures/${form}.pfx`));
    expect(await openKey(bytes, { password })).toMatchObject({ subject: 'Fixture', algorithm: 'ecdsa-p256' });
  });
});

describe('writeKeyPair', () => {
  it('writes both files, the PFX for its owner alone', async () => {
    const paths = await writeKeyPair(join(scratchFolder(), 'new'), pair);
    expect([readFileSync(paths.pfx), readFileSync(paths.certificate)]).toEqual([pair.pfx, pair.certificate]);
    if (process.platform !== 'win32') expect(statSync(paths.pfx).mode & 0o777).toBe(0o600);
  });

  it.each(['LicenseSign.pfx', 'LicenseVerify.cer'])('writes nothing beside an existing %s', async (file) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, file), 'old');
    await expect(writeKeyPair(folder, pair)).rejects.toMatchObject(refusal('file-exists', file));
    expect(readdirSync(folder)).toEqual([file]);
    expect(readFileSync(join(folder, file), 'utf8')).toBe('old');
  });
});

describeWith('openssl')('our files in OpenSSL', () => {
  const { openssl, path } = opensslFolder();

  it.each([
    ['rsa', false, password],
    ['rsa', true, ''],
    ['ecdsa-p256', false, ''],
    ['ecdsa-p256', true, password],
  ])('opens %s, legacy %s, password %j', async (algorithm, legacy, password) => {
    const { key } = algorithm === 'rsa' ? pair : await createKeyPair({ name, password, algorithm });
    writeFileSync(path('ours.pfx'), await exportPfx(key, { password, legacy }));
    expect(openssl('asn1parse -inform der -in ours.pfx').toString()).toContain(legacy ? ':sha1' : ':sha256');
    openssl('pkcs12 -in ours.pfx -passin env:PW -nodes -out ours.pem', password);
    expect(readFileSync(path('ours.pem'), 'utf8')).toContain(key.privateKey.export({ type: 'pkcs8', format: 'pem' }));
    expect(openssl('verify -check_ss_sig -CAfile ours.pem ours.pem').toString()).toContain('OK');
  });
});

describeWith('mono')('key files in .NET', () => {
  const dotnet = (args, input) =>
    monoProgram(join(import.meta.dirname, 'Keys.cs'))(args, input)
      .trim()
      .split('\n');
  const holds = (signature) =>
    verify('sha256', Buffer.from('license'), pair.key.publicKey, Buffer.from(signature, 'base64'));

  it.each(['correct horse', ''])('signs with a legacy PFX and exports it back, password %j', async (password) => {
    const file = join(scratchFolder(), 'ours.pfx');
    writeFileSync(file, await exportPfx(pair.key, { password, legacy: true }));
    const [signature, thumbprint] = dotnet(['sign', file], password);
    expect([holds(signature), thumbprint]).toEqual([true, pair.key.thumbprint]);
    const [exported] = dotnet(['export', file], password);
    expect((await openKey(exported, { password })).thumbprint).toBe(thumbprint);
  });

  it('exchanges private RSAKeyValue XML', async () => {
    const [signature, xml] = dotnet(['sign-xml'], formatPrivateKeyXml(pair.key));
    expect(holds(signature)).toBe(true);
    expect((await openKey(xml)).privateKey.equals(pair.key.privateKey)).toBe(true);
  });

  it('opens what makecert writes', async () => {
    const cwd = scratchFolder();
    execFileSync('makecert', ['-r', '-n', 'CN=Old vendor', '-p12', 'old.pfx', 'demo'], { cwd });
    const key = await openKey(readFileSync(join(cwd, 'old.pfx')), { password: 'demo' });
    expect(readPublicKey(key.certificate).subject).toBe('Old vendor');
  });
});
