// Checks a product's web addresses. Each function gives the fault in words, or nothing. None repeats the address,
// which may hold a password.

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export function faultOfBuyUrl(text: string): string | undefined {
  const url = parsed(text);
  if (url?.protocol !== 'https:') return 'must be a web address that starts with https://';
  return url.username || url.password ? 'must not hold a user name or password' : undefined;
}

export function faultOfServerUrl(text: string): string | undefined {
  const url = parsed(text);
  if (!url || (url.protocol === 'http:' && !LOOPBACK.test(url.hostname))) {
    return 'must be a web address that starts with https://, or with http:// for a server on this computer';
  }
  if (url.username || url.password) return 'must not hold a user name or password';
  return /[?#]/.test(text) ? 'must end with its host or path, without ? or #' : undefined;
}

/** `URL` alone would mend spaces, backslashes and missing slashes, which other programs read differently. */
function parsed(text: string): URL | undefined {
  if (!/^https?:\/\/[^/]/i.test(text) || /[\s\\\p{Cc}]/u.test(text)) return undefined;
  try {
    return new URL(text);
  } catch {
    return undefined;
  }
}
