import { DAY_MS, localDate } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import { completeFields } from '../fields/values.js';
import type { License } from '../license/types.js';
import type { ProductDefinition } from '../product/types.js';
import { resultOf } from '../verify/result.js';
import type { VerifyResult } from '../verify/result.js';
import { isRolledBack } from '../verify/time-rules.js';

export const TRIAL_ID = 'trial';

/** The trial lasts its days times 24 hours from the first start. It needs no hardware and no vendor. */
export function judgeTrial<Fields extends FieldDefinitions>(
  product: ProductDefinition<Fields>,
  { startedAt, latestSeen, now }: { startedAt: number; latestSeen: number; now: Date },
): VerifyResult<Fields> {
  const endsAt = new Date(startedAt + (product.trial?.days ?? 0) * DAY_MS);
  if (now >= endsAt) return resultOf({ id: 'trial-ended' });
  if (isRolledBack(now, latestSeen, startedAt)) return resultOf({ id: 'clock-rolled-back' });
  const license: License<Fields> = {
    id: TRIAL_ID,
    type: 'Single',
    uid: '',
    createdAt: new Date(startedAt).toISOString(),
    licenseClass: product.licenseClass,
    appName: product.appName,
    fields: completeFields(product.fields, product.trial?.fields),
    terms: { trial: true, expires: localDate(endsAt) },
  };
  const daysLeft = Math.round((endsAt.getTime() - Math.max(now.getTime(), startedAt)) / DAY_MS);
  return resultOf({ id: 'trial', daysLeft }, license);
}
