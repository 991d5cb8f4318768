import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';

export const refusal = (code, text = '') => ({ code, message: expect.stringContaining(text) });
export const thumbprintOf = (certificate) => new X509Certificate(certificate).fingerprint.replaceAll(':', '');

/** For a suite: OpenSSL in a folder with rsa.key and ec.key, whose .crt files a P-384 authority (ca.crt) issued. */
export function opensslFolder() {
  let folder;
  const path = (name) => join(folder, name);
  const file = (...names) => Buffer.concat(names.map((name) => readFileSync(path(name))));
  const openssl = (command, password = '') =>
    execFileSync('openssl', command.split(' '), { cwd: folder, stdio: 'pipe', env: { ...process.env, PW: password } });

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'keyseal-test-'));
    const create = (name, options) =>
      openssl(`req -x509 -nodes -keyout ${name}.key -out ${name}.crt -subj /O=Test/CN=${name} -newkey ${options}`);
    create('ca', 'ec -pkeyopt ec_paramgen_curve:P-384');
    create('rsa', 'rsa:2048 -CA ca.crt -CAkey ca.key');
    create('ec', 'ec -pkeyopt ec_paramgen_curve:P-256 -CA ca.crt -CAkey ca.key');
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return { openssl, file, path };
}
