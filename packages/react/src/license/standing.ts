import type { ShownResult } from '@keyseal/licensing/bridge';
import { addDays } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import type { Tone } from '../controls/notice.js';
import type { Text } from '../strings/text.js';

export const WARNING_DAYS = 14;
const TRIAL_WARNING_DAYS = 3;

/** Where the license stands, in a sentence or two. The tone is `success` when the user need do nothing. */
export function standingOf(
  result: ShownResult,
  text: Text,
  product: ProductDefinition | undefined,
  warningDays = WARNING_DAYS,
): { tone: Tone; message: string } {
  const message = text.explainResult(result);
  const keyHelps = product?.serverUrl && (result.reason === 'wrong-machine' || result.reason === 'deactivated');
  if (!result.valid) return { tone: 'warning', message: keyHelps ? joined(message, text.strings.keyAgain) : message };
  const { daysLeft, reason, license } = result;
  if (daysLeft === undefined) return { tone: 'success', message };
  const counted = (tone: Tone, lead: string): { tone: Tone; message: string } => ({
    tone,
    message: joined(lead, text.daysLeft(daysLeft)),
  });
  if (isFollowedInTime(result)) return counted('success', reason === 'trial' ? text.strings.trialBanner : message);
  if (reason === 'grace') return counted('warning', message);
  if (reason === 'trial') return counted(daysLeft > TRIAL_WARNING_DAYS ? 'info' : 'warning', text.strings.trialBanner);
  if (daysLeft > warningDays || !license.terms.expires) return counted('success', message);
  return counted('warning', text.fill('expiringBanner', { expires: text.date(license.terms.expires) }));
}

function joined(first: string, second: string): string {
  return `${first}${first.endsWith('。') ? '' : ' '}${second}`;
}

/** Whether a stored license takes over before this one expires, so that there is nothing to warn of. */
function isFollowedInTime({ license, upcoming }: ShownResult): boolean {
  const expires = license?.terms.expires;
  return upcoming !== undefined && expires !== undefined && upcoming.starts <= addDays(expires, 1);
}
