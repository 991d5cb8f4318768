import { isKeysealError, KeysealError } from '@keyseal/core';

/** Why a signed configuration or manifest is not accepted. */
export type RefusalReason =
  | 'unsigned'
  | 'altered'
  | 'untrusted'
  | 'not-covered'
  | 'malformed'
  | 'not-a-config'
  | 'not-a-manifest'
  | 'newer-format'
  | 'too-large';

export interface Refusal {
  valid: false;
  reason: RefusalReason;
  /** The cause and the next step, for an end user. */
  message: string;
}

export type Verdict<Signed> = ({ valid: true; reason: 'ok'; message: string } & Signed) | Refusal;

const REASONS: readonly string[] = [
  'unsigned',
  'altered',
  'untrusted',
  'not-covered',
  'malformed',
  'not-a-config',
  'not-a-manifest',
  'newer-format',
  'too-large',
] satisfies RefusalReason[];
const MALFORMED = ['bad-xml', 'bad-encoding', 'outside-folder'];

/** Runs a check, and words its refusal for an end user. Other errors, such as an unreadable file, pass through. */
export function explained<Result>(subject: string, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (!isKeysealError(error) || ![...REASONS, ...MALFORMED].includes(error.code)) throw error;
    if (error.code.startsWith('not-a-')) throw error;
    const code = MALFORMED.includes(error.code) ? 'malformed' : error.code;
    const advice = code === 'newer-format' ? 'Update the app.' : 'Restore the original, or reinstall the app.';
    throw new KeysealError(code, `${subject} cannot be trusted. ${error.message} ${advice}`, { cause: error });
  }
}

export function verdictOf<Signed>(check: () => Signed): Verdict<Signed> {
  try {
    return { valid: true, reason: 'ok', message: 'The signature holds.', ...check() };
  } catch (error) {
    if (!isKeysealError(error) || !REASONS.includes(error.code)) throw error;
    return { valid: false, reason: error.code as RefusalReason, message: error.message };
  }
}
