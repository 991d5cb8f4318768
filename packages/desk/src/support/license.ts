import type { License, ProductDefinition } from '@keyseal/licensing';
import { judge } from '@keyseal/licensing/diagnostics';
import { readUnverifiedLicense } from '@keyseal/licensing/issuing';
import { givenUpLicenses } from '../issuing/given-up.js';
import { findRow } from '../ledger/records.js';
import { entryOf } from '../ledger/rows.js';
import type { LedgerEntry } from '../ledger/types.js';
import type { Parts } from '../parts.js';
import { explainMachine } from './machine.js';
import { signatureVerifier, trustedKeys } from './signature.js';
import type { Inspection, LicenseInspection, Question } from './types.js';

const SIGNATURES: Record<LicenseInspection['signature'], string> = {
  ours: 'One of our keys signed it.',
  altered: 'It was changed after one of our keys signed it.',
  untrusted: 'None of our keys signed it.',
  unchecked: 'Its signature cannot be checked: add the key to the keyring, or give its certificate.',
};

const STATES: Record<LedgerEntry['state'], string> = {
  active: 'The ledger has it as active.',
  replaced: 'A newer license has replaced it: send the customer that one.',
  returned: 'It was deactivated, so its machine refuses it. Transfer it to that machine or another.',
  revoked: 'It is revoked: a machine with the revocation list refuses it.',
};

const GIVEN_UP = 'Its seat was given up, so its machine refuses it, and revocation lists name it from now on.';

export async function inspectLicense(parts: Parts, question: Question): Promise<Inspection> {
  const guessed = readUnverifiedLicense(question.text);
  const row = await parts.store.read(({ db }) => findRow(db, guessed.license.id));
  const entry = row && entryOf(row);
  const givenUp =
    row !== undefined &&
    (await parts.store.read(({ db }) =>
      givenUpLicenses(db, row.product).select('id').where('id', '=', row.id).executeTakeFirst(),
    )) !== undefined;
  const known = await productOf(parts, question, guessed.license, entry);
  const appName = known?.appName ?? guessed.license.appName ?? entry?.product;
  const product = known ?? {
    appName: appName ?? '',
    licenseClass: guessed.license.licenseClass,
    fields: guessed.fields,
  };
  const typed = readUnverifiedLicense(guessed.text, product);
  const unknown = Object.entries(guessed.fields).filter(([name]) => !Object.hasOwn(typed.fields, name));
  const fields = { ...typed.fields, ...Object.fromEntries(unknown) };
  const { license } = readUnverifiedLicense(guessed.text, { ...product, fields });

  const build = { appVersion: question.appVersion, buildDate: question.buildDate };
  const checked = await signatureVerifier(product, await trustedKeys(parts, question.certificates), build)?.verify(
    guessed.text,
  );
  const signature = !checked
    ? 'unchecked'
    : checked.license
      ? 'ours'
      : checked.reason === 'altered'
        ? 'altered'
        : 'untrusted';
  const findings = [SIGNATURES[signature]];
  if (!entry) findings.push('It is not in the ledger.');
  else if (checked && !checked.license)
    findings.push('The ledger has a license of this id, whose signed text this may not be.');
  else findings.push(givenUp && entry.state === 'replaced' ? GIVEN_UP : STATES[entry.state]);
  if (unknown.length > 0)
    findings.push(`The product lacks these fields of the license: ${unknown.map(([name]) => name).join(', ')}.`);

  let result = checked;
  if (checked?.license) {
    const revoked = new Set(entry?.state === 'revoked' ? [entry.id] : []);
    const circumstances = {
      ...build,
      now: question.at ?? new Date(),
      revoked,
      deactivated: givenUp || entry?.state === 'returned',
    };
    // As a volume license, so that the other rules are judged whatever the machine.
    const judged = await judge({ ...license, type: 'Volume' }, product, {
      ...circumstances,
      hardware: async () => ({}),
    });
    result = { ...judged, license };
    findings.push(`On its own machine the app says: ${result.message}`);
  }
  const machine =
    question.machine === undefined ? undefined : explainMachine(license, product.appName, question.machine);
  if (machine) findings.push(machine.message);
  if (machine && appName === undefined)
    findings.push('The license names no app. Choose its product to be sure of the UID.');
  const valid = result?.valid === true && machine?.fits !== false;
  return { kind: 'license', findings, license, fields, product: appName, signature, entry, result, machine, valid };
}

async function productOf(
  { products }: Parts,
  question: Question,
  license: License,
  entry?: LedgerEntry,
): Promise<ProductDefinition | undefined> {
  if (question.product !== undefined) return products.get(question.product);
  const appName = license.appName ?? entry?.product;
  const [only, other] = (await products.list()).filter(
    (product) => product.licenseClass === license.licenseClass && product.appName === (appName ?? product.appName),
  );
  return other ? undefined : only;
}
