import { KeysealError, withoutUndefined } from '@keyseal/core';
import { addDays, fieldNamed, identifyText, localDate } from '@keyseal/licensing';
import type { CalendarDate, ProductDefinition } from '@keyseal/licensing';
import type { LicenseOrder } from '@keyseal/licensing/issuing';
import { detailsOf } from '../ledger/rows.js';
import type { LicenseRow } from '../storage/schema.js';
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
  return { product, ...machineOf(order), edition, fields, terms, allowUnsealedSecrets: unsealedSecrets };
}

/** The old license with the changes, for the same machine unless another is given. */
export function amendedOrder(
  { product, text, removed }: Inheritance,
  old: LicenseRow,
  { edition, fields, unset = [], terms, unsealedSecrets }: Omit<Amendment, 'id'>,
  machine?: Machine,
): LicenseOrder {
  const { request, wholeHash } = detailsOf(old);
  for (const name of unset) fieldNamed(product.fields, name);
  // What no edition sets, such as a customer's name, outlives a change of edition.
  const presets = edition === undefined ? [] : Object.values(product.editions ?? {});
  return {
    product,
    ...(machine ?? (request ? { request } : old.uid ? { uid: old.uid } : { volume: true })),
    predecessor: { text, without: [...removed, ...unset, ...presets.flatMap((values) => Object.keys(values))] },
    edition,
    fields,
    terms,
    allowUnsealedSecrets: unsealedSecrets ?? wholeHash !== undefined,
  };
}

export function renewedExpiry(
  { expires: before }: Inheritance,
  { expires, days, terms }: Renewal,
): CalendarDate | undefined {
  const given = expires ?? terms?.expires;
  if (days === undefined && (given ?? terms?.updatesUntil) !== undefined) return given;
  if (given !== undefined || days === undefined || !Number.isInteger(days) || days < 1 || days > MAX_RENEWAL_DAYS) {
    throw new KeysealError(
      'bad-terms',
      `A renewal needs either a new date or a number of days from 1 to ${MAX_RENEWAL_DAYS}.`,
    );
  }
  if (before === undefined) {
    throw new KeysealError('bad-terms', 'This license never expires, so days cannot be added. Give a date instead.');
  }
  const today = localDate(new Date());
  return addDays(before > today ? before : today, days);
}
