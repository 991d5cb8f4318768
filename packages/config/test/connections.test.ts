import { hostname } from 'node:os';
import { format, inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { createConnection, createConnectionMap, decryptConnectionMap, decryptSecret } from '../src/index.js';
import { encryptConnectionMap, readConnectionMap } from '../src/index.js';
import { coded, privateKey, publicKey, rsa, signed, trust } from './support.js';

const LOGIN = { server: 'db', database: 'shop', user: 'app', password: 'hush;hush' };
const DESCRIPTOR =
  '(DESCRIPTION=(ADDRESS=(PROTOCOL=TCPS)(HOST=db)(PORT=2484))(CONNECT_DATA=(SERVICE_NAME=shop))(SECURITY=(SSL_SERVER_DN_MATCH=YES)))';
const { user, password, database } = LOGIN;

describe('a connection', () => {
  test.each([
    [
      'sqlserver',
      'Data Source=db;Initial Catalog=shop;User ID=app;Password="hush;hush";Encrypt=True;TrustServerCertificate=False',
      { ...LOGIN, options: { encrypt: true, trustServerCertificate: false } },
    ],
    [
      'oracle',
      `Data Source="${DESCRIPTOR}";User Id=app;Password="hush;hush"`,
      { connectString: DESCRIPTOR, user, password },
    ],
    [
      'postgresql',
      'Host=db;Database=shop;Username=app;Password="hush;hush";SSL Mode=VerifyFull',
      { host: 'db', database, user, password, ssl: { rejectUnauthorized: true, host: 'db' } },
    ],
    [
      'mysql',
      'Server=db;Database=shop;User ID=app;Password="hush;hush";SslMode=VerifyFull',
      { host: 'db', database, user, password, ssl: { rejectUnauthorized: true, verifyIdentity: true } },
    ],
  ])('for %s checks certificates by default', (driver, text, options) => {
    const connection = createConnection({ driver, ...LOGIN });
    expect(connection.connectionString()).toBe(text);
    expect(connection.driverOptions()).toEqual(options);
  });

  test.each([
    ['sqlserver', /db,7;.*Integrated Security=True;Encrypt=False/, { port: 7, options: { trustedConnection: true } }],
    ['oracle', /PROTOCOL=TCP\).*PORT=7.*;User Id=\/$/, { externalAuth: true }],
    ['postgresql', /^Host=db;Port=7;Database=shop;SSL Mode=Disable$/, { port: 7, ssl: false }],
    ['mysql', /Port=7.*Integrated Security=True;SslMode=Disabled/, { port: 7, ssl: false }],
  ])('for %s takes a port, integrated security and no TLS', (driver, text, options) => {
    const connection = createConnection({
      driver,
      server: 'db',
      database,
      port: 7,
      integratedSecurity: true,
      tls: 'off',
    });
    expect(connection.connectionString()).toMatch(text);
    expect(connection.driverOptions()).toMatchObject(options);
  });

  test('takes an instance name and extra options', () => {
    const extras = { options: { Pooling: false }, driverOptions: { options: { appName: 'Shop' } } };
    const connection = createConnection({ driver: 'sqlserver', ...LOGIN, server: 'db\\main', ...extras });
    expect(connection.connectionString()).toMatch(/^Data Source=db\\main;.*;Pooling=False$/);
    expect(connection.driverOptions()).toMatchObject({
      server: 'db',
      options: { instanceName: 'main', appName: 'Shop', encrypt: true },
    });
  });

  test.each([
    ['tcp:db', { server: 'db' }],
    ['TCP:db\\main', { server: 'db', options: { instanceName: 'main' } }],
    ['tcp:shop.database.example.test,1433', { server: 'shop.database.example.test', port: 1433 }],
    ['db\\main,1444', { server: 'db', port: 1444 }],
    ['tcp:(LOCAL)', { server: 'localhost' }],
    ['tcp:[::1],7', { server: '::1', port: 7 }],
  ])('gives the SQL Server %s to ADO.NET as written, and to mssql in parts', (server, expected) => {
    const connection = createConnection({ driver: 'sqlserver', ...LOGIN, server });
    const options = { encrypt: true, trustServerCertificate: false, ...expected.options };
    expect(connection.connectionString()).toContain(`Data Source=${server};`);
    expect(connection.driverOptions()).toEqual({ ...LOGIN, ...expected, options });
  });

  test.each(['np:db', 'lpc:db', '(localdb)\\MSSQLLocalDB', '\\\\db\\pipe\\sql\\query'])(
    'says that mssql cannot reach %s, which ADO.NET can',
    (server) => {
      const connection = createConnection({ driver: 'sqlserver', ...LOGIN, server });
      expect(connection.connectionString()).toContain(`Data Source=${server};`);
      expect(() => connection.driverOptions()).toThrow(/TCP only/);
    },
  );

  test('is handed on plain, as Base64 or encrypted', async () => {
    const connection = createConnection({ driver: 'mysql', ...LOGIN, password: 'größe' });
    expect(Buffer.from(connection.toBase64(), 'base64').toString()).toBe(connection.connectionString());
    expect(await decryptSecret(await connection.encrypt(publicKey), privateKey)).toBe(connection.connectionString());
  });

  test.each(['sqlserver', 'oracle', 'postgresql', 'mysql'])('for %s never prints a password', (driver) => {
    const extras = { options: { 'SSL Password': 'hush' }, driverOptions: { ssl: { passphrase: 'hush' } } };
    const connection = createConnection({ driver, ...LOGIN, ...extras });
    const printed = [connection, connection.driverOptions()].flatMap((it) => [
      `${it}`,
      JSON.stringify(it),
      format('%s %o %j', it, it, it),
      inspect({ it }),
    ]);
    const raw = [inspect(connection, { customInspect: false, showHidden: true }), JSON.stringify({ ...connection })];
    expect([...printed, ...raw].join()).not.toContain('hush');
    expect(String(connection)).toContain('Password=***');
  });

  test.each([
    [{ driver: 'db2' }, /driver must be one of/],
    [{ server: undefined }, /server is missing/],
    [{ server: 'db:5432' }, /field port/],
    [{ server: 'db,other' }, /server must be/],
    [{ server: 'db,3306' }, /field port/],
    [{ driver: 'sqlserver', server: 'tcp:db:1433' }, /field port/],
    [{ driver: 'sqlserver', server: 'db,1433', port: 1433 }, /Remove one/],
    [{ driver: 'sqlserver', server: 'db,0' }, /from 1 to 65535/],
    [{ tls: 'prefer' }, /for PostgreSQL/],
    [{ port: '5432' }, /port must be a number/],
    [{ user: undefined }, /user is missing/],
    [{ integratedSecurity: true }, /takes no password/],
    [{ password: 'hush\0' }, /password must be text\.$/],
    [{ pasword: 'hush' }, /"pasword" is not a field/],
    [{ options: { 'Trust Server Certificate': true } }, /field of its own/],
    [{ options: { 'a;Password': 'x' } }, /options must be/],
    [{ driver: 'oracle', database: 'x)(HOST=other' }, /Oracle needs/],
  ])('refuses %j', (change, message) => {
    expect(() => createConnection({ driver: 'mysql', ...LOGIN, ...change })).toThrow(message);
  });
});

