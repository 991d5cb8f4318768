// psql is the reference: each URL must end the same way for the ledger as it does for psql.
import { sql } from 'kysely';
import { spawnSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { certificateFolder, postgresTlsSettings } from '../../../test/support/certificates.js';
import { startPostgres } from '../../../test/support/postgres.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';
import { openPostgres } from '../src/storage/postgres.js';

const MODES = ['', 'disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const QUERY = 'select ssl from pg_stat_ssl where pid = pg_backend_pid()';
const RULES = [
  'hostssl   tls_only   all 127.0.0.1/32 scram-sha-256',
  'hostnossl plain_only all 127.0.0.1/32 scram-sha-256',
  'hostssl   by_certificate all 127.0.0.1/32 cert',
  'host      postgres   all 127.0.0.1/32 scram-sha-256',
];

async function ours(url) {
  let engine;
  try {
    engine = await openPostgres(url);
    return (await sql.raw(QUERY).execute(engine.db)).rows[0].ssl ? 'encrypted' : 'plain';
  } catch (error) {
    return `refused: ${error.message}`;
  } finally {
    await engine?.db.destroy();
  }
}

function psql(url, command = QUERY) {
  const { status, stdout } = spawnSync('psql', ['-XAtw', '-c', command, url], { encoding: 'utf8' });
  return status !== 0 ? 'refused' : stdout.trim() === 't' ? 'encrypted' : 'plain';
}

describeWith('postgresql', 'openssl')("a ledger URL's sslmode", () => {
  let folder, authority, stranger, secure, plain, home;
  const urlOf = (server, query, { host = 'localhost', database = 'postgres' } = {}) =>
    `postgres://${server.user}:${server.password}@${host}:${server.port}/${database}?${new URLSearchParams(query)}`;

  async function expectAsPsql(urls) {
    const outcomes = [];
    for (const url of urls) outcomes.push([url, (await ours(url)).split(':')[0]]);
    expect(outcomes).toEqual(urls.map((url) => [url, psql(url)]));
    return outcomes.map(([, outcome]) => outcome);
  }

  beforeAll(async () => {
    folder = certificateFolder();
    [authority, stranger] = [folder.make(), folder.make()];
    const hba_file = join(dirname(authority.certificate), 'hba.conf');
    writeFileSync(hba_file, RULES.join('\n'), { mode: 0o644 });
    const tls = postgresTlsSettings(folder.make({ issuer: authority, name: 'DNS:localhost' }));
    secure = await startPostgres({ settings: { ...tls, ssl_ca_file: authority.certificate, hba_file } });
    plain = await startPostgres();
    for (const name of ['tls_only', 'plain_only', 'by_certificate']) psql(secure.url, `create database ${name}`);
  });
  afterAll(async () => {
    await Promise.all([secure?.stop(), plain?.stop()]);
    folder.remove();
  });
  beforeEach(() => vi.stubEnv('HOME', (home = scratchFolder())));
  afterEach(() => vi.unstubAllEnvs());

  test.each([
    ['offers TLS', () => secure, 'postgres', 'encrypted plain plain encrypted encrypted refused refused'],
    ['demands TLS', () => secure, 'tls_only', 'encrypted refused encrypted encrypted encrypted refused refused'],
    ['forbids TLS', () => secure, 'plain_only', 'plain plain plain plain refused refused refused'],
    ['has no TLS', () => plain, 'postgres', 'plain plain plain plain refused refused refused'],
  ])('works as in psql where the server %s', async (_, server, database, expected) => {
    const urls = MODES.map((sslmode) => urlOf(server(), sslmode ? { sslmode } : {}, { database }));
    expect((await expectAsPsql(urls)).join(' ')).toBe(expected);
  });

  test.each([
    ['its authority', () => authority, 'localhost', 'plain plain encrypted encrypted encrypted encrypted'],
    ['another name', () => authority, '127.0.0.1', 'plain plain encrypted encrypted encrypted refused'],
    ['another authority', () => stranger, 'localhost', 'plain plain plain refused refused refused'],
  ])('works as in psql with sslrootcert and %s', async (_, root, host, expected) => {
    const urls = MODES.slice(1).map((sslmode) => urlOf(secure, { sslmode, sslrootcert: root().certificate }, { host }));
    expect((await expectAsPsql(urls)).join(' ')).toBe(expected);
  });

  test("follows psql's variables, and its default file", async () => {
    vi.stubEnv('PGSSLMODE', 'verify-ca');
    const urls = [urlOf(secure, {}, { host: '127.0.0.1' }), urlOf(secure, { sslmode: 'disable' })];
    expect(await expectAsPsql(urls)).toEqual(['refused', 'plain']);
    mkdirSync(join(home, '.postgresql'));
    copyFileSync(authority.certificate, join(home, '.postgresql', 'root.crt'));
    expect(await expectAsPsql(urls)).toEqual(['encrypted', 'plain']);
    vi.stubEnv('PGSSLROOTCERT', stranger.certificate);
    expect(await expectAsPsql(urls)).toEqual(['refused', 'plain']);
  });

  test('logs in with a client certificate', async () => {
    const { certificate: sslcert, key: sslkey } = folder.make({ issuer: authority, subject: secure.user });
    const urls = [{ sslcert, sslkey }, { sslmode: 'prefer', sslcert, sslkey }, { sslmode: 'require' }].map((query) =>
      urlOf(secure, query, { database: 'by_certificate' }),
    );
    expect(await expectAsPsql(urls)).toEqual(['encrypted', 'encrypted', 'refused']);
  });

  test.each([{ sslrootcert: 'system' }, { sslmode: 'verify-full' }, { sslmode: 'verify-ca' }, { ssl: 'true' }])(
    "%j trusts the system's authorities, and checks the name",
    async (query) => {
      expect(await ours(urlOf(secure, query))).toMatch(/^refused: .*Add sslrootcert=FILE/);
      vi.stubEnv('SSL_CERT_FILE', authority.certificate);
      expect(await ours(urlOf(secure, query))).toBe('encrypted');
      expect(await ours(urlOf(secure, query, { host: '127.0.0.1' }))).toMatch(/^refused: .*give the name/);
    },
  );

  test('a named authority never ends in an unencrypted connection, and may be DER', async () => {
    const sslrootcert = join(home, 'root.cer');
    writeFileSync(sslrootcert, new X509Certificate(authority.pem).raw);
    expect(await ours(urlOf(secure, { sslrootcert }))).toBe('encrypted');
    expect(await ours(urlOf(secure, { sslrootcert: stranger.certificate }))).toMatch(/^refused/);
  });

  test("pg's own spellings keep working", async () => {
    expect(await ours(urlOf(secure, { sslmode: 'no-verify' }))).toBe('encrypted');
    expect(await ours(urlOf(secure, { uselibpqcompat: 'true', sslmode: 'require' }))).toBe('encrypted');
    expect(await ours(urlOf(secure, { ssl: '0' }))).toBe('plain');
  });

  test('a slip is named, and the password is not', async () => {
    const messages = [
      await ours(urlOf(secure, { sslmode: 'required' })),
      await ours(urlOf(secure, { sslrootcert: join(home, 'absent.pem') })),
      await ours(urlOf(secure, { sslrootcert: authority.key })),
      await ours(urlOf(plain, { sslmode: 'require' })),
      await ours(urlOf({ ...secure, password: 'wrong' }, {})),
    ];
    expect(messages).toEqual(
      [/no sslmode "required"/, /absent.pem: there is no such/, /holds no certificate/, /Turn on/, /password auth/].map(
        (pattern) => expect.stringMatching(pattern),
      ),
    );
    expect(messages.join()).not.toContain(secure.password);
  });

  test('a large answer arrives whole over preferred TLS', async () => {
    const { db } = await openPostgres(urlOf(secure, {}));
    const text = 'é'.repeat(3_000_000);
    const { rows } = await sql`select ${text}::text as text`.execute(db).finally(() => db.destroy());
    expect(rows[0].text === text).toBe(true);
  });
});
