import mysql from 'mysql2/promise';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { certificateFolder, postgresTlsSettings } from '../../../test/support/certificates.js';
import { startMariaDb } from '../../../test/support/mariadb.js';
import { startPostgres } from '../../../test/support/postgres.js';
import { describeWith } from '../../../test/support/tools.js';
import { createConnection, encryptConnectionMap, readConnectionMap } from '../src/index.js';
import { rsa } from './support.js';

const PASSWORD = ` p;a="s'w\\ö%40d `;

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
    async start(tls) {
      const server = await startPostgres({ settings: postgresTlsSettings(tls) });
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
    let folder, tls, server, settings;
    const login = (changes) => isEncrypted(createConnection({ ...settings, ...changes }).driverOptions());
    beforeAll(async () => {
      folder = certificateFolder();
      tls = folder.make({ name: 'DNS:localhost' });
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
      folder.remove();
    });

    test('from an encrypted map, with an awkward password, over checked TLS', async () => {
      const { database, ...host } = { ...settings, ca: tls.pem, host: 'App01', environment: 'Test' };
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
      await expect(login({ ca: tls.pem, server: '127.1' })).rejects.toThrow(/altnames/);
      // mysql2 compares the certificate of a server given by address with "localhost", whatever it is told.
      if (driver === 'mysql') return;
      await expect(login({ ca: tls.pem, server: '127.0.0.1' })).rejects.toThrow(/altnames/);
    });

    test('the check and the encryption can be switched off', async () => {
      expect(await login({ tls: 'unverified' })).toBe(true);
      expect(await login({ tls: 'off' })).toBe(false);
    });

    test.runIf(driver === 'postgresql')("psql's modes mean what they mean to psql", async () => {
      const outcomes = async (changes) => {
        const modes = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
        return Promise.all(modes.map((mode) => login({ ...changes, tls: mode }).catch(() => 'refused')));
      };
      expect(await outcomes({})).toEqual([false, false, true, true, 'refused', 'refused']);
      expect(await outcomes({ ca: tls.pem })).toEqual([false, false, true, true, true, true]);
      expect(await outcomes({ ca: tls.pem, server: '127.0.0.1' })).toEqual([false, false, true, true, true, 'refused']);
      expect(await outcomes({ ca: folder.make().pem })).toEqual([false, false, false, 'refused', 'refused', 'refused']);
    });

    test('a password that lost its spaces is refused', async () => {
      await expect(login({ ca: tls.pem, password: PASSWORD.trim() })).rejects.toThrow(/password/);
    });
  });
}
