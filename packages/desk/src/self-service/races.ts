import { KeysealError } from '@keyseal/core';

const ATTEMPTS = 12;
const OVERTAKEN = ['order-changed', 'license-replaced', 'license-returned', 'license-revoked'];

export function overtaken(): KeysealError {
  return new KeysealError('order-changed', 'The order has just changed. Try again.');
}

/** Signing takes no lock, so the work starts over when another request has changed the order or the seat meanwhile. */
export async function untilSettled<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await work();
    } catch (error) {
      if (attempt === ATTEMPTS || !OVERTAKEN.includes((error as KeysealError).code)) throw error;
    }
  }
}
