import { quote } from '@keyseal/core';
import type { ProductDefinition } from './types.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- The module of `keyseal embed` fills it.
  interface KeysealFeatures {}
}

/** A feature of the product that `keyseal embed` wrote. Without that module in the program, any string. */
export type EmbeddedFeature = keyof KeysealFeatures extends never ? string : keyof KeysealFeatures;

const warned = new Set<string>();

/** Tells the programmer, once, of a name that no license can grant. Without types, a typo would look like a lock. */
export function warnOfUnknownFeature(product: Pick<ProductDefinition, 'appName' | 'fields'>, name: string): void {
  if (product.fields[name]?.type === 'boolean') return;
  const features = Object.keys(product.fields).filter((field) => product.fields[field]?.type === 'boolean');
  const known = features.length > 0 ? `Its features are: ${features.join(', ')}.` : 'It has no boolean field.';
  const warning = `Keyseal: ${product.appName} has no feature ${quote(name)}, so that stays locked. ${known}`;
  if (!warned.has(warning)) console.warn(warning);
  warned.add(warning);
}
