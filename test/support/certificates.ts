import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const KEY_TYPES = { rsa: ['rsa:2048'], ec: ['ec', '-pkeyopt', 'ec_paramgen_curve:P-256'], ed25519: ['ed25519'] };

/** Makes certificates with OpenSSL, in a folder that a server's own account can read. Call `remove` afterwards. */
export function certificateFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'keyseal-tls-'));
  chmodSync(folder, 0o755);
  let count = 0;
  return {
    /** Without `issuer` it is self-signed, and can serve as an authority. `name` is as in `DNS:localhost`. */
    make({ name, issuer, type = 'ec', subject = `Test ${count}` } = {}) {
      count += 1;
      const [key, certificate] = ['key', 'pem'].map((ending) => join(folder, `${count}.${ending}`));
      const args = [
        ...['req', '-x509', '-newkey', ...KEY_TYPES[type], '-nodes', '-keyout', key, '-out', certificate],
        ...['-subj', `/CN=${subject}`, ...(name ? ['-addext', `subjectAltName=${name}`] : [])],
        ...(issuer ? ['-CA', issuer.certificate, '-CAkey', issuer.key] : []),
      ];
      execFileSync('openssl', args, { stdio: 'ignore' });
      chmodSync(certificate, 0o644);
      return { key, certificate, pem: readFileSync(certificate, 'utf8'), keyPem: readFileSync(key, 'utf8') };
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}

/** The settings with which `startPostgres` offers TLS. */
export function postgresTlsSettings({ key, certificate }) {
  if (process.getuid() === 0) execFileSync('chown', ['postgres', key]);
  return { ssl: 'on', ssl_cert_file: certificate, ssl_key_file: key };
}
