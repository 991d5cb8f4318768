import type { MailEntry, MailQuery, MailState } from '@keyseal/desk';
import { Badge, Button } from '@keyseal/react';
import { useCallback, useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { api } from '../bridge.js';
import { Table } from '../parts/layout.js';
import { counted } from '../words.js';
import { DetailsDialog } from './details.js';
import { Overlay } from './overlay.js';
import { useLive } from './use-live.js';
import { KIND_NAMES, momentOf, STATES } from './words.js';

const PAGE = 50;

export interface MailListProps extends Pick<MailQuery, 'ids' | 'customer' | 'license' | 'order'> {
  state?: Exclude<MailState, 'sending'>;
  /** Shown while there is no mail. */
  empty?: ReactNode;
}

/** Mails as they stand at each moment, the newest first. Each opens its tries, and what can be done about it. */
export function MailList({ empty = <p className="ks-muted">No mail yet.</p>, ...filter }: MailListProps): ReactElement {
  const query = JSON.stringify(filter);
  return <Pages key={query} query={query} empty={empty} />;
}

function Pages({ query, empty }: { query: string; empty: ReactNode }): ReactElement {
  const [starts, setStarts] = useState<string[]>([]);
  const [opened, open] = useState<MailEntry>();
  const after = starts.at(-1);
  const { value, failure, reload } = useLive(
    useCallback(() => api.listMail({ ...(JSON.parse(query) as object), limit: PAGE, after }), [query, after]),
  );
  const next = value?.next;
  return (
    <>
      {failure}
      {value?.entries.length === 0 && !after && empty}
      {value && value.entries.length > 0 && (
        <Table label="Mail" columns={['To', 'Mail', 'When', 'State', '']}>
          {value.entries.map((mail) => (
            <Row key={mail.id} mail={mail} onOpen={() => open(mail)} />
          ))}
        </Table>
      )}
      {(after || next) && (
        <div className="ks-row end">
          <Button disabled={!after} onClick={() => setStarts(starts.slice(0, -1))}>
            Newer
          </Button>
          <Button disabled={!next} onClick={() => next && next !== after && setStarts([...starts, next])}>
            Older
          </Button>
        </div>
      )}
      {opened && (
        <Overlay>
          <DetailsDialog opened={opened} onChange={reload} onClose={() => open(undefined)} />
        </Overlay>
      )}
    </>
  );
}

function Row({ mail, onOpen }: { mail: MailEntry; onOpen: () => void }): ReactElement {
  const { customer, to, kind, licenses, state, problem, sentAt, createdAt } = mail;
  const [name, tone] = state === 'waiting' && problem ? (['Delayed', 'warning'] as const) : STATES[state];
  return (
    <>
      <tr>
        <td>
          <bdi>{customer}</bdi>
          <div className={customer ? 'ks-hint' : undefined}>{to || 'No address'}</div>
        </td>
        <td>
          {KIND_NAMES[kind]}
          {licenses.length > 1 && <div className="ks-hint">{counted(licenses.length, 'computer')}</div>}
        </td>
        <td className="nowrap">{momentOf(sentAt ?? createdAt)}</td>
        <td className="nowrap">
          <Badge tone={tone}>{name}</Badge>
        </td>
        <td className="row-actions">
          <Button
            className="small"
            aria-label={`Details of the mail to ${to || customer || 'nobody'}`}
            onClick={onOpen}
          >
            Details…
          </Button>
        </td>
      </tr>
      {problem && (
        <tr className="mail-problem">
          <td colSpan={5} className="ks-hint">
            {problem}
          </td>
        </tr>
      )}
    </>
  );
}
