import { isIPv6 } from 'node:net';

/** One spelling for a machine name, a host with a port, or a whole URL. */
export function hostKey(given: string | URL): string {
  const text = String(given).trim();
  const authority = isIPv6(text) ? `[${text}]` : text.replace(/^[a-z][a-z\d+.-]*:\/\//i, '');
  // URL would read a machine named with digits alone as an address.
  const isHost = !/^\d+$/.test(authority) && URL.canParse(`http://${authority}`);
  return (isHost ? new URL(`http://${authority}`).hostname : text.toLowerCase()).replace(/\.$/, '');
}
