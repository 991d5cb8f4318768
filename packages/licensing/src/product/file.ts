import { isRecord, KeysealError } from '@keyseal/core';
import { parseJsonFile } from '@keyseal/core/text';
import { defineProduct, definitionOf } from './define.js';
import type { Product } from './types.js';

const FORMAT_VERSION = 1;

/** Reads a product file: a product definition as JSON, in any common encoding. */
export function parseProductFile(content: string | Uint8Array): Product {
  const json = parseJsonFile(content, 'product file');
  if (!isRecord(json)) return defineProduct(json as Product);
  const { formatVersion = FORMAT_VERSION, $schema: _schema, ...definition } = withoutNulls(json);
  if (formatVersion !== FORMAT_VERSION) {
    throw new KeysealError('newer-format', 'A newer Keyseal wrote this product file. Update Keyseal to open it.');
  }
  return defineProduct(definition as unknown as Product);
}

/** Serializers write `null` for an option that is not set. */
function withoutNulls(record: Record<string, unknown>, depth = 3): Record<string, unknown> {
  const entries = Object.entries(record).filter(([, value]) => value !== null);
  return Object.fromEntries(
    entries.map(([key, value]) => [key, depth > 0 && isRecord(value) ? withoutNulls(value, depth - 1) : value]),
  );
}

export function formatProductFile(product: Product): string {
  return `${JSON.stringify(definitionOf(product), null, 2)}\n`;
}
