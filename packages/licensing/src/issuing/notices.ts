import type { KeyAlgorithm } from '@keyseal/core/keys';
import type { License } from '../license/types.js';

export interface IssueNotice {
  code: 'terms-ignored' | 'ecdsa' | 'already-expired' | 'secret-left-out' | 'secret-unsealed';
  message: string;
}

export interface NoticeContext {
  algorithm?: KeyAlgorithm;
  /** The features that have a secret attached. */
  secretFeatures?: readonly string[];
  allowUnsealedSecrets?: boolean;
}

/** What a vendor should know before sending a license, in the same words for the window and the command. */
export function issueNotices(
  { terms, fields, request, createdAt }: Pick<License, 'terms' | 'fields' | 'createdAt'> & { request?: unknown },
  { algorithm, secretFeatures = [], allowUnsealedSecrets }: NoticeContext = {},
): IssueNotice[] {
  const notices: IssueNotice[] = [];
  const add = (code: IssueNotice['code'], message: string): number => notices.push({ code, message });
  if (algorithm === 'ecdsa-p256') {
    add('ecdsa', 'QLicense apps cannot read a license signed with an ECDSA key.');
  } else if (terms.starts ?? terms.expires ?? terms.versions ?? terms.updatesUntil) {
    add('terms-ignored', 'QLicense apps ignore dates and versions: there this license never ends.');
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
