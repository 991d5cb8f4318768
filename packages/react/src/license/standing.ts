import type { ShownResult } from '@keyseal/licensing/bridge';
import { addDays } from '@keyseal/licensing/model';
import type { Tone } from '../controls/notice.js';
import type { Text } from '../strings/text.js';

export const WARNING_DAYS = 14;
const TRIAL_WARNING_DAYS = 3;

/** Where the license stands, in a sentence or two. The tone is `success` when the user need do nothing. */
export function standingOf(
  result: ShownResult,
  text: Text,
  warningDays = WARNING_DAYS,
): { tone: Tone; message: string } {
  const message = text.explainResult(result);
  if (!result.valid) return { tone: 'warning', message };
  const { daysLeft, reason, license } = result;
  if (daysLeft === undefined) return { tone: 'success', message };
  const counted = (tone: Tone, lead: string): { tone: Tone; message: string } => ({
    tone,
    message: `${lead}${lead.endsWith('。') ? '' : ' '}${text.daysLeft(daysLeft)}`,
  });
  if (isFollowedInTime(result)) return counted('success', reason === 'trial' ? text.strings.trialBanner : message);
  if (reason === 'grace') return counted('warning', message);
  if (reason === 'trial') return counted(daysLeft > TRIAL_WARNING_DAYS ? 'info' : 'warning', text.strings.trialBanner);
  if (daysLeft > warningDays || !license.terms.expires) return counted('success', message);
  return counted('warning', text.fill('expiringBanner', { expires: text.date(license.terms.expires) }));
}

/** Whether a stored license takes over before this one expires, so that there is nothing to warn of. */
function isFollowedInTime({ license, upcoming }: ShownResult): boolean {
  const expires = license?.terms.expires;
  return upcoming !== undefined && expires !== undefined && upcoming.starts <= addDays(expires, 1);
}
