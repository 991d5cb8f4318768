// The shapes that several channels take. They check types and sizes; the desk checks the meaning.
import { defineProduct, MAX_TEXT_LENGTH } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import * as v from 'valibot';

export const nothing = v.undefined();
export const line = v.pipe(v.string(), v.maxLength(4096));
/** Roomy, so that a long paste is refused by its reader, in words that help. */
export const pasted = v.pipe(v.string(), v.maxLength(MAX_TEXT_LENGTH * 16));
export const maybeLine = v.optional(line);
export const flag = v.optional(v.boolean());
export const lines = v.pipe(v.array(line), v.maxLength(10_000));
export const licenseIds = v.pipe(v.array(line), v.maxLength(100_000), v.readonly());
export const pick = v.pipe(v.string(), v.uuid());
export const secretName = v.strictObject({ product: line, feature: line });

export const product = v.pipe(
  v.unknown(),
  v.transform((given): ProductDefinition => defineProduct(given as ProductDefinition)),
);

const fieldValue = v.union([v.boolean(), pasted, v.number(), v.pipe(v.array(pasted), v.readonly())]);

export const content = {
  edition: maybeLine,
  fields: v.optional(v.record(line, v.optional(fieldValue))),
  terms: v.optional(
    v.strictObject({
      customer: maybeLine,
      email: maybeLine,
      starts: maybeLine,
      expires: maybeLine,
      graceDays: v.optional(v.number()),
      versions: maybeLine,
      updatesUntil: maybeLine,
      trial: flag,
    }),
  ),
  unsealedSecrets: flag,
};

export const filter = {
  search: maybeLine,
  product: maybeLine,
  state: v.optional(v.picklist(['active', 'replaced', 'returned', 'revoked'])),
  customerKey: maybeLine,
  expiresBetween: v.optional(v.pipe(v.tuple([line, line]), v.readonly())),
  expired: flag,
  sort: v.optional(v.picklist(['recorded', 'issued', 'expires', 'customer', 'product', 'order', 'state'])),
  direction: v.optional(v.picklist(['ascending', 'descending'])),
};
