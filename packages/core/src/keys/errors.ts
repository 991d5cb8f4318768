import { isKeysealError, KeysealError } from '../errors.js';

export function notAKey(cause?: unknown): KeysealError {
  return new KeysealError(
    'not-a-key',
    'This is not a key file or a certificate, or it is damaged. Choose a .pfx, .cer, .pem or RSAKeyValue XML file.',
    { cause },
  );
}

/** A parser's own error says nothing that a user can act on. */
export function asKeyError(error: unknown): KeysealError {
  return isKeysealError(error) ? error : notAKey(error);
}

export function wrongPassword(): KeysealError {
  return new KeysealError('wrong-password', 'Wrong password. Check Caps Lock and the keyboard layout, then try again.');
}

export function unsupportedEncryption(algorithm: string): KeysealError {
  return new KeysealError(
    'unsupported-key',
    `The key file is protected with an algorithm that is not supported (${algorithm}). Export it again with AES-256.`,
  );
}
