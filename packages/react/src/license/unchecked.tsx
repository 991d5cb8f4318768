import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import type { ButtonProps } from '../controls/button.js';
import { Notice } from '../controls/notice.js';
import type { NoticeProps } from '../controls/notice.js';
import { useAction } from '../controls/use-action.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';

/** Why there is no verdict on the license, if there is none. The user may well have paid, so nothing asks for a license. */
export function useUnchecked(): string | undefined {
  const { result, error } = useSession();
  const { explainError, explainResult } = useText();
  if (error) return explainError(error);
  return result?.status === 'undefined' ? explainResult(result) : undefined;
}

export function RetryButton(props: ButtonProps): ReactElement {
  const { refresh } = useSession();
  const { run, busy } = useAction();
  return (
    <Button data-keyseal="retry" busy={busy} onClick={() => run(refresh)} {...props}>
      {useText().strings.retry}
    </Button>
  );
}

export function UncheckedNotice(props: NoticeProps): ReactElement {
  return (
    <Notice tone="warning" lang={useText().language} action={<RetryButton />} {...props}>
      {useUnchecked()}
    </Notice>
  );
}
