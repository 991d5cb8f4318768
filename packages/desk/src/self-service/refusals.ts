// What a customer is told. These go out over the network, so they name no order, customer or path.
import { addDays, endOfDayEverywhere, isKeysealError, KeysealError } from '@keyseal/core';
import type { Terms } from '@keyseal/licensing';
import type { Allowance } from './moves.js';
import type { CustomerComputer, CustomerOrder } from './types.js';

/** An app's dialog lists these. The portal lists all. */
const MOST_LISTED = 100;

const ENDINGS = {
  ended: 'The order of this product key has ended.',
  refunded: 'The order of this product key was refunded.',
  expired: 'The order of this product key has expired.',
};

function withDetails(code: string, message: string, details: object): KeysealError {
  return Object.assign(new KeysealError(code, message), { details });
}

export function unknownKey(): KeysealError {
  return new KeysealError(
    'unknown-key',
    'This is not a product key of ours. Check it against the mail that it came in.',
  );
}

export function unknownLicense(): KeysealError {
  return new KeysealError('unknown-license', 'The server has no record of this license. Ask the vendor.');
}

export function unknownComputer(): KeysealError {
  return new KeysealError('unknown-computer', 'That computer has no seat of this product key. Look at the list again.');
}

export function seatRevoked(): KeysealError {
  return new KeysealError('seat-revoked', "The vendor has revoked this computer's license. Ask the vendor.");
}

export function orderEnded(state: Exclude<CustomerOrder['state'], 'active'>): KeysealError {
  return withDetails('order-ended', `${ENDINGS[state]} Renew it, or buy a new one.`, { state });
}

export function noSeats(computers: readonly CustomerComputer[]): KeysealError {
  const movesLeft = computers.reduce((most, computer) => Math.max(most, computer.movesLeft), 0);
  const message = 'All seats of this product key are in use. Deactivate or release a computer, or buy another seat.';
  return withDetails('no-seats', message, { computers: computers.slice(0, MOST_LISTED), movesLeft });
}

export function tooManyMoves({ nextMoveAt }: Allowance): KeysealError {
  const wait = nextMoveAt ? `, wait until ${nextMoveAt.slice(0, 10)},` : '';
  const message = `This seat cannot be moved again. Deactivate it on its computer${wait} or ask the vendor.`;
  return withDetails('too-many-moves', message, { nextMoveAt });
}

/** `newer-format` is also what a newer ledger or keyring gives, and that is no fault of the caller's. */
export function parsed<Token>(parse: (text: string) => Token, text: string, code: string): Token {
  try {
    return parse(text);
  } catch (error) {
    if (!isKeysealError(error, 'newer-format')) throw error;
    throw new KeysealError(code, 'The app that made this is newer than the server. Tell the vendor.');
  }
}

/** In every time zone, and with its grace days. */
export function hasRunOut({ expires, graceDays = 0 }: Terms): boolean {
  return !!expires && expires < '9000' && endOfDayEverywhere(addDays(expires, graceDays)) <= Date.now();
}

export function refuseExpired(terms: Terms): void {
  if (hasRunOut(terms)) throw orderEnded('expired');
}
