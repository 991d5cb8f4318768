import { isRecord, quote, withoutUndefined } from '@keyseal/core';
import type { PublicKeyInput } from '@keyseal/licensing';
import { encryptSecret } from '../secrets/text.js';
import type { SecretOptions } from '../secrets/text.js';
import { formatKeywords, isReservedKeyword } from './ado.js';
import { DIALECTS } from './dialects.js';
import type { DriverOptions, Keywords } from './dialects.js';
import { badConnection, checkSettings } from './settings.js';
import type { ConnectionSettings, Driver } from './settings.js';

/** A database connection. Printed, logged or turned into JSON, it shows `***` for its password. */
export interface Connection<Kind extends Driver = Driver> {
  readonly driver: Kind;
  readonly server: string;
  readonly database: string | undefined;
  /** What a driver will not do as the settings ask. `driverOptions()` also emits these as process warnings. */
  readonly warnings?: readonly string[];
  /** ADO.NET text, with the password. */
  connectionString(): string;
  /** Options for `mssql`, `oracledb`, `pg` or `mysql2`. They hold the password, and hide it when logged. */
  driverOptions(): DriverOptions[Kind];
  /** Base64 of the UTF-8 of `connectionString()`. It hides nothing. */
  toBase64(): string;
  /** `connectionString()` for the holder of a key, who opens it with `decryptSecret`. */
  encrypt(publicKey: PublicKeyInput, options?: SecretOptions): Promise<string>;
  /** ADO.NET text, without the password. */
  toString(): string;
}

const SECRET_NAME = /pass|pwd|secret|token|key$|pfx|wallet/i;
const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/**
 * Builds a connection. Traffic is encrypted and the server's certificate checked, unless `tls` says otherwise.
 *
 * @example
 * const orders = createConnection({ driver: 'postgresql', server: 'db.example.com', user: 'app', password });
 * const client = new pg.Client(orders.driverOptions());
 */
export function createConnection<Kind extends Driver>(settings: ConnectionSettings<Kind>): Connection<Kind> {
  return buildConnection(settings, 'The connection');
}

export function buildConnection<Kind extends Driver>(given: ConnectionSettings<Kind>, where: string): Connection<Kind> {
  checkSettings(given, where);
  const settings = { ...given };
  const dialect = DIALECTS[settings.driver];
  const reserved = Object.keys(settings.options ?? {}).find(isReservedKeyword);
  const fault = reserved
    ? `the option ${quote(reserved)} has a field of its own. Use that field`
    : dialect.fault?.(settings);
  if (fault) throw badConnection(where, fault);

  const warning = dialect.warning?.(settings);
  let unsaid = warning;
  const keywords = { ...dialect.keywords(settings), ...settings.options };
  const connectionString = (): string => formatKeywords(keywords);
  const toString = (): string => formatKeywords(masked(keywords) as Keywords);
  const connection: Connection<Kind> = {
    driver: settings.driver,
    server: settings.server,
    database: settings.database,
    ...(warning && { warnings: [warning] }),
    connectionString,
    driverOptions() {
      if (unsaid) process.emitWarning(unsaid, 'KeysealWarning');
      unsaid = undefined;
      const options = merged(withoutUndefined(dialect.driverOptions(settings)), settings.driverOptions ?? {});
      return shownAs(options, () => masked(options)) as never;
    },
    toBase64: () => Buffer.from(connectionString()).toString('base64'),
    encrypt: (publicKey, options) => encryptSecret(connectionString(), publicKey, options),
    toString,
  };
  return shownAs(connection, toString);
}

function shownAs<Shown extends object>(object: Shown, view: () => unknown): Shown {
  return Object.defineProperties(object, { toJSON: { value: view }, [INSPECT]: { value: view } });
}

function masked(record: Record<string, unknown>): Record<string, unknown> {
  const mask = (name: string, value: unknown): unknown =>
    value !== undefined && SECRET_NAME.test(name) ? '***' : isPlain(value) ? masked(value) : value;
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, mask(name, value)]));
}

/** Deep, so that adding one option under `ssl` does not switch the certificate check off. */
export function merged(
  base: Readonly<Record<string, unknown>>,
  added: Readonly<Record<string, unknown>>,
): Record<string, unknown> {
  const joined = Object.entries(added).map(([name, value]) => {
    const before = base[name];
    return [name, isPlain(before) && isPlain(value) ? merged(before, value) : value];
  });
  return { ...base, ...Object.fromEntries(joined) };
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;
}
