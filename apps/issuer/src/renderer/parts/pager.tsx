import { Button } from '@keyseal/react';
import { useRef, useState } from 'react';
import type { ReactElement } from 'react';

export interface PagerState<Cursor> {
  /** Where the shown page begins. Absent on the first. */
  after: Cursor | undefined;
  number: number;
  back(): void;
  forward(next: Cursor): void;
}

/** The place in a list that is fetched a page at a time. Another `query` starts at the first page. */
export function usePager<Cursor>(query: unknown): PagerState<Cursor> {
  const [trail, setTrail] = useState({ query, cursors: [] as Cursor[] });
  const cursors = trail.query === query ? trail.cursors : [];
  const after = cursors.at(-1);
  return {
    after,
    number: cursors.length + 1,
    back: () => setTrail({ query, cursors: cursors.slice(0, -1) }),
    // A double click comes before the next page has, with the same cursor.
    forward: (next) => void (next !== after && setTrail({ query, cursors: [...cursors, next] })),
  };
}

interface PagerProps<Cursor> {
  pager: PagerState<Cursor>;
  next: Cursor | undefined;
  labels: readonly [back: string, forward: string];
}

export function Pager<Cursor>({ pager, next, labels }: PagerProps<Cursor>): ReactElement | undefined {
  const row = useRef<HTMLDivElement>(null);
  function turn(step: () => void): void {
    step();
    row.current?.parentElement?.scrollIntoView({ block: 'start' });
  }
  if (pager.number === 1 && next === undefined) return undefined;
  return (
    <div ref={row} className="ks-row end">
      <span className="ks-hint" role="status">
        Page {pager.number}
      </span>
      <Button disabled={pager.number === 1} onClick={() => turn(pager.back)}>
        {labels[0]}
      </Button>
      <Button disabled={next === undefined} onClick={() => next !== undefined && turn(() => pager.forward(next))}>
        {labels[1]}
      </Button>
    </div>
  );
}
