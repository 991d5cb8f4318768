import { instantOf, isDateTime, KeysealError, quote } from '@keyseal/core';
import { readUpTo } from '@keyseal/core/files';
import { fieldLabel, isCalendarDate, MAX_TEXT_LENGTH } from '@keyseal/licensing';
import type { License, ProductDefinition, VerifierOptions, VerifyResult } from '@keyseal/licensing';
import type { OptionValues, Outcome } from './framework/command.js';
import { note, print, printJson, printPairs, readInput, sourceOf } from './framework/io.js';
import {
  CERTIFICATES_OPTION,
  HARDWARE_OPTION,
  JSON_OPTION,
  PRODUCT_OPTION,
  readCertificates,
  readHardware,
  readProduct,
} from './inputs.js';

export const VERIFIER_OPTIONS = {
  product: PRODUCT_OPTION,
  cert: CERTIFICATES_OPTION,
  hardware: HARDWARE_OPTION,
  at: { value: 'TIME', help: 'judge at this time, such as 2031-06-26T12:00:00Z (UTC without a zone)' },
  'app-version': { value: 'V', help: "the app's version, for a license with a version range" },
  'build-date': { value: 'DATE', help: "the app's build date, for a license with a last date of updates" },
  revocations: { value: 'FILE', help: 'a signed revocation list' },
  'no-legacy': { help: 'refuse SHA-1 signatures and RSA keys under 2048 bits' },
  json: JSON_OPTION,
} as const;

const FLAG_OF = { versions: '--app-version', updatesUntil: '--build-date' };

export function verifierOptions(options: OptionValues<typeof VERIFIER_OPTIONS>): VerifierOptions {
  const at = options.at === undefined ? undefined : parseTime(options.at);
  return {
    product: readProduct(options.product),
    certificates: readCertificates(options.cert),
    hardware: readHardware(options.hardware),
    clock: at && (() => at),
    appVersion: options['app-version'],
    buildDate: options['build-date'],
    revocationList: options.revocations === undefined ? undefined : readInput(options.revocations),
    allowLegacy: !options['no-legacy'],
  };
}

/** An oversized file is a verdict, `too-large`, and not a failure to read. */
export function readLicenseText(path: string): Buffer {
  return readUpTo(sourceOf(path), MAX_TEXT_LENGTH);
}

export function reportResult(result: VerifyResult, product: ProductDefinition, json: boolean): Outcome {
  if (json) printJson(result);
  else {
    const kept = result.messageId === 'kept-for-later';
    print(`${result.valid ? 'Valid' : kept ? 'Kept for later' : 'Not valid'} (${result.reason}). ${result.message}`);
    if (result.upcoming && !kept)
      print(`A new license is saved, and takes over by itself on ${result.upcoming.starts}.`);
    if (result.license) printLicense(result.license, product, result.valid ? result.daysLeft : undefined);
  }
  if (result.messageId === 'field-misfit') note(String(result.messageValues?.cause));
  if (result.status === 'undefined') {
    throw new KeysealError(
      result.reason,
      'The hardware could not be read, so there is no verdict. Run keyseal doctor.',
    );
  }
  for (const term of (result.valid && result.unchecked) || []) {
    note(`The license limits ${term === 'versions' ? 'versions' : 'updates'}; give ${FLAG_OF[term]} to check that.`);
  }
  return result.valid ? 0 : 1;
}

export function printLicense(license: License, product: Pick<ProductDefinition, 'fields'>, daysLeft?: number): void {
  const { terms } = license;
  printPairs([
    ['Id', license.id],
    ['Type', terms.trial ? `${license.type}, trial` : license.type],
    ['UID', license.uid],
    ['Created', license.createdAt],
    ['Customer', terms.customer],
    ['Mail', terms.email],
    ['Starts', terms.starts],
    ['Expires', terms.expires],
    ['Grace days', terms.graceDays],
    ['Days left', daysLeft],
    ['Versions', terms.versions],
    ['Updates until', terms.updatesUntil],
    ...Object.entries(product.fields).map(([name, field]) => [fieldLabel(name, field), license.fields[name]] as const),
  ]);
}

export function parseTime(typed: string): Date {
  const text = typed.trim().toUpperCase().replace(' ', 'T');
  const full = isCalendarDate(text) ? `${text}T12:00:00` : text.replace(/(T\d\d:\d\d)(?!:)/, '$1:00');
  if (isDateTime(full)) return new Date(instantOf(full));
  throw new KeysealError('bad-date', `--at ${quote(typed)} is not a date or time. Write it like 2031-06-26T12:00:00Z.`);
}
