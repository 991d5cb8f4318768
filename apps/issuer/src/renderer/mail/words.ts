import type { MailKind, MailState } from '@keyseal/desk';
import type { Tone } from '@keyseal/react';
import type { ResultOf } from '../../api.js';
import { counted } from '../words.js';

const MOMENT = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short' });

export const KIND_NAMES: Record<MailKind, string> = {
  license: 'License',
  renewal: 'Renewal',
  reminder: 'Reminder',
  'product-key': 'Product key',
  'lost-keys': 'Lost keys',
};

export const STATES: Record<MailState, readonly [name: string, tone: Tone | 'neutral']> = {
  waiting: ['Waiting', 'info'],
  sending: ['Sending', 'info'],
  sent: ['Sent', 'success'],
  failed: ['Failed', 'danger'],
  cancelled: ['Cancelled', 'neutral'],
  drafted: ['Draft made', 'neutral'],
};

export function momentOf(moment: string): string {
  return MOMENT.format(new Date(moment));
}

export function draftNews({ count, path }: ResultOf<'draftMail'>): string {
  if (count === 0) return 'No draft was needed any more.';
  if (!path) return 'The draft is open in your mail program. Send it from there.';
  return `Saved ${counted(count, 'draft')} to ${path}. Open and send ${count === 1 ? 'it' : 'each'} in your mail program.`;
}
