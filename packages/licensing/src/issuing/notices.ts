import type { KeyAlgorithm } from '@keyseal/core/keys';
import { meansNoDate, termFields, termsOfFields } from '../license/field-terms.js';
import type { License } from '../license/types.js';
import type { ProductDefinition } from '../product/types.js';
import { unenforcedExpiry } from './derive/names.js';

export interface IssueNotice {
  code:
    | 'terms-ignored'
    | 'ecdsa'
    | 'already-expired'
    | 'secret-left-out'
    | 'secret-unsealed'
    | 'secret-newer'
    | 'field-removed'
    | 'field-switched'
    | 'large-number'
    | 'start-moved'
    | 'starts-later'
    | 'left-behind'
    | 'already-issued'
    | 'seat-kept';
  message: string;
}

export interface NoticeContext {
  /** Without it, the license is taken to be for QLicense apps too. */
  product?: Pick<ProductDefinition, 'fields' | 'qlicense'>;
  algorithm?: KeyAlgorithm;
  /** The features that have a secret attached. */
  secretFeatures?: readonly string[];
  allowUnsealedSecrets?: boolean;
}

/** What a vendor should know before sending a license, in the same words for the window and the command. */
export function issueNotices(
  { terms, fields, request, createdAt }: Pick<License, 'terms' | 'fields' | 'createdAt'> & { request?: unknown },
  {
    product = { fields: {}, qlicense: true },
    algorithm,
    secretFeatures = [],
    allowUnsealedSecrets,
  }: NoticeContext = {},
): IssueNotice[] {
  const notices: IssueNotice[] = [];
  const add = (code: IssueNotice['code'], message: string): number => notices.push({ code, message });
  const ignored = ignoredTerms(product, { terms, fields });
  if (algorithm === 'ecdsa-p256' && product.qlicense) {
    add('ecdsa', 'QLicense apps cannot read a license signed with an ECDSA key.');
  } else if (ignored) {
    add('terms-ignored', ignored);
  }
  for (const [name, value] of Object.entries(product.qlicense ? fields : {})) {
    if (typeof value !== 'number' || value === (value | 0)) continue;
    add('large-number', `${name} is too large for a C# int. Unless it is a long, QLicense apps refuse this license.`);
  }
  if (terms.expires && terms.expires < createdAt.slice(0, 10)) {
    add('already-expired', `The expiry date ${terms.expires} has already passed.`);
  }
  const unsealed = request ? '' : secretFeatures.filter((feature) => fields[feature] === true).join(', ');
  if (unsealed && allowUnsealedSecrets) {
    add('secret-unsealed', `The secret of ${unsealed} is included unsealed: whoever holds this license can read it.`);
  } else if (unsealed) {
    add(
      'secret-left-out',
      `${unsealed} will not run: its secret needs an activation request. Ask the customer for one, or include the secret unsealed.`,
    );
  }
  return notices;
}

const LIMITS = {
  starts: 'the start date',
  expires: 'the expiry',
  graceDays: 'the grace days',
  versions: 'the versions',
  updatesUntil: 'the last date of updates',
} as const;

function ignoredTerms(
  { fields, qlicense }: NonNullable<NoticeContext['product']>,
  { terms, fields: values }: Pick<License, 'terms' | 'fields'>,
): string | undefined {
  const own = qlicense === false ? undefined : unenforcedExpiry(fields);
  if (own && String(values[own] ?? '').slice(0, 10) !== (terms.expires ?? '')) {
    return `The field ${own} and the license's expiry differ, and Keyseal goes by the expiry alone. To keep them equal, let ${own} stand for the term "expires" in the product.`;
  }
  if (!qlicense) return undefined;
  const stated = {
    ...termsOfFields(fields, values),
    ...(terms.expires && meansNoDate(terms.expires) && { expires: terms.expires }),
  };
  const ignored = (Object.keys(LIMITS) as Array<keyof typeof LIMITS>).filter((term) => terms[term] !== stated[term]);
  if (ignored.length === 0) return undefined;
  if (!termFields(fields).some(({ field }) => field.type !== 'string')) {
    return 'QLicense apps ignore dates and versions: there this license never ends.';
  }
  return `QLicense apps ignore ${ignored.map((term) => LIMITS[term]).join(' and ')} of this license.`;
}
