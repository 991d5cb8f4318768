import { withoutUndefined } from '@keyseal/core';
import type { ConnectionSettings, Driver } from './settings.js';

interface Login {
  user?: string;
  password?: string;
}

interface HostOptions extends Login {
  host: string;
  port?: number;
  database?: string;
  ssl?: { rejectUnauthorized: boolean; ca?: string };
}

/** What `mssql`, `oracledb`, `pg` and `mysql2` take. */
export interface DriverOptions {
  sqlserver: Login & {
    server: string;
    port?: number;
    database?: string;
    options: { encrypt: boolean; trustServerCertificate: boolean };
  };
  oracle: Login & { connectString: string; externalAuth?: boolean };
  postgresql: HostOptions;
  mysql: HostOptions;
}

export type Keywords = Record<string, string | number | boolean | undefined>;

interface Dialect {
  keywords(settings: ConnectionSettings): Keywords;
  driverOptions(settings: ConnectionSettings): Record<string, unknown>;
  /** What is wrong with settings that only this database forbids. */
  fault?(settings: ConnectionSettings): string | undefined;
}

const sqlserver: Dialect = {
  keywords: ({ server, port, database, user, password, integratedSecurity, tls = 'verify' }) => ({
    'Data Source': port ? `${server},${port}` : server,
    'Initial Catalog': database,
    ...(integratedSecurity ? { 'Integrated Security': true } : { 'User ID': user, Password: password }),
    Encrypt: tls !== 'off',
    TrustServerCertificate: tls === 'unverified',
  }),
  driverOptions({ server, port, database, user, password, integratedSecurity, tls = 'verify', ca }) {
    const [host, instanceName] = server.split('\\');
    const options = withoutUndefined({
      encrypt: tls !== 'off',
      trustServerCertificate: tls === 'unverified',
      // A port wins over an instance name, as in ADO.NET; the Node driver refuses both together.
      instanceName: port ? undefined : instanceName,
      trustedConnection: integratedSecurity || undefined,
      cryptoCredentialsDetails: ca && { ca },
    });
    return {
      server: host === '.' || host === '(local)' ? 'localhost' : host,
      port,
      database,
      ...(integratedSecurity ? {} : { user, password }),
      options,
    };
  },
};

function descriptor({ server, port, database, tls = 'verify' }: ConnectionSettings): string {
  const [protocol, usualPort] = tls === 'off' ? ['TCP', 1521] : ['TCPS', 2484];
  const security = tls === 'off' ? '' : `(SECURITY=(SSL_SERVER_DN_MATCH=${tls === 'verify' ? 'YES' : 'NO'}))`;
  const address = `(ADDRESS=(PROTOCOL=${protocol})(HOST=${server})(PORT=${port ?? usualPort}))`;
  return `(DESCRIPTION=${address}(CONNECT_DATA=(SERVICE_NAME=${database}))${security})`;
}

const oracle: Dialect = {
  keywords: (settings) => ({
    'Data Source': descriptor(settings),
    'User Id': settings.integratedSecurity ? '/' : settings.user,
    Password: settings.password,
  }),
  driverOptions: (settings) => ({
    connectString: descriptor(settings),
    ...(settings.integratedSecurity ? { externalAuth: true } : { user: settings.user, password: settings.password }),
    walletContent: settings.ca,
  }),
  // A descriptor has no way to quote.
  fault: ({ server, database = '' }) =>
    [server, database].every((name) => /^[\w.:$#-]+$/.test(name))
      ? undefined
      : 'Oracle needs server and database (the service name), of letters, digits and . _ - $ #',
};

function hostOptions(
  { server, port, database, user, password, tls = 'verify', ca }: ConnectionSettings,
  nameCheck: object,
): Record<string, unknown> {
  const ssl = withoutUndefined({ rejectUnauthorized: tls === 'verify', ca, ...(tls === 'verify' && nameCheck) });
  return { host: server, port, database, user, password, ssl: tls !== 'off' && ssl };
}

const postgresql: Dialect = {
  // Npgsql uses integrated security when there is no password; its newer versions refuse the keyword.
  keywords: ({ server, port, database, user, password, tls = 'verify' }) => ({
    Host: server,
    Port: port,
    Database: database,
    Username: user,
    Password: password,
    'SSL Mode': { verify: 'VerifyFull', unverified: 'Require', off: 'Disable' }[tls],
  }),
  // Without `host`, pg checks the certificate of a server given by address against "localhost".
  driverOptions: (settings) => hostOptions(settings, { host: settings.server }),
};

const mysql: Dialect = {
  keywords: ({ server, port, database, user, password, integratedSecurity, tls = 'verify' }) => ({
    Server: server,
    Port: port,
    Database: database,
    'User ID': user,
    Password: password,
    'Integrated Security': integratedSecurity || undefined,
    SslMode: { verify: 'VerifyFull', unverified: 'Required', off: 'Disabled' }[tls],
  }),
  // mysql2 checks the certificate's name only when asked.
  driverOptions: (settings) => hostOptions(settings, { verifyIdentity: true }),
};

export const DIALECTS: Record<Driver, Dialect> = { sqlserver, oracle, postgresql, mysql };
