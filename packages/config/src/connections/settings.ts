import { isRecord, KeysealError, quote } from '@keyseal/core';
import { SSL_MODES } from '@keyseal/core/postgres';
import type { SslMode } from '@keyseal/core/postgres';

export const DRIVERS = ['sqlserver', 'oracle', 'postgresql', 'mysql'] as const;
export type Driver = (typeof DRIVERS)[number];

const TLS_MODES = ['verify', 'unverified', 'off'] as const;

export interface ConnectionSettings<Kind extends Driver = Driver> {
  driver: Kind;
  /** A host name or address. For SQL Server, also `HOST\INSTANCE` and `tcp:HOST,PORT`. */
  server: string;
  port?: number | undefined;
  /** For Oracle, the service name. */
  database?: string | undefined;
  user?: string | undefined;
  password?: string | undefined;
  /** Log in as the operating system's user, with no password. */
  integratedSecurity?: boolean | undefined;
  /**
   * `verify` (default) encrypts and checks the certificate and its name; `unverified` only encrypts. PostgreSQL also
   * takes the values of psql's `sslmode`.
   */
  tls?: (typeof TLS_MODES)[number] | SslMode | undefined;
  /** The PEM certificate of a private authority, for Node drivers. ADO.NET drivers use the system's store. */
  ca?: string | undefined;
  /** Further ADO.NET keywords. */
  options?: Readonly<Record<string, string | number | boolean>> | undefined;
  /** Further options for the Node driver. */
  driverOptions?: Readonly<Record<string, unknown>> | undefined;
}

export type Rule = [expected: string, test: (value: unknown) => boolean];

export const TEXT: Rule = ['text', (value) => typeof value === 'string' && !value.includes('\0')];
const oneOf = (values: readonly string[]): Rule => [
  `one of ${values.join(', ')}`,
  (value) => values.includes(value as string),
];
const isScalar = (value: unknown): boolean => TEXT[1](value) || typeof value === 'number' || typeof value === 'boolean';

export const SETTING_RULES: Record<keyof ConnectionSettings, Rule> = {
  driver: oneOf(DRIVERS),
  server: ['a host name or address', (value) => typeof value === 'string' && /^[^\s\p{Cc};,="']+(,\d+)?$/u.test(value)],
  port: ['a number from 1 to 65535', (value) => Number.isInteger(value) && Number(value) > 0 && Number(value) < 65536],
  database: TEXT,
  user: TEXT,
  password: TEXT,
  integratedSecurity: ['true or false', (value) => typeof value === 'boolean'],
  tls: oneOf([...TLS_MODES, ...SSL_MODES]),
  ca: ['a PEM certificate', (value) => typeof value === 'string' && value.includes('BEGIN CERTIFICATE')],
  options: [
    'an object of ADO.NET keywords with texts, numbers or booleans',
    (value) =>
      isRecord(value) &&
      Object.entries(value).every(([key, item]) => /^[A-Za-z](?:[\w .-]*\w)?$/.test(key) && isScalar(item)),
  ],
  driverOptions: ['an object', isRecord],
};

/** Messages name a field and never its value, which may be a password. */
export function checkFields(given: unknown, rules: Record<string, Rule>, where: string): Record<string, unknown> {
  if (!isRecord(given)) throw badConnection(where, 'it must be an object');
  for (const [field, value] of Object.entries(given)) {
    const rule = Object.hasOwn(rules, field) ? rules[field] : undefined;
    if (!rule) throw badConnection(where, `${quote(field)} is not a field. Use ${Object.keys(rules).join(', ')}`);
    if (value !== undefined && !rule[1](value)) throw badConnection(where, `${field} must be ${rule[0]}`);
  }
  return given;
}

export function checkSettings(settings: ConnectionSettings, where: string): void {
  checkFields(settings, SETTING_RULES, where);
  const { driver, server, user, password, integratedSecurity, tls = 'verify' } = settings;
  if (!driver) throw badConnection(where, `driver is missing. Use ${SETTING_RULES.driver[0]}`);
  if (!server) throw badConnection(where, 'server is missing');
  if (/^(tcp:)?[^:]*:\d+$/i.test(server) || (driver !== 'sqlserver' && server.includes(',')))
    throw badConnection(where, 'server holds a port. Put that in the field port');
  if (driver !== 'postgresql' && !oneOf(TLS_MODES)[1](tls))
    throw badConnection(where, `tls must be ${oneOf(TLS_MODES)[0]}. The others are for PostgreSQL`);
  if (integratedSecurity && password !== undefined)
    throw badConnection(where, 'integratedSecurity takes no password. Remove one');
  if (!integratedSecurity && !user) throw badConnection(where, 'user is missing. Give it, or set integratedSecurity');
}

export function badConnection(where: string, cause: string): KeysealError {
  return new KeysealError('bad-connection', `${where}: ${cause}.`);
}
