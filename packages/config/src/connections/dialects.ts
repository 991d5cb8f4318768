import { withoutUndefined } from '@keyseal/core';
import { postgresTls } from '@keyseal/core/postgres';
import type { SslMode } from '@keyseal/core/postgres';
import { walletFor } from './oracle-wallet.js';
import { badConnection } from './settings.js';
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
  oracle: Login & { connectString: string; externalAuth?: boolean; walletContent?: string };
  postgresql: HostOptions;
  mysql: HostOptions;
}

export type Keywords = Record<string, string | number | boolean | undefined>;

interface Dialect {
  keywords(settings: ConnectionSettings): Keywords;
  driverOptions(settings: ConnectionSettings): Record<string, unknown>;
  /** What is wrong with settings that only this database forbids. */
  fault?(settings: ConnectionSettings): string | undefined;
  /** What the Node driver will not do as the settings ask. */
  warning?(settings: ConnectionSettings): string | undefined;
}

/** The parts of SqlClient's `[PROTOCOL:]HOST[\INSTANCE][,PORT]`. */
function dataSource(server: string): { protocol: string; host: string; instance?: string; port?: number } {
  const [, protocol = 'tcp', name = '', port] = /^(?:(tcp|np|lpc|admin):)?(.*?)(?:,(\d+))?$/i.exec(server) ?? [];
  const [host = '', instance] = name.split('\\');
  const isLocal = /^(\.|\(local\))$/i.test(host);
  return {
    protocol: name.startsWith('\\\\') || /^\(localdb\)$/i.test(host) ? 'np' : protocol.toLowerCase(),
    host: isLocal ? 'localhost' : host.replace(/^\[(.*)\]$/, '$1'),
    instance,
    port: port ? Number(port) : undefined,
  };
}

const sqlserver: Dialect = {
  keywords: ({ server, port, database, user, password, integratedSecurity, tls = 'verify' }) => ({
    'Data Source': port ? `${server},${port}` : server,
    'Initial Catalog': database,
    ...(integratedSecurity ? { 'Integrated Security': true } : { 'User ID': user, Password: password }),
    Encrypt: tls !== 'off',
    TrustServerCertificate: tls === 'unverified',
  }),
  driverOptions({ server, port: portField, database, user, password, integratedSecurity, tls = 'verify', ca }) {
    const { protocol, host, instance: instanceName, port = portField } = dataSource(server);
    // Integrated security goes through ODBC, which knows the other protocols by the same names.
    if (protocol !== 'tcp' && !integratedSecurity) {
      throw badConnection('The connection', 'mssql reaches SQL Server by TCP only. Give server as a host name');
    }
    const options = withoutUndefined({
      encrypt: tls !== 'off',
      trustServerCertificate: tls === 'unverified',
      // A port wins over an instance name, as in ADO.NET; the Node driver refuses both together.
      instanceName: port ? undefined : instanceName,
      trustedConnection: integratedSecurity || undefined,
      cryptoCredentialsDetails: ca && { ca },
    });
    return {
      server: protocol === 'tcp' ? host : server.split('\\')[0],
      port,
      database,
      ...(integratedSecurity ? {} : { user, password }),
      options,
    };
  },
  fault({ server, port }) {
    const written = dataSource(server).port;
    if (written === undefined) return undefined;
    if (port) return 'server holds a port, and so does the field port. Remove one';
    return written > 0 && written < 65536 ? undefined : 'the port in server must be from 1 to 65535';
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
    walletContent: settings.ca && walletFor(settings.ca),
  }),
  warning: ({ tls, ca }) =>
    tls === 'unverified' && !ca
      ? 'Oracle\'s drivers always check who issued the server\'s certificate, and "unverified" skips only its name. ' +
        'Give the authority, or a self-signed certificate itself, as "ca".'
      : undefined,
  // A descriptor has no way to quote.
  fault: ({ server, database = '' }) =>
    [server, database].every((name) => /^[\w.:$#-]+$/.test(name))
      ? undefined
      : 'Oracle needs server and database (the service name), of letters, digits and . _ - $ #',
};

function hostOptions({ server, port, database, user, password }: ConnectionSettings): Record<string, unknown> {
  return { host: server, port, database, user, password };
}

const NPGSQL_MODES: Record<SslMode, string> = {
  disable: 'Disable',
  allow: 'Allow',
  prefer: 'Prefer',
  require: 'Require',
  'verify-ca': 'VerifyCA',
  'verify-full': 'VerifyFull',
};

function sslMode({ tls = 'verify' }: ConnectionSettings): SslMode {
  return tls === 'verify' ? 'verify-full' : tls === 'unverified' ? 'require' : tls === 'off' ? 'disable' : tls;
}

const postgresql: Dialect = {
  // Npgsql uses integrated security when there is no password; its newer versions refuse the keyword.
  keywords: (settings) => ({
    Host: settings.server,
    Port: settings.port,
    Database: settings.database,
    Username: settings.user,
    Password: settings.password,
    'SSL Mode': NPGSQL_MODES[sslMode(settings)],
  }),
  driverOptions(settings) {
    const { server, tls, ca } = settings;
    const mode = sslMode(settings);
    // Without `host`, pg checks the certificate of a server given by address against "localhost".
    const files = { ca: tls === 'unverified' ? undefined : ca, host: mode.startsWith('verify') ? server : undefined };
    return { ...hostOptions(settings), ...postgresTls(mode, withoutUndefined(files)) };
  },
};

const mysql: Dialect = {
  keywords: ({ server, port, database, user, password, integratedSecurity, tls = 'verify' }) => ({
    Server: server,
    Port: port,
    Database: database,
    'User ID': user,
    Password: password,
    'Integrated Security': integratedSecurity || undefined,
    SslMode: tls === 'verify' ? 'VerifyFull' : tls === 'off' ? 'Disabled' : 'Required',
  }),
  driverOptions(settings) {
    const { tls = 'verify', ca } = settings;
    // mysql2 checks the certificate's name only when asked.
    const ssl = withoutUndefined({
      rejectUnauthorized: tls === 'verify',
      ca,
      verifyIdentity: tls === 'verify' || undefined,
    });
    return { ...hostOptions(settings), ssl: tls !== 'off' && ssl };
  },
};

export const DIALECTS: Record<Driver, Dialect> = { sqlserver, oracle, postgresql, mysql };
