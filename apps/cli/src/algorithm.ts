import { quote } from '@keyseal/core';
import type { KeyAlgorithm } from '@keyseal/licensing';
import { usageError } from './framework/command.js';

export const ALGORITHM_OPTION = {
  value: 'rsa|ecdsa',
  help: 'rsa (default), or ecdsa: shorter licenses, which QLicense cannot read',
} as const;

export function algorithmNamed(typed = 'rsa'): KeyAlgorithm {
  if (/^rsa$/i.test(typed)) return 'rsa';
  if (/^ecdsa(-p256)?$/i.test(typed)) return 'ecdsa-p256';
  throw usageError(`There is no algorithm ${quote(typed)}. Use --algorithm rsa or --algorithm ecdsa.`);
}
