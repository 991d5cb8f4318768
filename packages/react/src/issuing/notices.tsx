import type { IssueNotice, ProductDefinition } from '@keyseal/licensing/model';
import type { ReactElement } from 'react';
import { Notice } from '../controls/notice.js';

export interface IssueNoticesProps {
  product: Pick<ProductDefinition, 'fields'>;
  notices: readonly IssueNotice[];
}

/** What a vendor should know before sending a license. */
export function IssueNotices({ product, notices }: IssueNoticesProps): ReactElement {
  return (
    <>
      {notices.map((notice) => (
        <Notice
          key={notice.code}
          tone={notice.code === 'terms-ignored' || notice.code === 'ecdsa' ? 'info' : 'warning'}
        >
          {isAboutSecret(notice) ? withLabels(notice.message, product) : notice.message}
        </Notice>
      ))}
    </>
  );
}

export function isAboutSecret({ code }: IssueNotice): boolean {
  return code === 'secret-left-out' || code === 'secret-unsealed';
}

/** A notice names a feature as the command does; the form knows it by its label. */
function withLabels(message: string, { fields }: IssueNoticesProps['product']): string {
  return message.replace(/[^\s,:]+/g, (word) => (Object.hasOwn(fields, word) && fields[word]?.label) || word);
}
