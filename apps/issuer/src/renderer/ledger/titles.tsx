import type { LedgerSort, LedgerSorting } from '@keyseal/desk';
import type { ReactElement } from 'react';

const COLUMNS: ReadonlyArray<readonly [LedgerSort, string]> = [
  ['customer', 'Customer'],
  ['product', 'Product and UID'],
  ['order', 'Order'],
  ['issued', 'Issued'],
  ['expires', 'Expires'],
  ['state', 'State'],
];

export const TITLES_HEIGHT = 36;

export interface TitlesProps {
  sorting: LedgerSorting;
  onSort: (sorting: LedgerSorting) => void;
  ticked: 'all' | 'some' | 'none';
  onTick: () => void;
}

/** A click on a title sorts by it, a second turns the order round, and a third goes back to the latest first. */
export function Titles({ sorting, onSort, ticked, onTick }: TitlesProps): ReactElement {
  function next(sort: LedgerSort): LedgerSorting {
    if (sorting.sort !== sort) return { sort, direction: 'ascending' };
    return sorting.direction === 'ascending'
      ? { sort, direction: 'descending' }
      : { sort: undefined, direction: undefined };
  }
  return (
    <div role="row" aria-rowindex={1} className="ledger-row ledger-titles" style={{ height: TITLES_HEIGHT }}>
      <div role="columnheader" className="tick">
        <label>
          <input
            type="checkbox"
            className="ks-focusable"
            checked={ticked === 'all'}
            ref={(box) => void (box && (box.indeterminate = ticked === 'some'))}
            onChange={onTick}
          />
          <span className="ks-hidden">Select all that match</span>
        </label>
      </div>
      {COLUMNS.map(([sort, title]) => (
        <div key={sort} role="columnheader" aria-sort={sorting.sort === sort ? sorting.direction : undefined}>
          <button type="button" className="ks-focusable" onClick={() => onSort(next(sort))}>
            {title}
            <svg className="ks-icon" viewBox="0 0 24 24" aria-hidden="true">
              <path d="M12 19V5M6 11l6-6 6 6" />
            </svg>
          </button>
        </div>
      ))}
    </div>
  );
}
