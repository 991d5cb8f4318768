import { KeysealError } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import { Misfit } from '../license/misfit.js';
import { parseLicenseXml, readUntyped, typeLicense } from '../license/read.js';
import type { UntypedLicense } from '../license/read.js';
import { readFields } from '../license/read-fields.js';
import type { License } from '../license/types.js';
import type { ProductDefinition } from '../product/types.js';
import { detachSignature } from '../signature/check.js';
import { readSignature } from '../signature/profile.js';
import { findLicenses } from '../verify/find.js';
import { resultOf } from '../verify/result.js';
import { guessFields } from './derive/fields.js';

export interface UnverifiedLicense {
  /** The license alone, as clean Base64. */
  text: string;
  license: License;
  /** The product's field definitions, or without a product, those that the values suggest. */
  fields: FieldDefinitions;
}

/**
 * What a license claims, for support and migration. It does NOT check the signature: never unlock anything with it.
 * Throws with the code of the reason that `verify` would give.
 */
export function readUnverifiedLicense(input: string | Uint8Array, product?: ProductDefinition): UnverifiedLicense {
  return readUnverified(input, (untyped, xml): UnverifiedLicense => {
    const fields = product?.fields ?? guessFields([untyped.root], { byValue: true }).fields;
    const license = product ? typeLicense(untyped, product) : { ...untyped.head, fields: readFields(fields, untyped) };
    return { text: Buffer.from(xml).toString('base64'), license, fields };
  })[0];
}

/** Runs `read` on each license in a text, and throws why when there is none. */
export function readUnverified<Read>(
  input: string | Uint8Array,
  read: (untyped: UntypedLicense, xml: string) => Read,
): [Read, ...Read[]] {
  let misfit: Misfit | undefined;
  const { found, refusal } = findLicenses(input, (xml) => {
    const parsed = parseLicenseXml(xml);
    try {
      return read(readUntyped(parsed.root, detachSignature(parsed, readSignature(parsed.root))), xml);
    } catch (error) {
      if (error instanceof Misfit) misfit = error;
      throw error;
    }
  });
  if (found.length > 0) return found as [Read];
  const { reason, message } = resultOf(refusal);
  throw misfit ?? new KeysealError(reason, message);
}
