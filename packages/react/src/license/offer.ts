import type { ShownResult } from '@keyseal/licensing/bridge';

/**
 * What the shop can do for this user. Someone who has paid, and is held up by a clock or a changed part, is sold nothing.
 * `upgrade` is for a feature that a working license lacks.
 */
export function offerFor(
  { valid, reason, license, upcoming }: ShownResult,
  upgrade = false,
): 'buy' | 'renew' | undefined {
  if (['not-activated', 'revoked', 'deactivated'].includes(reason) || license?.terms.trial || (valid && upgrade))
    return 'buy';
  if (reason === 'version-not-covered') return license?.terms.updatesUntil ? 'renew' : 'buy';
  if (upcoming) return undefined;
  if (reason === 'expired') return license ? 'renew' : 'buy';
  return valid && (license.terms.expires ?? license.terms.updatesUntil) ? 'renew' : undefined;
}
