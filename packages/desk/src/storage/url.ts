import { KeysealError } from '@keyseal/core';

/** Refuses anything but a PostgreSQL URL, without quoting it: it may hold a password. */
export function checkLedgerUrl(typed: string): string {
  const text = typed.trim();
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped / ? or # in a password moves its rest, and the @, out of the part that is hidden.
  if (url && /^postgres(ql)?:\/\//.test(text) && !`${url.pathname}${url.hash}`.includes('@')) {
    if (url.pathname !== '' || !url.search.includes('@')) return text;
  }
  throw new KeysealError(
    'bad-ledger-url',
    'The ledger URL is not of the form postgres://user:password@host:5432/database. In a password, write / as %2F, ? as %3F and # as %23.',
  );
}

/** The URL without its password and options, fit to show. */
export function describeUrl(text: string): string {
  const { protocol, username, host, pathname } = new URL(text);
  return `${protocol}//${username && `${username}@`}${host}${pathname}`;
}
