import { addDays, localDate } from '@keyseal/licensing';
import type { IssueNotice, Terms } from '@keyseal/licensing';
import { isDeepStrictEqual } from 'node:util';
import { chainOf } from '../ledger/records.js';
import { entryOf } from '../ledger/rows.js';
import { latestRows } from '../ledger/search.js';
import type { LedgerEntry } from '../ledger/types.js';
import type { Db, LicenseRow, Session } from '../storage/schema.js';

const MOST_PER_MACHINE = 50;

const LEFT_BEHIND = {
  transfer: 'this transfer does not move. If the customer still needs that, force its transfer too.',
  return:
    'this return does not take back. If the customer still needs that, force its transfer. If not, revoke it and free its seat.',
};

/**
 * A renewal that starts later goes together with the license that runs until then, and a transfer makes only one
 * license. So that one begins as early as the running license did, or the new machine would have to wait.
 */
export async function startAfterTransfer(db: Db, old: LicenseRow): Promise<{ terms?: Terms; notices: IssueNotice[] }> {
  const { starts } = entryOf(old).terms;
  if (!starts || starts <= localDate(new Date())) return { notices: [] };
  const earlier = (await chainOf(db, old)).filter(({ seq }) => seq < old.seq);
  const ofSeat = earlier.slice(earlier.findLastIndex(({ uid, state }) => uid !== old.uid || state !== 'replaced') + 1);
  const startOf = ({ terms }: LedgerEntry): string => terms.starts ?? '';
  const [first] = ofSeat
    .map(entryOf)
    .filter((entry) => hasPaidDaysLeft(entry) && startOf(entry) < starts)
    .sort((left, right) => startOf(left).localeCompare(startOf(right)));
  if (!first) return { notices: [] };
  const message = `The new license does not wait for ${starts}, because it also takes the place of ${first.id}, which has days left.`;
  return { terms: { starts: startOf(first) }, notices: [{ code: 'start-moved', message }] };
}

/** Someone who pays for more features expects them now, also when the newest license is a renewal that has to wait. */
export function laterStartNotices(old: LedgerEntry, upgraded: LedgerEntry): IssueNotice[] {
  const { starts } = upgraded.terms;
  const waits = starts !== undefined && starts === old.terms.starts && starts > localDate(new Date());
  if (!waits || isDeepStrictEqual(old.fields, upgraded.fields)) return [];
  const message = `The new license starts on ${starts}, like the one that it replaces. For the change to apply now, upgrade it again with an empty start date.`;
  return [{ code: 'starts-later', message }];
}

/** A machine gives up all its earlier single licenses at once, also those that were bought separately. */
export async function leftBehindNotices(
  session: Session,
  old: LicenseRow,
  step: keyof typeof LEFT_BEHIND,
): Promise<IssueNotice[]> {
  const rows = await latestRows(session, { search: old.uid, product: old.product, state: 'active' }, MOST_PER_MACHINE);
  const others = rows.filter(({ uid, id }) => uid === old.uid && id !== old.id).map(entryOf);
  const ids = others.filter(hasPaidDaysLeft).map(({ id }) => id);
  const message = `The old computer also had ${ids.join(', ')}, which ${LEFT_BEHIND[step]}`;
  return ids.length > 0 ? [{ code: 'left-behind', message }] : [];
}

function hasPaidDaysLeft({ terms: { trial, expires, graceDays = 0 } }: LedgerEntry): boolean {
  return !trial && (expires === undefined || addDays(expires, graceDays) >= localDate(new Date()));
}
