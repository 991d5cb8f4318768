import { commandLine } from '@keyseal/desk';
import type { Inspection } from '@keyseal/desk';
import { defineCommand, usageError } from '../../framework/command.js';
import { print, printJson, printPairs } from '../../framework/io.js';
import { JSON_OPTION, readCertificates, readHardware } from '../../inputs.js';
import { parseTime, printLicense, readLicenseText, VERIFIER_OPTIONS } from '../../verifying.js';
import { MACHINE_OPTIONS, machineFrom } from './license-options.js';
import { EXTRA_CERTIFICATES, OPTIONAL_PRODUCT, productFrom, withDesk } from './session.js';
import { entryCells, plainLine, printTable } from './table.js';

export const inspectCommand = defineCommand({
  name: 'inspect',
  summary: 'Explain a license, request, receipt or revocation list',
  details:
    'Give --uid, --request or --hardware to learn why that machine refuses a license. It exits with 1 on a fault.',
  operands: ['FILE'],
  options: {
    product: OPTIONAL_PRODUCT,
    ...MACHINE_OPTIONS,
    hardware: { value: 'FILE', help: "the customer's hardware readings" },
    cert: EXTRA_CERTIFICATES,
    at: VERIFIER_OPTIONS.at,
    'app-version': VERIFIER_OPTIONS['app-version'],
    'build-date': VERIFIER_OPTIONS['build-date'],
    json: JSON_OPTION,
  },
  run: (options, [file]) =>
    withDesk(async (desk) => {
      const machines = [...Object.values(machineFrom(options)), readHardware(options.hardware)];
      const [machine, other] = machines.filter((given) => given !== undefined);
      if (other !== undefined) throw usageError('Give only one of --uid, --request and --hardware.');
      const inspection = await desk.support.inspect({
        text: readLicenseText(file),
        product: options.product === undefined ? undefined : await productFrom(desk, options.product),
        machine,
        certificates: readCertificates(options.cert),
        at: options.at === undefined ? undefined : parseTime(options.at),
        appVersion: options['app-version'],
        buildDate: options['build-date'],
      });
      if (options.json) printJson(inspection);
      else {
        for (const finding of inspection.findings) print(plainLine(finding));
        printCure(inspection);
        printContent(inspection);
      }
      return hasFault(inspection) ? 1 : 0;
    }),
});

function hasFault(inspection: Inspection): boolean {
  if (inspection.kind !== 'license') return inspection.kind === 'unreadable';
  return inspection.result?.valid === false || inspection.machine?.fits === false;
}

function printCure(inspection: Inspection): void {
  const cure = inspection.clockCure;
  if (cure?.kind === 'fresh-license') print(`To issue it: keyseal reissue ${plainLine(cure.licenseId)}`);
  if (cure?.kind === 'import-first') print('To do so: keyseal ledger import FILE, and then keyseal reissue ID');
  if (cure?.kind !== 'trial-extension') return;
  const machine = inspection.kind === 'uid' ? ['--uid', inspection.uid] : ['--request', 'FILE'];
  const issue = commandLine('issue', '--product', cure.product, ...machine, '--trial', '--expires', cure.expires);
  print(`To issue it: ${issue}`);
}

function printContent(inspection: Inspection): void {
  if (inspection.kind !== 'unreadable') print('');
  switch (inspection.kind) {
    case 'license':
      return printLicense(inspection.license, inspection);
    case 'request':
    case 'uid': {
      const { appName, uid } = inspection.kind === 'request' ? inspection.request : { ...inspection, appName: '' };
      printPairs([
        ['Request from', appName],
        ['UID', uid],
        ['Check code', inspection.checkCode],
      ]);
      return printTable(inspection.licenses.map(entryCells));
    }
    case 'receipt': {
      const { appName, licenseId, uid, deactivatedAt } = inspection.receipt;
      return printPairs([
        ['Receipt from', appName],
        ['License', licenseId],
        ['UID', uid],
        ['Deactivated', deactivatedAt],
      ]);
    }
    case 'revocation-list': {
      const { appName, number, issuedAt, ids } = inspection.list;
      return printPairs([
        ['Revocation list of', appName],
        ['Number', number],
        ['Issued', issuedAt],
        ['Licenses', ids],
      ]);
    }
  }
}
