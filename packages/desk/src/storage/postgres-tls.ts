import { KeysealError, quote } from '@keyseal/core';
import { readIfPresent, readLimited, systemCode } from '@keyseal/core/files';
import { postgresTls, SSL_MODES } from '@keyseal/core/postgres';
import type { PostgresTls, SslMode } from '@keyseal/core/postgres';
import { decodeText } from '@keyseal/core/text';
import { X509Certificate } from 'node:crypto';
import { homedir } from 'node:os';
import { join } from 'node:path';
import tls from 'node:tls';

/** The options that are applied here. `pg` must not see them, or its own reading of them would win. */
const TLS_OPTION = /^(ssl|sslmode|sslrootcert|sslcert|sslkey|sslpassword|sslcrl|sslnegotiation|uselibpqcompat)=/;
/** Spellings of `pg`'s own, which stored URLs may have. */
const OTHER_SPELLINGS = new Map([
  ['no-verify', 'require'],
  ['true', 'verify-full'],
  ['1', 'verify-full'],
  ['false', 'disable'],
  ['0', 'disable'],
]);
const SYSTEM_BUNDLES = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt', '/etc/ssl/cert.pem'];

type PoolOptions = PostgresTls & { connectionString: string; sslnegotiation?: 'direct' };

/** Options for `pg` that follow a URL's `sslmode` and certificate files as psql does, with its variables and defaults. */
export function connectionOptions(text: string): PoolOptions {
  const { hostname, searchParams } = new URL(text);
  const option = (name: string): string | undefined =>
    searchParams.getAll(name).at(-1) || process.env[`PG${name.toUpperCase()}`] || undefined;
  const connectionString = withoutTlsOptions(text);
  const isLocalSocket = /^(\/|%2f)/i.test(searchParams.get('host') || hostname || option('host') || '');
  const direct = option('sslnegotiation') === 'direct';
  const root = option('sslrootcert');
  // Whoever names a certificate in the URL means it to be used, so that is no `prefer`, which may end up unencrypted.
  const namesFiles = searchParams.has('sslrootcert') || searchParams.has('sslcert');
  const usual = root === 'system' ? 'verify-full' : namesFiles || direct ? 'require' : 'prefer';
  const mode = checkMode(
    searchParams.getAll('sslmode').at(-1) || searchParams.get('ssl') || option('sslmode') || usual,
  );
  if (isLocalSocket || mode === 'disable') return { connectionString, ssl: false };

  const file = (name: string, usualName: string): Buffer | undefined => {
    const path = option(name);
    return path ? readLimited(path) : readIfPresent(join(psqlFolder(), usualName));
  };
  const own = root === 'system' ? undefined : file('sslrootcert', 'root.crt');
  const cert = file('sslcert', 'postgresql.crt');
  const client = cert && { cert, key: file('sslkey', 'postgresql.key'), passphrase: option('sslpassword') };
  // The system's authorities vouch for any site, so they count only together with the server's name.
  const onSystem = root === 'system' || (!root && (mode === 'verify-full' || (mode === 'verify-ca' && !own)));
  const authorities = [...(own ? [pemOf(own)] : []), ...(onSystem ? systemAuthorities() : [])];
  const trust = authorities.length > 0 && { ca: authorities, crl: own && file('sslcrl', 'root.crl') };
  return {
    connectionString,
    ...postgresTls(onSystem ? 'verify-full' : mode, { ...trust, ...client }),
    ...(direct && { sslnegotiation: 'direct' }),
  };
}

/** The next step after a failed TLS handshake; `undefined` for any other failure. */
export function tlsAdvice(error: Error): string | undefined {
  const code = systemCode(error) ?? '';
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') return 'In the URL, give the name that its certificate has.';
  if (/SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)/.test(code)) {
    return "Add sslrootcert=FILE to the URL, with the certificate of the server's authority.";
  }
  if (/^CERT_/.test(code)) return "Check this computer's clock and the server's certificate.";
  const hasNoTls = error.message.includes('does not support SSL');
  return hasNoTls ? "Turn on the server's TLS, or use sslmode=prefer on a network that you trust." : undefined;
}

function checkMode(written: string): SslMode {
  const mode = SSL_MODES.find((known) => known === (OTHER_SPELLINGS.get(written) ?? written));
  if (mode) return mode;
  throw new KeysealError('bad-ledger-url', `There is no sslmode ${quote(written)}. Use ${SSL_MODES.join(', ')}.`);
}

/** Cut from the text, because `URL` would encode the password anew. */
function withoutTlsOptions(text: string): string {
  return text.replace(/\?(.*)/, (_, query: string) => {
    const kept = query.split('&').filter((pair) => !TLS_OPTION.test(pair));
    return kept.length > 0 ? `?${kept.join('&')}` : '';
  });
}

function psqlFolder(): string {
  return process.platform === 'win32' ? join(process.env.APPDATA ?? '', 'postgresql') : join(homedir(), '.postgresql');
}

/** Node skips what is not PEM without a word, and Windows exports a certificate as DER. */
function pemOf(bytes: Buffer): string {
  const text = decodeText(bytes);
  if (text.includes('BEGIN CERTIFICATE')) return text;
  try {
    return new X509Certificate(bytes).toString();
  } catch (cause) {
    const advice = "Name the certificate of the server's authority.";
    throw new KeysealError('bad-ledger-url', `The sslrootcert file holds no certificate. ${advice}`, { cause });
  }
}

/** Node's own list, and the operating system's, which only newer versions of Node can ask for. */
export function systemAuthorities(): string[] {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  const paths = [
    ...(SSL_CERT_FILE ? [SSL_CERT_FILE] : SYSTEM_BUNDLES),
    ...(NODE_EXTRA_CA_CERTS ? [NODE_EXTRA_CA_CERTS] : []),
  ];
  const { getCACertificates } = tls as { getCACertificates?: (store: 'system') => string[] };
  const bundles = paths.flatMap((path) => readIfPresent(path)?.toString() ?? []);
  return [...tls.rootCertificates, ...(getCACertificates?.('system') ?? []), ...bundles];
}
