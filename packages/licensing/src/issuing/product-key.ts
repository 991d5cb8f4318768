import { randomBytes } from 'node:crypto';
import { productKeyOf, RANDOM_CHARACTERS } from '../online/product-key.js';

/** A new product key: five groups of five Crockford Base32 characters, with 100 random bits and a check. */
export function newProductKey(): string {
  return productKeyOf([...randomBytes(RANDOM_CHARACTERS)].map((byte) => byte & 31));
}
