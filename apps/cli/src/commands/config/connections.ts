import { decryptConnectionMap, encryptConnectionMap, readConnectionMap } from '@keyseal/config';
import type { Connection, ConnectionMap } from '@keyseal/config';
import { quote } from '@keyseal/core';
import { defineCommand, usageError } from '../../framework/command.js';
import type { Command, OptionValues } from '../../framework/command.js';
import { note, print, printJson, printPairs, readInput } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { deliver, deliverConfig, OWNER_ONLY, readSource, requireOneStandardInput } from './files.js';
import {
  OPEN_DETAILS,
  OPEN_OPTIONS,
  openingProviders,
  PROTECT_OPTIONS,
  protectingProvider,
  readEncryptionKey,
} from './providers.js';

const OUT = { value: 'FILE', help: 'write a file instead of printing' } as const;

const encrypt = defineCommand({
  name: 'connection encrypt',
  summary: 'Check a connection map and encrypt it for shipping',
  operands: ['JSON'],
  options: { ...PROTECT_OPTIONS, out: OUT },
  async run({ out = '-', ...options }, [file]) {
    requireOneStandardInput(file, options.cert, options['secret-file']);
    const json = readInput(file);
    await deliverConfig(out, await encryptConnectionMap(json, await protectingProvider(options)));
    const { hosts, names, forHost } = await readConnectionMap(json);
    const warnings = hosts.flatMap((host) => names.flatMap((name) => forHost(host).connection(name).warnings ?? []));
    for (const warning of new Set(warnings)) note(`Warning: ${warning}`);
  },
});

const decrypt = defineCommand({
  name: 'connection decrypt',
  summary: "Recover an encrypted map's JSON, passwords included",
  details: OPEN_DETAILS,
  operands: ['FILE'],
  options: { ...OPEN_OPTIONS, out: OUT },
  async run({ out = '-', ...options }, [file]) {
    requireOneStandardInput(file, options.key, options['secret-file']);
    const { content, folder } = readSource(file);
    const json = await decryptConnectionMap(content, { folder, providers: openingProviders(options) });
    await deliver(out, `${json.trimEnd()}\n`, OWNER_ONLY);
  },
});

const list = defineCommand({
  name: 'connection list',
  summary: "List a map's connections for every host, without passwords",
  details: OPEN_DETAILS,
  operands: ['FILE'],
  options: { host: { value: 'HOST', help: 'only this machine name or URL' }, ...OPEN_OPTIONS, json: JSON_OPTION },
  async run(options, [file]) {
    const map = await openMap(file, options);
    const rows = (options.host === undefined ? map.hosts : [options.host]).map((host) => {
      const { environment, area, connection } = map.forHost(host);
      return {
        host,
        environment,
        area,
        connections: Object.fromEntries(map.names.map((name) => [name, connection(name)])),
      };
    });
    if (options.json) return printJson(rows);
    for (const { host, environment, area, connections } of rows) {
      printPairs([[host, [environment, area].filter(Boolean)]]);
      printPairs(Object.entries(connections).map(([name, connection]) => [`  ${name}`, connection]));
    }
  },
});

const get = defineCommand({
  name: 'connection get',
  summary: 'Print one connection; with --as, hand it on with its password',
  details: OPEN_DETAILS,
  operands: ['FILE', 'NAME'],
  options: {
    host: { value: 'HOST', help: 'a machine name or URL; default: this machine' },
    as: { value: 'FORM', help: 'plain (ADO.NET text), base64, node (driver options as JSON) or encrypted' },
    for: { value: 'CER', help: "with --as encrypted: the receiver's certificate or public key" },
    ...OPEN_OPTIONS,
  },
  async run(options, [file, name]) {
    if ((options.as === 'encrypted') !== (options.for !== undefined))
      throw usageError('--as encrypted and --for CER go together.');
    const connection = (await openMap(file, options)).forHost(options.host).connection(name);
    print(
      options.for === undefined
        ? handedOn(connection, options.as)
        : await connection.encrypt(await readEncryptionKey(options.for)),
    );
  },
});

export const connectionCommands: Command[] = [encrypt, decrypt, list, get];

function openMap(file: string, options: OptionValues<typeof OPEN_OPTIONS>): Promise<ConnectionMap> {
  requireOneStandardInput(file, options.key, options['secret-file']);
  const { content, folder } = readSource(file);
  return readConnectionMap(content, { folder, providers: openingProviders(options) });
}

function handedOn(connection: Connection, form: string | undefined): string {
  if (form === undefined) return connection.toString();
  if (form === 'plain') return connection.connectionString();
  if (form === 'base64') return connection.toBase64();
  // A copy, because the options themselves hide the password from JSON.
  if (form === 'node') return JSON.stringify({ ...connection.driverOptions() }, refuseCode, 2);
  throw usageError(`There is no form ${quote(form)}. Use --as plain, base64, node or encrypted.`);
}

/** JSON would drop a function without a word, and with it perhaps the encryption. */
function refuseCode(_name: string, value: unknown): unknown {
  if (typeof value !== 'function') return value;
  throw usageError('This tls mode needs code, which JSON cannot hold. Call driverOptions(), or use "tls": "verify".');
}
