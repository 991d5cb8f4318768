import { Button } from '@keyseal/react';
import { useMemo } from 'react';
import type { ReactElement } from 'react';
import { MailLicensesButton, RemindButton } from '../mail/buttons.js';
import { numeral } from '../words.js';
import type { Selection } from './use-selection.js';

export interface SelectionBarProps {
  selection: Selection;
  /** How many licenses match, once that is known. */
  total: number | undefined;
  busy: boolean;
  onSelectAll: () => void;
  onRenew: (ids: string[]) => void;
  onExport: (ids: string[]) => void;
}

export function SelectionBar({
  selection,
  total = 0,
  busy,
  onSelectAll,
  onRenew,
  onExport,
}: SelectionBarProps): ReactElement {
  const ids = useMemo(() => [...selection.ids], [selection.ids]);
  return (
    <div role="group" aria-label="Selected licenses" className="ks-row ks-spread selection-bar">
      <div className="ks-row">
        <strong role="status">{numeral(ids.length)} selected</strong>
        {total > ids.length && (
          <Button variant="quiet" busy={busy} onClick={onSelectAll}>
            Select all {numeral(total)}
          </Button>
        )}
        <Button variant="quiet" onClick={selection.clear}>
          Clear
        </Button>
      </div>
      <div className="ks-row">
        <Button busy={busy} onClick={() => onExport(ids)}>
          Export…
        </Button>
        <MailLicensesButton ids={ids} />
        <RemindButton ids={ids} />
        <Button variant="primary" onClick={() => onRenew(ids)}>
          Renew…
        </Button>
      </div>
    </div>
  );
}
