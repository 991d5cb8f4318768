import { KeysealError, withoutUndefined } from '@keyseal/core';
import { addLength, checkLength, fieldNamed, identifyText, localDate, parseCalendarDate } from '@keyseal/licensing';
import { fieldsFilledByTerms } from '@keyseal/licensing';
import type { CalendarDate, FieldValues, ProductDefinition } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import type { LicenseOrder } from '@keyseal/licensing/issuing';
import { detailsOf } from '../ledger/rows.js';
import type { LicenseRow } from '../storage/schema.js';
import { defaultTerm, editionsFields } from './editions.js';
import type { Inheritance } from './inheritance.js';
import type { Amendment, IssueOrder, Renewal, Target } from './types.js';

const LONGEST_UID = 100;
const MAX_RENEWAL_DAYS = 36_500;

export type Machine = Pick<LicenseOrder, 'uid' | 'request' | 'volume'>;

export function machineOf({ machine, uid, request, volume }: Target): Machine {
  if (machine === undefined) return { uid, request, volume };
  if (uid !== undefined || request !== undefined) {
    throw new KeysealError('bad-order', 'A license is for one machine. Give either its UID or its request.');
  }
  const kind = machine.length > LONGEST_UID || /KEYSEAL/i.test(machine) ? identifyText(machine) : 'uid';
  // A mail may quote an older license or a receipt beside the request.
  return kind === 'uid' || kind === 'unknown' ? { uid: machine, volume } : { request: machine, volume };
}

export function newOrder(product: ProductDefinition, order: Omit<IssueOrder, 'product'>): LicenseOrder {
  const { edition, terms, unsealedSecrets } = order;
  const trialFields = terms?.trial && edition === undefined ? product.trial?.fields : undefined;
  const fields = { ...trialFields, ...withoutUndefined(order.fields ?? {}) };
  const license = { product, ...machineOf(order), edition, fields, terms, allowUnsealedSecrets: unsealedSecrets };
  const length = terms?.expires === undefined && !terms?.trial ? defaultTerm(product, edition) : undefined;
  // A field may stand for the expiry.
  if (!length || draftLicense({ ...license, terms: {} }).terms.expires) return license;
  const start = terms?.starts?.trim() ? parseCalendarDate(terms.starts, 'start date') : localDate(new Date());
  return { ...license, terms: { ...terms, expires: addLength(start, length) } };
}

/** The old license with the changes, for the same machine unless another is given. */
export function amendedOrder(
  { product, text, removed }: Inheritance,
  old: LicenseRow,
  { edition, fields, unset = [], terms, unsealedSecrets }: Omit<Amendment, 'id'>,
  machine?: Machine,
): LicenseOrder {
  const recorded = detailsOf(old);
  const { request, wholeHash, contact } = recorded;
  for (const name of unset) fieldNamed(product.fields, name);
  const presets = edition === undefined ? [] : editionsFields(product);
  const without = [...removed, ...unset, ...presets];
  const given = { ...contact, ...withoutUndefined(terms ?? {}) };
  return {
    product,
    ...(machine ?? (request ? { request } : old.uid ? { uid: old.uid } : { volume: true })),
    edition,
    ...(text === undefined
      ? {
          fields: { ...keptFields(product, recorded.fields, without), ...withoutUndefined(fields ?? {}) },
          terms: { ...recorded.terms, ...given },
        }
      : { predecessor: { text, without }, fields, terms: given }),
    allowUnsealedSecrets: unsealedSecrets ?? wholeHash !== undefined,
  };
}

/** For a license without a text, the ledger's record of its fields stands in. */
function keptFields({ fields }: ProductDefinition, values: FieldValues, without: readonly string[]): FieldValues {
  const ofTerms = fieldsFilledByTerms(fields);
  const isKept = (name: string): boolean =>
    Object.hasOwn(fields, name) && !ofTerms.has(name) && !without.includes(name);
  return Object.fromEntries(Object.entries(values).filter(([name]) => isKept(name)));
}

export function renewedExpiry(
  { expires: before, product }: Inheritance,
  { expires, days, length, terms, edition }: Renewal,
  oldEdition?: string,
): CalendarDate | undefined {
  const given = expires ?? terms?.expires;
  if (days === undefined && !length && (given ?? terms?.updatesUntil) !== undefined) return given;
  const isDays = days !== undefined && Number.isInteger(days) && days >= 1 && days <= MAX_RENEWAL_DAYS;
  const added =
    days === undefined ? (length ?? defaultTerm(product, edition ?? oldEdition)) : isDays && !length && { days };
  if (given !== undefined || !added) {
    throw new KeysealError(
      'bad-terms',
      `A renewal needs either a new date or a number of days from 1 to ${MAX_RENEWAL_DAYS}.`,
    );
  }
  if (before === undefined) {
    throw new KeysealError('bad-terms', 'This license never expires, so days cannot be added. Give a date instead.');
  }
  const today = localDate(new Date());
  return addLength(before > today ? before : today, checkLength(added));
}
