import { readUpTo } from '@keyseal/core/files';
import { channel, saveFile } from '@keyseal/electron/shell';
import { KeysealError, localDate, MAX_TEXT_LENGTH } from '@keyseal/licensing';
import { basename } from 'node:path';
import * as v from 'valibot';
import { chooseFiles, chooseTarget, only } from '../picks.js';
import { filter, flag, licenseIds, line, nothing, pick } from '../schemas.js';
import { defineChannels } from '../services.js';

export const archiveChannels = defineChannels(
  ({ desk: { archive, keyring, ledger, revocations, settings }, picks }) => ({
    importLicenses: channel(v.strictObject({ product: line, unverified: flag }), async (order, { window }) => {
      const paths = await chooseFiles(window, { title: 'Import licenses', ...only('Licenses', 'lic', 'txt') });
      const files = paths.map((path) => ({ name: basename(path), content: readUpTo(path, MAX_TEXT_LENGTH) }));
      return files.length === 0 ? undefined : archive.importLicenses({ ...order, files });
    }),
    exportCsv: channel(v.strictObject({ ...filter, ids: v.optional(licenseIds) }), async (chosen, { window }) => {
      const path = await chooseTarget(window, { defaultPath: 'licenses.csv', ...only('CSV', 'csv') });
      return path === undefined ? undefined : { path, ...(await archive.exportCsv({ ...chosen, path })) };
    }),

    revocationStatus: channel(line, async (product) => {
      const { latest, ...counts } = await revocations.status(product);
      return { ...counts, latest: latest && { number: latest.number, issuedAt: latest.issuedAt } };
    }),
    publishRevocations: channel(v.strictObject({ product: line, skipExpired: flag }), async (options) => {
      await revocations.publish(options);
    }),
    saveRevocations: channel(line, async (product, { window }) => {
      const { latest } = await revocations.status(product);
      if (!latest) throw new KeysealError('no-list', 'No revocation list has been published. Publish one.');
      return saveFile(window, latest.text, { defaultPath: latest.fileName });
    }),

    backUp: channel(nothing, async (_, { window }) => {
      const path = await chooseTarget(window, { defaultPath: `keyseal-${localDate(new Date())}.backup` });
      if (path === undefined) return undefined;
      const saved = await archive.backup(path, { overwrite: true });
      await keyring.noteBackup();
      return { path, ...saved };
    }),
    restore: channel(pick, (file) => archive.restore(picks.path('backup', file))),

    /** The location has no password in it. */
    ledgerPlace: channel(nothing, () => settings.ledger()),
    checkLedger: channel(nothing, () => ledger.check()),
    connectLedger: channel(v.optional(line), (url) => settings.setLedgerUrl(url)),
    moveLedger: channel(line, (url) => archive.move(url)),
  }),
);
