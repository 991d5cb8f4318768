import { Badge } from '@keyseal/react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { numeral } from '../words.js';
import { useLive } from './use-live.js';

const POLL_MS = 3000;

/** Beside the sidebar's Mail: what has not reached its customer. */
export function MailAttention(): ReactElement {
  const { go } = useDesk();
  const { failed = 0, delayed = 0, waiting = 0 } = useLive(api.mailCounts, POLL_MS).value ?? {};
  return (
    <span className="mail-attention" role="status" onClick={() => go('Mail')}>
      {failed > 0 ? (
        <Badge tone="danger">{numeral(failed)} failed</Badge>
      ) : (
        waiting > 0 && <Badge tone={delayed > 0 ? 'warning' : 'neutral'}>{numeral(waiting)} waiting</Badge>
      )}
    </span>
  );
}
