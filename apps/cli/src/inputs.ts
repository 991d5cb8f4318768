import { isKeysealError, KeysealError } from '@keyseal/core';
import { parseHardwareFile, parseProductFile, readPublicKeys } from '@keyseal/licensing';
import type { Hardware, Product, PublicKeyInput } from '@keyseal/licensing';
import { readInput } from './framework/io.js';

export const PRODUCT_OPTION = { value: 'FILE', required: true, help: 'the product file' } as const;
export const CERTIFICATES_OPTION = {
  value: 'CER',
  required: true,
  multiple: true,
  help: 'a trusted certificate or public key; repeat it to trust several',
} as const;
export const HARDWARE_OPTION = { value: 'FILE', help: "readings to use instead of this computer's" } as const;
export const JSON_OPTION = { help: 'print the result as JSON' } as const;

/** Reads a file with `parse`, and names the file when its content is refused. */
export function parseInput<Parsed>(path: string, parse: (content: Buffer) => Parsed): Parsed {
  const content = readInput(path);
  try {
    return parse(content);
  } catch (error) {
    throw isKeysealError(error) ? new KeysealError(error.code, `${path}: ${error.message}`, { cause: error }) : error;
  }
}

export function readProduct(path: string): Product {
  return parseInput(path, parseProductFile);
}

export function readCertificates(paths: readonly string[]): PublicKeyInput[] {
  return paths.flatMap((path) => parseInput(path, readPublicKeys)).map(({ publicKey }) => publicKey);
}

export function readHardware(path: string | undefined): Hardware | undefined {
  return path === undefined ? undefined : parseInput(path, parseHardwareFile);
}
