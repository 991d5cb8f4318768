import { openDesk } from '@keyseal/desk';
import { computeUid, createActivation, createVerifier, defineProduct } from '@keyseal/licensing';
import { openKey } from '@keyseal/licensing/issuing';
import { generateKeyPairSync } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';
import { startPostgres } from '../../../test/support/postgres.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';

export const product = defineProduct({
  appName: 'Studio',
  licenseClass: 'StudioLicense',
  fields: {
    Export: { type: 'boolean', label: 'Export to PDF' },
    Print: { type: 'boolean' },
    Seats: { type: 'integer' },
    Price: { type: 'decimal' },
    Note: { type: 'string', optional: true },
  },
  editions: { Basic: { Print: true }, Pro: { Export: true, Seats: 5 } },
  trial: { days: 14, fields: { Print: true } },
});

export const keyPem = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
  type: 'pkcs8',
  format: 'pem',
});
export const key = await openKey(keyPem);
export const signing = { key: async () => key };

export function hardwareOf(name) {
  return {
    processorId: 'BFEBFBFF',
    boardSerial: `board-${name}`,
    diskSerial: `disk-${name}`,
    volumeSerial: `vol-${name}`,
  };
}

export const uidOf = (name) => computeUid(product.appName, hardwareOf(name));

export function verify(text, options = {}) {
  return createVerifier({ product, certificates: [key.publicKey], hardware: hardwareOf('a'), ...options }).verify(text);
}

/** A customer's machine, with its own device key and state. */
export function machine(name) {
  const folder = scratchFolder();
  return createActivation({
    product,
    certificates: [key.publicKey],
    hardware: hardwareOf(name),
    dataDir: folder,
    backupDirs: [],
  });
}

export async function testDesk(options = {}) {
  const desk = await openDesk({ home: options.home ?? scratchFolder(), ledgerUrl: '', ...options });
  onTestFinished(() => desk.close());
  return desk;
}

export function issue(desk, order = {}) {
  const target = order.volume || order.request || order.machine ? {} : { uid: uidOf('a') };
  return desk.issuing.issue({ product, ...target, ...order }, signing);
}

export async function allEntries(desk, filter) {
  const entries = [];
  for await (const page of desk.ledger.pages(filter)) entries.push(...page);
  return entries;
}

export function sheetOf(rows, order = '') {
  return [
    'UID,Customer,Order',
    ...Array.from({ length: rows }, (_, index) => `${uidOf(index)},C${index},${order}`),
  ].join('\n');
}

export const licenseFiles = (folder) => readdirSync(folder).filter((name) => name.endsWith('.lic'));

/** Everything in a folder as one text, to look for what must not be there. */
export function contentOf(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map((file) => readFileSync(join(file.parentPath, file.name), 'latin1')).join('\n');
}

export function usePostgres() {
  const server = {};
  beforeAll(async () => void Object.assign(server, await startPostgres()));
  afterAll(() => server.stop?.());
  return server;
}

/** Runs a suite on both databases. It is given a function that makes the options of a new, empty desk. */
export function onBothDatabases(suite) {
  describe('on SQLite', () => suite(async () => ({ home: scratchFolder(), ledgerUrl: '' })));
  describeWith('postgresql')('on PostgreSQL', () => {
    const server = usePostgres();
    suite(async () => ({ home: scratchFolder(), ledgerUrl: await server.createDatabase() }));
  });
}
