import { isDateTime, KeysealError } from '@keyseal/core';
import type { FieldDefinition, FieldDefinitions } from '../fields/types.js';
import { parseLicenseXml, readUntyped, typeLicense } from '../license/read.js';
import { isNil, readFields } from '../license/read-fields.js';
import type { License } from '../license/types.js';
import type { ProductDefinition } from '../product/types.js';
import { detachSignature } from '../signature/check.js';
import { readSignature } from '../signature/profile.js';
import { findLicenses } from '../verify/find.js';
import { resultOf } from '../verify/result.js';
import { childElements, hasChildElements, textOf } from '../xml/elements.js';
import type { XmlElement } from '../xml/nodes.js';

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
  const { found, refusal } = findLicenses(input, (xml): UnverifiedLicense => {
    const parsed = parseLicenseXml(xml);
    const untyped = readUntyped(parsed.root, detachSignature(parsed, readSignature(parsed.root)));
    const fields = product?.fields ?? guessFields(untyped.fieldElements);
    const license = product
      ? typeLicense(untyped, product)
      : { ...untyped.head, fields: readFields(fields, untyped.fieldElements) };
    return { text: Buffer.from(xml).toString('base64'), license, fields };
  });
  if (found[0]) return found[0];
  const { reason, message } = resultOf(refusal);
  throw new KeysealError(reason, message);
}

function guessFields(elements: ReadonlyMap<string, XmlElement>): FieldDefinitions {
  return Object.fromEntries(
    [...elements].flatMap(([name, element]) => {
      const field = guessField(element);
      return field ? [[name, field]] : [];
    }),
  );
}

/** Undefined for a nested object, which no field type can hold. */
function guessField(element: XmlElement): FieldDefinition | undefined {
  if (hasChildElements(element)) return childElements(element).some(hasChildElements) ? undefined : { type: 'list' };
  if (isNil(element)) return { type: 'string', optional: true };
  const text = textOf(element);
  if (text === 'true' || text === 'false') return { type: 'boolean' };
  if (/^(0|-?[1-9]\d{0,14})$/.test(text)) return { type: 'integer' };
  if (/^-?(0|[1-9]\d*)\.\d+$/.test(text)) return { type: 'decimal' };
  if (isDateTime(text)) return { type: text.endsWith('T00:00:00') ? 'date' : 'datetime' };
  return { type: 'string' };
}
