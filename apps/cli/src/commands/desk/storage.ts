import { defineCommand, usageError } from '../../framework/command.js';
import { note, print, printJson, printPairs } from '../../framework/io.js';
import { readPassword } from '../../framework/password.js';
import { JSON_OPTION, readCertificates } from '../../inputs.js';
import { readLicenseFiles } from './license-files.js';
import { restoreCommand } from './restore.js';
import { EXTRA_CERTIFICATES, noteProductCopies, PRODUCT, productFrom, wholeNumber, withDesk } from './session.js';
import { plainLine } from './table.js';

const URL_SOURCE = 'The URL, postgres://user:password@host/database, comes from KEYSEAL_LEDGER or a hidden prompt.';

function readUrl(): Promise<string> {
  return readPassword({ prompt: "The PostgreSQL database's URL", variable: 'KEYSEAL_LEDGER' });
}

const importFiles = defineCommand({
  name: 'ledger import',
  summary: "Record existing .lic files or folders of them, QLicense's too",
  details: 'It exits with 1 if a file was refused; the others are imported.',
  operands: ['FILE...'],
  options: {
    product: PRODUCT,
    cert: EXTRA_CERTIFICATES,
    unverified: { help: 'do not check the signatures' },
    order: { value: 'NAME', help: 'an order whose seats they take' },
    json: JSON_OPTION,
  },
  run: ({ product, cert, unverified, order, json }, paths) =>
    withDesk(async (desk) => {
      const files = readLicenseFiles(paths);
      const wanted = { product: await productFrom(desk, product), files, certificates: readCertificates(cert) };
      const result = await desk.archive.importLicenses({ ...wanted, unverified, order });
      for (const { name, message } of result.refused) note(plainLine(`${name}: ${message}`));
      for (const message of result.notes ?? []) note(`Note: ${message}`);
      if (json) printJson(result);
      else
        print(`Imported ${result.imported}; already known ${result.alreadyKnown}; refused ${result.refused.length}.`);
      return result.refused.length > 0 ? 1 : 0;
    }),
});

const backup = defineCommand({
  name: 'ledger backup',
  summary: 'Write the ledger, the products and the encrypted keyring to one file',
  operands: ['FILE'],
  options: {},
  run: (_options, [file]) =>
    withDesk(async (desk) => {
      if (file === '-') throw usageError('A backup needs a file name.');
      print(`Wrote ${file}. Licenses: ${(await desk.archive.backup(file)).licenses}.`);
    }),
});

const move = defineCommand({
  name: 'ledger move',
  summary: 'Copy the ledger to PostgreSQL, and use it there from now on',
  details: URL_SOURCE,
  options: { json: JSON_OPTION },
  run: ({ json }) =>
    // Here the variable names the target, so it must not also choose the source.
    withDesk(
      async (desk) => {
        const result = await desk.archive.move(await readUrl());
        if (json) printJson(result);
        else
          print(
            `Licenses moved ${result.added}; already there ${result.alreadyKnown}. The ledger is now ${result.ledger.location}`,
          );
        await noteProductCopies(desk);
      },
      { ledgerUrl: '' },
    ),
});

const connect = defineCommand({
  name: 'ledger connect',
  summary: "Use a team's PostgreSQL ledger from now on, copying no licenses",
  details: URL_SOURCE,
  options: {},
  run: () =>
    withDesk(async (desk) => {
      print(`The ledger is now ${(await desk.settings.setLedgerUrl(await readUrl())).location}`);
      await noteProductCopies(desk);
    }),
});

const disconnect = defineCommand({
  name: 'ledger disconnect',
  summary: 'Forget the PostgreSQL URL, and use the embedded ledger again',
  options: {},
  run: () =>
    withDesk(async (desk) => print(`The ledger is now ${(await desk.settings.setLedgerUrl(undefined)).location}`)),
});

const settings = defineCommand({
  name: 'settings',
  summary: "Show or change the desk's settings",
  options: {
    'idle-lock-minutes': { value: 'N', help: "when the issuer's keyring locks; 0 is never" },
    'expiring-days': { value: 'N', help: 'how far ahead "expiring soon" looks' },
    json: JSON_OPTION,
  },
  run: (options) =>
    withDesk(async (desk) => {
      const [idleLockMinutes, expiringDays] = (['idle-lock-minutes', 'expiring-days'] as const).map((flag) =>
        wholeNumber(flag, options[flag]),
      );
      if ((idleLockMinutes ?? expiringDays) !== undefined)
        await desk.settings.update({ idleLockMinutes, expiringDays });
      const [preferences, ledger] = [await desk.settings.get(), await desk.settings.ledger()];
      if (options.json) return printJson({ home: desk.home, ledger, ...preferences });
      printPairs([
        ['Data folder', desk.home],
        ['Ledger', ledger.location],
        ['Idle lock minutes', preferences.idleLockMinutes],
        ['Expiring days', preferences.expiringDays],
      ]);
    }),
});

export const storageCommands = [importFiles, backup, restoreCommand, move, connect, disconnect, settings];
