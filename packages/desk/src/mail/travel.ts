import { laterWins } from '../archive/table-rule.js';
import type { Journey, TableRule } from '../archive/table-rule.js';
import type { MailRow, MailTables } from './rows.js';

const FROM_BACKUP = 'It was waiting when the backup was made, and may have been sent since. Try again, or cancel it.';

function arrive(row: MailRow, journey: Journey): MailRow {
  const isOnItsWay = row.state === 'waiting' || row.state === 'sending';
  return journey === 'restore' && isOnItsWay ? { ...row, state: 'failed', lease: '', problem: FROM_BACKUP } : row;
}

export const MAIL_RULES: { [Name in keyof MailTables]: TableRule<MailTables[Name]> } = {
  mails: {
    label: ['mail', 'mails'],
    key: ['id'],
    arrive,
    merge: (own, incoming) => (incoming.state === 'sent' && own.state !== 'sent' ? incoming : own),
  },
  mail_topics: { label: ["mail's reference", "mails' references"], key: ['topic', 'mail_id'] },
  mail_templates: { label: ['mail template', 'mail templates'], key: ['kind'], merge: laterWins },
};
