import { isKeysealError, KeysealError, messageOf } from '@keyseal/core';

const CAUSES: ReadonlyArray<[results: RegExp, code: string, message: string]> = [
  [
    /^CKR_PIN_(INCORRECT|INVALID|LEN_RANGE)/,
    'wrong-pin',
    'Wrong PIN. Check it first: a token locks after a few tries.',
  ],
  [/^CKR_PIN_LOCKED/, 'pin-locked', "The token's PIN is locked. Unlock it with the token's own software."],
  [
    /^CKR_(PIN_EXPIRED|USER_PIN_NOT_INIT)/,
    'pin-locked',
    "The token needs a new PIN. Set one with the token's own software.",
  ],
  [
    /^CKR_(TOKEN_NOT_PRESENT|DEVICE_REMOVED|SESSION_(CLOSED|HANDLE_INVALID)|SLOT_ID_INVALID)/,
    'no-token',
    'The token was removed. Plug it in and open the key again.',
  ],
];

/** Turns a PKCS#11 result, such as CKR_PIN_INCORRECT, into a cause and a next step. */
export function tokenError(error: unknown): KeysealError {
  if (isKeysealError(error)) return error;
  const result = messageOf(error);
  const [, code = 'token-failed', message = `The token failed (${result}). Plug it in again and retry.`] =
    CAUSES.find(([results]) => results.test(result)) ?? [];
  return new KeysealError(code, message, { cause: error });
}
