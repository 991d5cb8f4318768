import { messageOf, quote, withoutUndefined } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import type { Delivery, Desk, SigningOptions } from '@keyseal/desk';
import { fieldLabel, parseFieldValue } from '@keyseal/licensing';
import type { FieldValues, ProductDefinition, Terms } from '@keyseal/licensing';
import { fieldNamed } from '@keyseal/licensing/model';
import { usageError } from '../../framework/command.js';
import type { OptionValues, Outcome } from '../../framework/command.js';
import { note, print, printJson, readInput } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { openKeyFile } from '../../key-file.js';
import { mailFlag, mailLicenses } from './mailing.js';
import { wholeNumber } from './session.js';

export const KEY_OPTIONS = {
  key: { value: 'PFX', help: "the signing key; default: the product's active key in the keyring" },
  thumbprint: { value: 'HEX', help: 'chooses among the keys of the file, or of the keyring' },
} as const;

export const SECRET_OPTION = {
  value: 'FEATURE=FILE',
  multiple: true,
  help: "reads a feature's secret from a file instead of the keyring",
} as const;

export const SIGNING_OPTIONS = {
  ...KEY_OPTIONS,
  'secret-file': SECRET_OPTION,
  'unsealed-secrets': { help: 'without a request, include secrets readable by whoever has the license' },
} as const;

export const MACHINE_OPTIONS = {
  uid: { value: 'UID', help: "the customer's UID" },
  request: { value: 'FILE', help: "the customer's activation request" },
} as const;

export const CONTENT_OPTIONS = {
  edition: { value: 'NAME', help: "one of the product's editions" },
  set: { value: 'FIELD=VALUE', multiple: true, help: "a field's value" },
  customer: { value: 'NAME', help: "the customer's name" },
  email: { value: 'ADDRESS', help: "the customer's mail address" },
  starts: { value: 'DATE', help: 'the first day, as YYYY-MM-DD' },
  expires: { value: 'DATE', help: 'the last day, as YYYY-MM-DD' },
  'grace-days': { value: 'N', help: 'days after the expiry on which it still works' },
  versions: { value: 'SEMVER_RANGE', help: 'the app versions that it covers, such as 2.x' },
  'updates-until': { value: 'DATE', help: 'covers builds made up to this day, for ever' },
} as const;

export const OUTPUT_OPTIONS = {
  out: { value: 'FILE', help: 'write the license to this file instead of printing it' },
  mail: mailFlag('the license'),
  json: JSON_OPTION,
} as const;

export function signingFrom(
  { key, thumbprint, 'secret-file': files = [] }: { key?: string; thumbprint?: string; 'secret-file'?: string[] },
  product?: ProductDefinition,
): SigningOptions {
  const secrets = files.map((given) => {
    // Neither half is quoted, in case the secret itself was typed here.
    const [, feature = '', path = ''] = /^([^=]+)=(.+)$/s.exec(given) ?? [];
    if (!path) throw usageError('--secret-file takes FEATURE=FILE.');
    if (product) fieldNamed(product.fields, feature);
    try {
      return [feature, readSecret(path)];
    } catch {
      throw usageError(`Cannot read the secret of ${feature}. Name a file that holds it, not the secret itself.`);
    }
  });
  const choice = key === undefined ? { thumbprint } : { key: () => openKeyFile(key, thumbprint) };
  return { ...choice, secrets: Object.fromEntries(secrets) as Record<string, string> };
}

/** Without the line end that editors add. */
export function readSecret(path: string): string {
  const secret = decodeText(readInput(path)).replace(/\r?\n$/, '');
  if (secret === '') throw usageError(`${path} is empty. Put the secret in it.`);
  return secret;
}

export function machineFrom({ uid, request }: OptionValues<typeof MACHINE_OPTIONS>): {
  uid?: string;
  request?: Buffer;
} {
  return { uid, request: request === undefined ? undefined : readInput(request) };
}

export function contentFrom(
  options: OptionValues<typeof CONTENT_OPTIONS>,
  product: ProductDefinition,
): { edition?: string; fields: Partial<FieldValues>; terms: Terms } {
  const { edition, customer, email, starts, expires, versions, 'updates-until': updatesUntil } = options;
  const graceDays = wholeNumber('grace-days', options['grace-days']);
  const terms = withoutUndefined({ customer, email, starts, expires, graceDays, versions, updatesUntil });
  return { edition, fields: fieldsFrom(options.set, product), terms };
}

function fieldsFrom(assignments: readonly string[], { fields }: ProductDefinition): Partial<FieldValues> {
  const values: Partial<FieldValues> = {};
  for (const assignment of assignments) {
    const [, typed, text = ''] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (!typed) throw usageError(`--set takes FIELD=VALUE, not ${quote(assignment)}.`);
    const wanted = typed.trim();
    const alike = Object.entries(fields).find(([name, field]) =>
      [name, fieldLabel(name, field)].some((title) => title.toLowerCase() === wanted.toLowerCase()),
    );
    const name = Object.hasOwn(fields, wanted) ? wanted : (alike?.[0] ?? wanted);
    if (Object.hasOwn(values, name)) throw usageError(`--set gives ${name} twice. Keep one.`);
    values[name] = parseFieldValue(name, fieldNamed(fields, name), text);
  }
  return values;
}

/** Prints or writes a license, and mails it: once, unless `again`. */
export async function deliver(
  desk: Desk,
  delivery: Delivery,
  options: OptionValues<typeof OUTPUT_OPTIONS> & { again?: boolean },
  { secrets }: SigningOptions,
): Promise<Outcome> {
  const { out, json, mail, again } = options;
  const { entry, text, notices } = delivery;
  for (const { message } of notices) note(`Note: ${message}`);
  if (out !== undefined && out !== '-') {
    await writeFileAtomic(out, text).catch((error: unknown) => {
      throw usageError(`${messageOf(error)} The license is in the ledger: keyseal resend ${entry.id}`);
    });
    note(`Wrote license ${entry.id} to ${out}.`);
  } else if (!json) print(text);
  if (json) printJson({ ...entry, text, notices });
  return mail ? mailLicenses(desk, [entry.id], { once: !again, secrets }) : 0;
}
