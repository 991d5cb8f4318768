import type { KeyInfo, LedgerEntry } from '@keyseal/desk';

const DAY = new Intl.DateTimeFormat('en', { dateStyle: 'medium' });
const CALENDAR_DAY = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' });
const NUMBER = new Intl.NumberFormat('en');

export function dayOf(moment: string): string {
  return DAY.format(new Date(moment));
}

export function calendarDay(date: string): string {
  return CALENDAR_DAY.format(new Date(date));
}

export function expiryOf({ expires }: LedgerEntry): string {
  return expires ? calendarDay(expires) : 'Never';
}

export function numeral(count: number): string {
  return NUMBER.format(count);
}

export function counted(count: number, noun: string): string {
  return `${numeral(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function holderOf({ customer, email, uid }: LedgerEntry): string {
  return customer || email || uid || 'Volume license';
}

export function aboutLicense({ edition, expires }: LedgerEntry): string {
  return [edition, expires ? `until ${calendarDay(expires)}` : 'no expiry'].filter(Boolean).join(', ');
}

export function keySize({ algorithm, bits }: Pick<KeyInfo, 'algorithm' | 'bits'>): string {
  return algorithm === 'rsa' ? `RSA ${bits}` : 'ECDSA P-256';
}

export function keyName({ name, thumbprint }: Pick<KeyInfo, 'name' | 'thumbprint'>): string {
  return `${name || 'Unnamed key'} (${thumbprint.slice(0, 8)})`;
}

export function savedTo(path: string | undefined): string | undefined {
  return path && `Saved to ${path}`;
}