describe('a map', () => {
  const definition = {
    version: 1,
    connections: [
      { name: 'Orders', driver: 'postgresql', database: 'orders', options: { Timeout: 5 } },
      { name: 'Archive', driver: 'sqlserver', database: 'archive' },
    ],
    hosts: [
      {
        ...{
          host: ['APP01', 'shop.example.test', 'bücher.example', '::1', '0042'],
          environment: 'Production',
          area: 'EU',
        },
        ...{ server: 'db', user: 'app', password: 'hush <&> \uFFFF', options: { Pooling: true } },
        connections: [{ name: 'archive', server: 'old', integratedSecurity: true }],
      },
      { host: 'elsewhere.test', environment: 'Test', server: 'testdb', integratedSecurity: true },
    ],
  };
  const [production] = definition.hosts;
  const map = createConnectionMap(definition);

  test.each([
    'app01',
    'https://SHOP.example.test:8443/cart?x',
    'shop.example.test.:80',
    new URL('http://BÜCHER.example'),
    '[::1]:80',
    '0042',
  ])('finds %s', (host) => expect(map.forHost(host)).toMatchObject({ environment: 'Production', area: 'EU' }));

  test('finds this machine by default', () => {
    const own = createConnectionMap({ ...definition, hosts: [{ ...production, host: hostname().toUpperCase() }] });
    expect(own.forHost().environment).toBe('Production');
  });

  test("lays a host's settings and exceptions over a connection's", () => {
    const { connection } = map.forHost('app01');
    expect(String(connection('ORDERS'))).toBe(
      'Host=db;Database=orders;Username=app;Password=***;SSL Mode=VerifyFull;Timeout=5;Pooling=True',
    );
    expect(connection('Archive').connectionString()).toMatch(
      /^Data Source=old;Initial Catalog=archive;Integrated Security=True;/,
    );
    expect(map.forHost('elsewhere.test').connection('Orders').server).toBe('testdb');
    expect(inspect([map, map.forHost('app01')], { depth: 9 })).not.toContain('hush');
  });

  const changed = (change) => () => createConnectionMap({ ...definition, ...change });
  test.each([
    ['unknown-host', () => map.forHost('app01.example.test')],
    ['unknown-host', () => map.forHost('')],
    ['unknown-connection', () => map.forHost('app01').connection('constructor')],
    ['bad-connection', () => map.forHost('app01').connection('Orders', 'mysql')],
    ['duplicate-host', changed({ hosts: [production, { ...production, host: 'http://App01/' }] })],
    ['duplicate-connection', changed({ connections: [...definition.connections, { name: 'ORDERS' }] })],
    ['unknown-connection', changed({ connections: definition.connections.slice(0, 1) })],
    ['bad-connection', changed({ hosts: [{ host: 'a', environment: 'No server' }] })],
    ['bad-connection', changed({ hosts: [null] })],
    ['bad-connection', changed({ version: undefined })],
    ['newer-format', changed({ version: 2, more: true })],
  ])('names the fault %s', (code, act) => expect(act).toThrow(coded(code)));

  test('is encrypted at rest, and can be signed', async () => {
    const file = await encryptConnectionMap(JSON.stringify(definition), rsa);
    const options = { providers: [rsa], ...trust };
    expect(file).not.toMatch(/hush |shop\./);
    expect(JSON.parse(await decryptConnectionMap(await signed(file), options))).toEqual(definition);
    await expect(readConnectionMap(file)).rejects.toEqual(coded('key-needed'));
    for (const unsigned of [file, JSON.stringify(definition)])
      await expect(readConnectionMap(unsigned, options)).rejects.toEqual(coded('unsigned'));
  });
});
