import { isRecord, KeysealError, quote, withoutUndefined } from '@keyseal/core';
import { hostname } from 'node:os';
import { buildConnection, merged } from './connection.js';
import type { Connection } from './connection.js';
import { hostKey } from './host.js';
import { badConnection, checkFields, SETTING_RULES, TEXT } from './settings.js';
import type { ConnectionSettings, Driver, Rule } from './settings.js';

const VERSION = 1;
const MAX_PAIRS = 20_000;

export interface NamedConnection extends Partial<ConnectionSettings> {
  name: string;
}

/** Where the app runs. Its settings apply to every connection, and win over the connection's own. */
export interface HostEntry extends Partial<ConnectionSettings> {
  /** Machine names or URL hosts, in any case. */
  host: string | readonly string[];
  environment: string;
  area?: string;
  /** Exceptions for single connections. They win over everything else. */
  connections?: readonly NamedConnection[];
}

export interface ConnectionMapDefinition {
  version: 1;
  hosts: readonly HostEntry[];
  connections: readonly NamedConnection[];
}

export interface Deployment {
  readonly environment: string;
  readonly area: string | undefined;
  /** Throws `unknown-connection`. Naming the `driver` checks it, and types `driverOptions()`. */
  connection<Kind extends Driver = Driver>(name: string, driver?: Kind): Connection<Kind>;
}

export interface ConnectionMap {
  readonly hosts: readonly string[];
  readonly names: readonly string[];
  /** For a machine name, a URL or a `Host` header. Default: this machine. Throws `unknown-host`. */
  forHost(host?: string | URL): Deployment;
}

const isName = (value: unknown): boolean => typeof value === 'string' && value.trim() !== '' && !/\p{Cc}/u.test(value);
const LIST: Rule = ['a list', Array.isArray];
const NAME: Rule = ['text on one line', isName];
const MAP_RULES = { version: [`${VERSION}`, (value) => value === VERSION] as Rule, hosts: LIST, connections: LIST };
const CONNECTION_RULES = { name: NAME, ...SETTING_RULES };
const HOSTS: Rule = ['a name or a list of names', (value) => [value].flat().length > 0 && [value].flat().every(isName)];
const HOST_RULES = { host: HOSTS, environment: NAME, area: TEXT, connections: LIST, ...SETTING_RULES };

/**
 * Checks every connection of every host, so that a mistake for one deployment shows before any is shipped.
 * Throws `bad-connection`, `duplicate-host`, `duplicate-connection` or `newer-format`.
 *
 * @example
 * const orders = createConnectionMap(definition).forHost().connection('Orders');
 */
export function createConnectionMap(definition: ConnectionMapDefinition): ConnectionMap {
  if (isRecord(definition) && Number(definition.version) > VERSION) {
    throw new KeysealError('newer-format', 'A newer version wrote this connection map. Update this program.');
  }
  checkEntry(definition, MAP_RULES, ['version', 'hosts', 'connections'], 'The connection map');
  if (definition.hosts.length * Math.max(1, definition.connections.length) > MAX_PAIRS) {
    throw new KeysealError('too-large', `A map holds at most ${MAX_PAIRS} pairs of host and connection. Split it.`);
  }
  const connections = byName(definition.connections, 'The connection map');
  const deployments = new Map<string, Deployment>();
  definition.hosts.forEach((entry, index) => {
    checkEntry(entry, HOST_RULES, ['host', 'environment'], `Host ${index + 1}`);
    const deployment = deploymentOf(entry, connections);
    for (const key of [entry.host].flat().map(hostKey)) {
      if (deployments.has(key))
        throw new KeysealError('duplicate-host', `The host ${quote(key)} is in the map twice. Keep one.`);
      deployments.set(key, deployment);
    }
  });
  return {
    hosts: [...deployments.keys()],
    names: [...connections.values()].map(({ name }) => name),
    forHost(host) {
      const key = hostKey(host ?? hostname());
      // A machine may report its name with a domain. A URL's host must match whole.
      const found = deployments.get(key) ?? (host === undefined ? deployments.get(key.split('.')[0] ?? '') : undefined);
      if (found) return found;
      throw new KeysealError('unknown-host', `The host ${quote(key)} is not in the connection map. Add it to "hosts".`);
    },
  };
}

function deploymentOf(entry: HostEntry, connections: Map<string, NamedConnection>): Deployment {
  const { host, environment, area, connections: exceptions = [], ...shared } = entry;
  const where = `Host ${quote([host].flat()[0])}`;
  const own = byName(exceptions, where);
  for (const [key, { name }] of own) if (!connections.has(key)) throw unknownConnection(name, connections);
  const built = new Map<string, Connection>();
  for (const [key, connection] of connections) {
    const { name: _name, ...settings } = [connection, shared, own.get(key) ?? {}].reduce(layer, {});
    built.set(key, buildConnection(settings as never, `${where}, connection ${quote(connection.name)}`));
  }
  return {
    environment,
    area,
    connection(name, driver) {
      const found = built.get(name.trim().toLowerCase());
      if (!found) throw unknownConnection(name, connections);
      if (driver && found.driver !== driver)
        throw badConnection(where, `${quote(name)} is for ${found.driver}, not ${driver}`);
      return found as never;
    },
  };
}

/** A login is replaced whole, so that one user never gets another's password. */
function layer(below: Record<string, unknown>, above: Partial<ConnectionSettings>): Record<string, unknown> {
  const { user, password, integratedSecurity, ...others } = below;
  const hasLogin = above.user !== undefined || above.integratedSecurity === true;
  return merged(hasLogin ? others : { ...others, user, password, integratedSecurity }, withoutUndefined(above));
}

function byName(list: readonly NamedConnection[], where: string): Map<string, NamedConnection> {
  const found = new Map<string, NamedConnection>();
  list.forEach((entry, index) => {
    checkEntry(entry, CONNECTION_RULES, ['name'], `${where}, connection ${index + 1}`);
    const key = entry.name.trim().toLowerCase();
    if (found.has(key))
      throw new KeysealError(
        'duplicate-connection',
        `${where} has the connection ${quote(entry.name)} twice. Keep one.`,
      );
    found.set(key, entry);
  });
  return found;
}

function checkEntry(entry: unknown, rules: Record<string, Rule>, required: string[], where: string): void {
  const fields = checkFields(entry, rules, where);
  const missing = required.find((field) => fields[field] === undefined);
  if (missing) throw badConnection(where, `${missing} is missing. It must be ${rules[missing]?.[0]}`);
}

function unknownConnection(name: string, connections: Map<string, NamedConnection>): KeysealError {
  const known = [...connections.values()].map((connection) => connection.name).join(', ') || 'none';
  return new KeysealError('unknown-connection', `There is no connection ${quote(name)}. The map has: ${known}.`);
}
