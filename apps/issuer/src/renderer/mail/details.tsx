import type { MailEntry } from '@keyseal/desk';
import { Button, Dialog, Notice } from '@keyseal/react';
import { MailField } from '@keyseal/react/issuing';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { nameOf, useDesk } from '../desk.js';
import { useTask } from '../parts/hooks.js';
import type { News } from '../parts/hooks.js';
import { Facts, Table } from '../parts/layout.js';
import { useLive } from './use-live.js';
import { draftNews, KIND_NAMES, momentOf, STATES } from './words.js';

interface DetailsProps {
  opened: MailEntry;
  onChange: () => void;
  onClose: () => void;
}

/** One mail with each try, and the ways to get an unsent one on its way. */
export function DetailsDialog({ opened, onChange, onClose }: DetailsProps): ReactElement {
  const desk = useDesk();
  const ids = [opened.id];
  const { value, reload } = useLive(useCallback(() => api.listMail({ ids: [opened.id] }), [opened.id]));
  const mail = value?.entries[0] ?? opened;
  const { state, problem, attempts, nextTryAt } = mail;
  const [typed, setTyped] = useState<string>();
  const { run, busy, notice } = useTask();
  const act = (work: () => Promise<News>): void =>
    run(() => work().finally(() => [reload, onChange].forEach((tell) => tell())));
  const to = typed === undefined || typed.trim() === mail.to ? undefined : typed;
  const isOpen = state !== 'sent' && state !== 'sending';

  const actions = (
    <>
      <Button onClick={onClose}>Close</Button>
      {isOpen && state !== 'cancelled' && (
        <>
          <Button busy={busy} onClick={() => act(() => api.cancelMail(ids).then(() => undefined))}>
            Cancel this mail
          </Button>
          <Button
            busy={busy}
            onClick={() => act(() => api.openDraft({ id: mail.id, to }).then((made) => made && draftNews(made)))}
          >
            Open a draft
          </Button>
        </>
      )}
      {isOpen && (
        <Button variant="primary" busy={busy} onClick={() => act(() => api.retryMail({ ids, to }))}>
          {attempts.length > 0 ? 'Try again' : 'Send now'}
        </Button>
      )}
    </>
  );
  return (
    <Dialog title={`${KIND_NAMES[mail.kind]} mail`} className="mail-dialog" onClose={onClose} actions={actions}>
      <Facts
        rows={[
          ['State', STATES[state][0]],
          ['Customer', mail.customer],
          ['To', !isOpen && mail.to],
          ['Product', nameOf(desk, mail.product)],
          ['Order', mail.orders.join(', ')],
          ['Licenses', mail.licenses.map((id) => id.slice(0, 8)).join(', ')],
          ['Queued', momentOf(mail.createdAt)],
          ['Next try', nextTryAt && momentOf(nextTryAt)],
        ]}
      />
      {problem && <Notice tone={state === 'failed' ? 'danger' : 'warning'}>{problem}</Notice>}
      {isOpen && (
        <MailField
          label="To"
          hint="A change here is for this mail only. Correct the address for good on the customer's page."
          value={typed ?? mail.to}
          onChange={setTyped}
        />
      )}
      {attempts.length > 0 && (
        <Table label="Tries" columns={['Tried', 'To', 'Answer']}>
          {attempts.toReversed().map(({ at, to, detail }, index) => (
            <tr key={index}>
              <td className="nowrap">{momentOf(at)}</td>
              <td className="mail-address">{to}</td>
              <td>{detail}</td>
            </tr>
          ))}
        </Table>
      )}
      {notice}
    </Dialog>
  );
}
