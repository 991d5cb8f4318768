import type { LedgerEntry } from '@keyseal/desk';
import { memo, useEffect, useId, useLayoutEffect, useRef, useState } from 'react';
import type { KeyboardEvent, ReactElement } from 'react';
import { nameOf, useDesk } from '../desk.js';
import { dayOf, expiryOf, holderOf } from '../words.js';
import { StateBadge } from './entries.js';
import { Titles, TITLES_HEIGHT } from './titles.js';
import type { TitlesProps } from './titles.js';
import type { Pages } from './use-pages.js';
import type { Selection } from './use-selection.js';

const ROW_HEIGHT = 52;
const SPARE_ROWS = 6;
const FETCH_AHEAD = 120;

export interface LedgerListProps extends Pick<TitlesProps, 'sorting' | 'onSort'> {
  pages: Pages;
  searching: boolean;
  selection: Selection;
  onSelectAll: () => void;
  onMore: () => void;
}

/** Draws only the rows in view. The arrow keys move through it, Enter opens a license, and Space or Ctrl+A ticks. */
export function LedgerList({
  pages,
  searching,
  sorting,
  selection,
  onSort,
  onSelectAll,
  onMore,
}: LedgerListProps): ReactElement {
  const desk = useDesk();
  const { entries, filter, next } = pages;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const [visible, setVisible] = useState(20);
  const [chosen, setChosen] = useState({ filter, index: 0 });
  const active = chosen.filter === filter ? Math.min(chosen.index, entries.length - 1) : 0;

  useLayoutEffect(() => {
    const element = scroller.current!;
    const observer = new ResizeObserver(() => setVisible(Math.ceil(element.clientHeight / ROW_HEIGHT)));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  const scrolledFor = useRef(filter);
  useLayoutEffect(() => {
    if (scrolledFor.current !== filter) scroller.current?.scrollTo(0, 0);
    scrolledFor.current = filter;
  }, [filter]);
  useEffect(() => void (top + visible + FETCH_AHEAD > entries.length && onMore()), [top, visible, entries, onMore]);

  function onKeyDown(event: KeyboardEvent<HTMLDivElement>): void {
    if (event.target !== event.currentTarget) return;
    const takesAll = event.key.toLowerCase() === 'a' && (event.ctrlKey || event.metaKey);
    if (takesAll || event.key === ' ') {
      event.preventDefault();
      return takesAll ? onSelectAll() : tick(active, event.shiftKey);
    }
    const page = Math.max(1, visible - 2);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity, Enter: 0 }[
      event.key
    ];
    if (step === undefined) return;
    event.preventDefault();
    const index = Math.max(0, Math.min(entries.length - 1, active + step));
    const element = event.currentTarget;
    const lowest = TITLES_HEIGHT + (index + 1) * ROW_HEIGHT - element.clientHeight;
    element.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(element.scrollTop, lowest));
    (step === 0 ? open : choose)(index);
  }
  const choose = (index: number): void => setChosen({ filter, index });
  function open(index: number): void {
    choose(index);
    if (entries[index]) desk.openLicense(entries[index].id);
  }

  const lastTicked = useRef({ filter, index: 0 });
  /** With Shift, also the rows back to the one that was ticked last. */
  function tick(index: number, withShift: boolean): void {
    const from = withShift && lastTicked.current.filter === filter ? lastTicked.current.index : index;
    const ids = entries.slice(Math.min(from, index), Math.max(from, index) + 1).map((entry) => entry.id);
    selection.set(ids, !selection.ids.has(entries[index]?.id ?? ''));
    lastTicked.current = { filter, index };
    choose(index);
    scroller.current?.focus();
  }

  const isWhole = selection.isAll || (next === undefined && selection.ids.size >= entries.length);
  const ticked = selection.ids.size === 0 ? 'none' : isWhole ? 'all' : 'some';
  const first = Math.max(0, top - SPARE_ROWS);
  const shown = entries.slice(first, top + visible + SPARE_ROWS);
  return (
    <div
      ref={scroller}
      role="grid"
      tabIndex={0}
      className="ledger ks-focusable"
      aria-label="Licenses"
      aria-busy={searching}
      aria-rowcount={next === undefined ? entries.length + 1 : -1}
      aria-activedescendant={active >= first && active < first + shown.length ? `${id}-${active}` : undefined}
      onKeyDown={onKeyDown}
      onScroll={(event) => setTop(Math.floor(event.currentTarget.scrollTop / ROW_HEIGHT))}
    >
      <Titles {...{ sorting, onSort, ticked }} onTick={ticked === 'all' ? selection.clear : onSelectAll} />
      <div role="rowgroup" className="ledger-rows" style={{ height: entries.length * ROW_HEIGHT }}>
        {shown.map((entry, offset) => (
          <div
            key={entry.id}
            id={`${id}-${first + offset}`}
            role="row"
            className="ledger-row"
            aria-rowindex={first + offset + 2}
            aria-selected={first + offset === active}
            style={{ top: (first + offset) * ROW_HEIGHT, height: ROW_HEIGHT }}
            onClick={() => open(first + offset)}
          >
            <div
              role="gridcell"
              className="tick"
              onClick={(event) => {
                event.stopPropagation();
                tick(first + offset, event.shiftKey);
              }}
            >
              <input
                type="checkbox"
                readOnly
                tabIndex={-1}
                aria-label={`Select ${holderOf(entry)}`}
                checked={selection.ids.has(entry.id)}
              />
            </div>
            <Cells entry={entry} product={nameOf(desk, entry.product)} />
          </div>
        ))}
      </div>
    </div>
  );
}

const Cells = memo(function Cells({ entry, product }: { entry: LedgerEntry; product: string }): ReactElement {
  return (
    <>
      <div role="gridcell">
        <div className={entry.customer ? 'ks-label' : 'ks-muted'}>{entry.customer || 'No name'}</div>
        <div className="ks-hint">{entry.email}</div>
      </div>
      <div role="gridcell">
        <div>{entry.edition ? `${product}, ${entry.edition}` : product}</div>
        <div className="ks-hint ks-mono">{entry.uid || 'Volume'}</div>
      </div>
      <div role="gridcell">{entry.order}</div>
      <div role="gridcell">{dayOf(entry.createdAt)}</div>
      <div role="gridcell">{expiryOf(entry)}</div>
      <div role="gridcell">
        <StateBadge entry={entry} />
      </div>
    </>
  );
});
