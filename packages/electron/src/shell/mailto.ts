export interface Mail {
  to?: string;
  subject: string;
  body: string;
}

/** Windows opens no longer address. */
export const MAX_URL_LENGTH = 2081;

/** Shortens the subject until the address fits, where that is enough. A character may take twelve in an address. */
export function mailtoUrl({ to = '', subject, body }: Mail): string {
  const address = encodeURIComponent(to).replace('%40', '@');
  const urlWith = (text: string): string =>
    `mailto:${address}?subject=${encodeURIComponent(text)}&body=${encodeURIComponent(body.replace(/\r?\n/g, '\r\n'))}`;
  const letters = [...subject];
  const canFit = urlWith('').length <= MAX_URL_LENGTH;
  while (canFit && urlWith(letters.join('')).length > MAX_URL_LENGTH) letters.pop();
  return urlWith(letters.join(''));
}
