import type { HistoryEvent } from '@keyseal/desk';
import { useText } from '@keyseal/react';
import type { ReactElement } from 'react';

const EVENTS: Record<HistoryEvent['kind'], string> = {
  issued: 'Issued',
  imported: 'Imported',
  renewed: 'Renewed',
  upgraded: 'Upgraded',
  transferred: 'Transferred',
  resent: 'Resent',
  revoked: 'Revoked',
  returned: 'Returned',
  repaired: 'Repaired',
  freed: 'Seat freed',
};

export function History({ history }: { history: readonly HistoryEvent[] }): ReactElement {
  const { dateTime } = useText();
  return (
    <ol className="history" aria-label="History">
      {history.map(({ kind, at, by, note }, index) => (
        <li key={index}>
          <strong>{EVENTS[kind]}</strong> <span className="ks-muted">{`${dateTime(at)}${by && `, by ${by}`}`}</span>
          {note && <div>{note}</div>}
        </li>
      ))}
    </ol>
  );
}
