import { KeysealError } from '../errors.js';
import { parseJsonFile } from '../text/json.js';
import { isRecord } from '../text/record.js';
import { defineProduct, definitionOf } from './define.js';
import type { Product } from './types.js';

const FORMAT_VERSION = 1;

/** Reads a product file: a product definition as JSON, in any common encoding. */
export function parseProductFile(content: string | Uint8Array): Product {
  const json = parseJsonFile(content, 'product file');
  if (!isRecord(json)) return defineProduct(json as Product);
  const { formatVersion = FORMAT_VERSION, $schema: _schema, ...definition } = json;
  if (formatVersion !== FORMAT_VERSION) {
    throw new KeysealError('newer-format', 'A newer Keyseal wrote this product file. Update Keyseal to open it.');
  }
  return defineProduct(definition as unknown as Product);
}

export function formatProductFile(product: Product): string {
  return `${JSON.stringify(definitionOf(product), null, 2)}\n`;
}
