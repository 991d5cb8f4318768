import type { IssueNotice, ProductDefinition } from '@keyseal/licensing';
import type { LedgerEntry } from '../ledger/types.js';

/** A date that a successor gains sets the fields of its `termWhen`, which can make a paid license look like a trial. */
export function switchNotices(
  { fields }: ProductDefinition,
  old: LedgerEntry,
  successor: LedgerEntry,
  given: object = {},
): IssueNotice[] {
  return Object.entries(fields).flatMap(([date, field]) => {
    if (!('termWhen' in field) || !field.term || !successor.terms[field.term]) return [];
    return Object.entries(field.termWhen ?? {})
      .filter(([name, on]) => isOn(old, name) !== on && isOn(successor, name) === on && !Object.hasOwn(given, name))
      .map(([name, on]): IssueNotice => {
        const [now, before] = on ? ['on', 'off'] : ['off', 'on'];
        const message = `${name} is now ${now}, because the product counts ${date} only then. To keep it ${before}, upgrade the new license with the same date and ${name} set to ${!on}. QLicense apps then ignore that date.`;
        return { code: 'field-switched', message };
      });
  });
}

function isOn({ fields }: LedgerEntry, name: string): boolean {
  return fields[name] === true;
}
