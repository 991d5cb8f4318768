import type { EventRow, LicenseRow } from '../storage/schema.js';
import { detailsOf } from './rows.js';
import type { HistoryEvent } from './types.js';

/** The order of a license's events within one millisecond, after its origin. */
const LATER_EVENTS = ['resent', 'returned', 'revoked', 'freed'];

/** What happened to a chain of licenses, oldest first. Events of other licenses are passed over. */
export function historyOf(chain: readonly LicenseRow[], events: readonly EventRow[]): HistoryEvent[] {
  const ids = chain.map(({ id }) => id);
  const history: HistoryEvent[] = [
    ...events
      .filter(({ license_id }) => ids.includes(license_id))
      .map(({ at, kind, license_id: licenseId, actor: by, note }) => ({ at, kind, licenseId, by, note })),
    ...chain.map((link) => {
      const { by, recordedAt = link.created_at } = detailsOf(link);
      return { at: recordedAt, kind: link.origin, licenseId: link.id, by, note: '' };
    }),
  ];
  const rank = ({ licenseId, kind }: HistoryEvent): number => ids.indexOf(licenseId) * 10 + LATER_EVENTS.indexOf(kind);
  return history.sort((left, right) => Date.parse(left.at) - Date.parse(right.at) || rank(left) - rank(right));
}
