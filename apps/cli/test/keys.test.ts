import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const KEYGEN = ['keygen', '--name', 'Acme, "Ünï"', '--out', 'keys'];
const PFX = 'keys/LicenseSign.pfx';
const CER = 'keys/LicenseVerify.cer';
const NO_PASSWORD = { env: { KEYSEAL_PASSWORD: undefined } };
const failure = (pattern) => ({ status: 2, stdout: '', stderr: expect.stringMatching(pattern) });

function setUp(password = 'correct horse') {
  const folder = scratchFolder();
  const read = (path) => readFileSync(join(folder, path));
  return { folder, read, keyseal: commandIn(folder, { KEYSEAL_PASSWORD: password }) };
}

it('creates an RSA pair, shows it and exports its public half', () => {
  const { keyseal, read } = setUp();
  const made = keyseal(KEYGEN);
  const certificate = new X509Certificate(read(CER));
  const thumbprint = certificate.fingerprint.replaceAll(':', '');
  expect(made).toEqual({
    status: 0,
    stdout: expect.stringContaining(thumbprint),
    stderr: expect.stringMatching(/^Back up/),
  });

  const info = JSON.parse(keyseal(['key', 'info', PFX, '--json']).stdout);
  expect(info).toEqual({ subject: 'Acme, "Ünï"', algorithm: 'rsa', bits: 3072, thumbprint, hasPrivateKey: true });
  expect(keyseal(['key', 'info', '-'], { input: read(CER), ...NO_PASSWORD }).stdout).toMatch(
    /RSA-3072[^]*Private key +no/,
  );

  const exported = (...args) => keyseal(['key', 'export', PFX, ...args]).stdout;
  expect(exported('--format', 'cer')).toBe(certificate.toString());
  expect(exported('--format', 'pem')).toBe(certificate.publicKey.export({ type: 'spki', format: 'pem' }));
  expect(exported('--format', 'xml')).toMatch(
    /^<RSAKeyValue><Modulus>[^<]+<\/Modulus><Exponent>AQAB<\/Exponent><\/RSAK/,
  );
  exported('--out', 'copy.cer');
  expect(read('copy.cer')).toEqual(read(CER));
});

it('never overwrites a key, and names the file that it cannot open', () => {
  const { keyseal, read } = setUp();
  expect(keyseal([...KEYGEN, '--algorithm', 'ecdsa']).stderr).toContain('QLicense apps cannot read');
  const before = read(PFX);
  expect(keyseal(KEYGEN)).toEqual(failure(/LicenseSign.pfx.*already exists/));
  expect(keyseal(['key', 'export', PFX, '--out', PFX])).toEqual(failure(/would overwrite/));
  expect(read(PFX)).toEqual(before);
  expect(keyseal(['key', 'info', PFX], { env: { KEYSEAL_PASSWORD: 'no' } })).toEqual(
    failure(/Sign.pfx: Wrong password/),
  );
  expect(keyseal(['key', 'info', PFX], NO_PASSWORD)).toEqual(failure(/Set KEYSEAL_PASSWORD/));
});

it('warns of an empty password, and then asks for none', () => {
  const { keyseal } = setUp('');
  expect(keyseal([...KEYGEN, '--algorithm', 'ecdsa', '--legacy']).stderr).toContain('password is empty');
  expect(keyseal(['key', 'info', PFX], NO_PASSWORD).stdout).toContain('ECDSA P-256');
});

it('writes nothing when it cannot go on', () => {
  const { keyseal, folder } = setUp();
  expect(keyseal([...KEYGEN, '--algorithm', 'dsa'])).toEqual(failure(/--algorithm rsa/));
  expect(keyseal(KEYGEN, NO_PASSWORD)).toEqual(failure(/Set KEYSEAL_PASSWORD/));
  expect(existsSync(join(folder, 'keys'))).toBe(false);
});
