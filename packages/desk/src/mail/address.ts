import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { checkMailAddress } from '@keyseal/licensing';

export interface Mailbox {
  name: string;
  address: string;
}

/** Without line breaks, and without the characters that turn the writing direction of what follows. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202A-\u202E\u2066-\u2069]+/gu, ' ').trim();
}

/** Reads `licenses@example.com` or `Acme, Inc. <licenses@example.com>`. Throws `bad-sender`. */
export function parseSender(text: string): Mailbox {
  const [, name = '', address = text] = /^(.{0,200})<([^<>]*)>\s*$/s.exec(text) ?? [];
  // A trial on one computer has no domain.
  const isUsable = /^[\w.+-]+@localhost$/.test(address.trim()) || !faultOfAddress(address);
  if (isUsable) return { name: oneLine(name).replace(/^"(.*)"$/, '$1'), address: address.trim() };
  throw new KeysealError(
    'bad-sender',
    `The sender ${quote(text)} is not a mail address. Write it like Acme <licenses@example.com>.`,
  );
}

export function faultOfAddress(address: string): string | undefined {
  try {
    return void checkMailAddress(address);
  } catch (error) {
    if (isKeysealError(error)) return error.message;
    throw error;
  }
}
