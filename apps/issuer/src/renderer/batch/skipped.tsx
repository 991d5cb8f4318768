import type { BatchPreview, SkipReason } from '@keyseal/desk';
import type { ReactElement } from 'react';
import { Table } from '../parts/layout.js';
import { numeral } from '../words.js';

const REASONS: Record<SkipReason, string> = {
  refunded: 'Refunded',
  cancelled: 'Cancelled',
  disputed: 'Disputed',
  unpaid: 'Not paid',
  'unknown-status': 'Unknown status',
  'no-uid': 'No usable UID',
  'same-computer': 'Same computer',
  'other-item': 'Another item',
  totals: 'Totals',
};

export function Skipped({ preview: { skipped, skippedRows } }: { preview: BatchPreview }): ReactElement {
  return (
    <details className="more">
      <summary className="ks-focusable">Skipped rows ({numeral(skipped)})</summary>
      <Table label="Skipped rows" columns={['Line', 'Reason', 'Details']}>
        {skippedRows.map(({ line, reason, detail }) => (
          <tr key={line}>
            <td className="nowrap">{line}</td>
            <td className="nowrap">{REASONS[reason]}</td>
            <td>{detail}</td>
          </tr>
        ))}
      </Table>
      {skipped > skippedRows.length && (
        <p className="ks-hint">The first {skippedRows.length} are shown. The result sheet lists them all.</p>
      )}
    </details>
  );
}
