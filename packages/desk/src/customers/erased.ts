import { KeysealError } from '@keyseal/core';

const ERASED_KEY = /^erased:[\da-f-]{36}$/;

/** Whether this `customer_key` is what stands in for an erased customer's. */
export function isErased(customerKey: string): boolean {
  return ERASED_KEY.test(customerKey);
}

export function textErased(id: string): KeysealError {
  return new KeysealError(
    'customer-erased',
    `The text of the license ${id} was erased with its customer's personal data. Upgrade or reissue it for a new one.`,
  );
}
