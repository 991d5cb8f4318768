import type { MailServer } from '@keyseal/desk';
import { Button, Notice } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useTask } from '../parts/hooks.js';
import { Select } from '../parts/inputs.js';
import { Card, Empty } from '../parts/layout.js';
import { counted } from '../words.js';
import { MailList } from './list.js';
import type { MailListProps } from './list.js';
import { useLive } from './use-live.js';
import { STATES } from './words.js';

const FILTERS = (['failed', 'waiting', 'sent', 'drafted', 'cancelled'] as const).map(
  (state) => [state, STATES[state][0]] as const,
);

export function Outbox({ server, onSetUp }: { server?: MailServer | 'none'; onSetUp: () => void }): ReactElement {
  const { keyring } = useDesk();
  const [state, setState] = useState('');
  const { run, busy, notice } = useTask();
  const { failed = 0, waiting = 0, problem } = useLive(api.mailCounts).value ?? {};
  const isLocked =
    typeof server === 'object' && server.source === 'settings' && server.hasPassword && keyring.state === 'locked';
  const hindrance = isLocked ? "The server's password is in the keyring, which is locked." : problem;
  const button = (label: string, work: () => Promise<void>): ReactElement => (
    <Button busy={busy} onClick={() => run(work)}>
      {label}
    </Button>
  );
  const filter = (
    <Select hideLabel label="State" options={[['', 'Any state'], ...FILTERS]} value={state} onChange={setState} />
  );
  const empty = state ? (
    <p className="ks-muted">No mail is in this state.</p>
  ) : (
    <Empty
      title="No mail yet"
      lead="Press Mail… beside a license or an order, or select licenses in the ledger to remind their customers."
    />
  );
  return (
    <>
      {server === 'none' && (
        <Notice action={<Button onClick={onSetUp}>Set a server</Button>}>
          This computer has no mail server, so it makes drafts for your own mail program.
        </Notice>
      )}
      {waiting > 0 && hindrance && server !== 'none' && (
        <Notice
          tone="warning"
          action={button(isLocked ? 'Unlock and send' : 'Try now', () => api.retryAllMail('waiting'))}
        >
          {counted(waiting, 'mail')} waiting. {hindrance}
        </Notice>
      )}
      {failed > 0 && (
        <Notice
          tone="danger"
          action={
            state === 'failed' ? (
              button('Try all again', () => api.retryAllMail('failed'))
            ) : (
              <Button onClick={() => setState('failed')}>Show failed</Button>
            )
          }
        >
          {counted(failed, 'mail')} did not reach the customer, and will not be tried again until you say so.
        </Notice>
      )}
      {notice}
      <Card title="Outbox" actions={filter}>
        <MailList state={(state || undefined) as MailListProps['state']} empty={empty} />
      </Card>
    </>
  );
}
