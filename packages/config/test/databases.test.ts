import mysql from 'mysql2/promise';
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startMariaDb } from '../../../test/support/mariadb.js';
import { startPostgres } from '../../../test/support/postgres.js';
import { describeWith } from '../../../test/support/tools.js';
import { createConnection, encryptConnectionMap, readConnectionMap } from '../src/index.js';
import { rsa } from './support.js';

const PASSWORD = ` p;a="s'w\\ö%40d `;

/** A self-signed certificate for one name, in files that the server's own account can read. */
function certificateFor(name) {
  const folder = mkdtempSync(join(tmpdir(), 'keyseal-tls-'));
  const [key, certificate] = ['key.pem', 'certificate.pem'].map((file) => join(folder, file));
  const subject = ['-subj', '/CN=Test database', '-addext', `subjectAltName=${name}`];
  const pair = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', key, '-out', certificate];
  execFileSync('openssl', ['req', '-x509', ...pair, ...subject], { stdio: 'ignore' });
  chmodSync(folder, 0o755);
  chmodSync(certificate, 0o644);
  return { folder, key, certificate, ca: readFileSync(certificate, 'utf8') };
}

async function askPostgres(options, query = 'select ssl from pg_stat_ssl where pid = pg_backend_pid()') {
  const client = new pg.Client(options);
  await client.connect();
  return (await client.query(query).finally(() => client.end())).rows[0]?.ssl;
}

async function askMariaDb(options) {
  const client = await mysql.createConnection(options);
  const [[row]] = await client.query("show status like 'Ssl_cipher'").finally(() => client.end());
  return row.Value !== '';
}

const DATABASES = [
  {
    tool: 'postgresql',
    driver: 'postgresql',
    isEncrypted: askPostgres,
    async start({ key, certificate }) {
      if (process.getuid() === 0) execFileSync('chown', ['postgres', key]);
      const server = await startPostgres({ settings: { ssl: 'on', ssl_cert_file: certificate, ssl_key_file: key } });
      await askPostgres({ connectionString: server.url }, `create user app password ${pg.escapeLiteral(PASSWORD)}`);
      return { ...server, database: 'postgres' };
    },
  },
  {
    tool: 'mariadb',
    driver: 'mysql',
    isEncrypted: askMariaDb,
    async start({ key, certificate }) {
      const setup = [
        'create database orders',
        `grant all on orders.* to app@'127.0.0.1' identified by ${mysql.escape(PASSWORD)}`,
      ];
      return {
        ...(await startMariaDb({ setup, settings: { 'ssl-cert': certificate, 'ssl-key': key } })),
        database: 'orders',
      };
    },
  },
];

for (const { tool, driver, start, isEncrypted } of DATABASES) {
  describeWith(tool, 'openssl')(`logging in to ${tool}`, () => {
    let tls, server, settings;
    const login = (changes) => isEncrypted(createConnection({ ...settings, ...changes }).driverOptions());
    beforeAll(async () => {
      tls = certificateFor('DNS:localhost');
      server = await start(tls);
      settings = {
        driver,
        server: 'localhost',
        port: server.port,
        database: server.database,
        user: 'app',
        password: PASSWORD,
      };
    });
    afterAll(async () => {
      await server?.stop();
      rmSync(tls.folder, { recursive: true, force: true });
    });

    test('from an encrypted map, with an awkward password, over checked TLS', async () => {
      const { database, ...host } = { ...settings, ca: tls.ca, host: 'App01', environment: 'Test' };
      const file = await encryptConnectionMap(
        { version: 1, hosts: [host], connections: [{ name: 'Orders', database }] },
        rsa,
      );
      const map = await readConnectionMap(file, { providers: [rsa] });
      expect(await isEncrypted(map.forHost('APP01').connection('orders').driverOptions())).toBe(true);
    });

    test('an untrusted certificate is refused by default', async () => {
      await expect(login({})).rejects.toThrow(/self.signed certificate/);
      await expect(login({ driverOptions: { ssl: { minVersion: 'TLSv1.2' } } })).rejects.toThrow(/self.signed/);
    });

    test('a trusted certificate for another name is refused', async () => {
      // The resolver reads this short form as the loopback address, and the drivers take it for a name.
      await expect(login({ ca: tls.ca, server: '127.1' })).rejects.toThrow(/altnames/);
      // mysql2 compares the certificate of a server given by address with "localhost", whatever it is told.
      if (driver === 'mysql') return;
      await expect(login({ ca: tls.ca, server: '127.0.0.1' })).rejects.toThrow(/altnames/);
    });

    test('the check and the encryption can be switched off', async () => {
      expect(await login({ tls: 'unverified' })).toBe(true);
      expect(await login({ tls: 'off' })).toBe(false);
    });

    test('a password that lost its spaces is refused', async () => {
      await expect(login({ ca: tls.ca, password: PASSWORD.trim() })).rejects.toThrow(/password/);
    });
  });
}
