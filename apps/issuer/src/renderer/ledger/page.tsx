import type { LedgerSelection } from '@keyseal/desk';
import { Button } from '@keyseal/react';
import { useCallback, useMemo, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { Failure, useDialog, useLoaded, useSettled, useTask } from '../parts/hooks.js';
import { Empty, Screen } from '../parts/layout.js';
import { counted, numeral } from '../words.js';
import { LedgerFilters } from './filters.js';
import { ImportDialog } from './import.js';
import { LedgerList } from './list.js';
import { RenewManyDialog } from './renew-many.js';
import { RevocationsDialog } from './revocations.js';
import { SelectionBar } from './selection-bar.js';
import { usePages } from './use-pages.js';
import type { Pages } from './use-pages.js';
import { useSelection } from './use-selection.js';
import { matchKey, queryOf, WHOLE_LEDGER } from './view.js';
import type { LedgerView } from './view.js';

export function LedgerPage(): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const [view, change] = useView();
  const search = useSettled(view.search);
  const wanted = JSON.stringify(queryOf({ ...view, search }));
  const filter = useMemo(() => JSON.parse(wanted) as ReturnType<typeof queryOf>, [wanted]);
  const [pages, more] = usePages(filter);
  const { entries, error } = pages;
  const selection = useSelection(filter);
  const total = useTotal(pages, selection.ids.size > 0 || (view.expiry !== '' && search === ''));

  const exportCsv = (chosen: LedgerSelection): void =>
    run(async () => {
      const saved = await api.exportCsv(chosen);
      return saved && `Exported ${counted(saved.licenses, 'license')} to ${saved.path}`;
    });
  const selectAll = (): void => run(selection.selectAll);
  const renew = (ids: string[]): void =>
    open((close) => <RenewManyDialog ids={ids} onRenewed={selection.clear} onClose={close} />);

  const actions = (
    <>
      <Button disabled={!desk.product} onClick={() => open((close) => <ImportDialog onClose={close} />)}>
        Import…
      </Button>
      <Button busy={busy} onClick={() => exportCsv(filter)}>
        Export CSV…
      </Button>
      <Button disabled={!desk.product} onClick={() => open((close) => <RevocationsDialog onClose={close} />)}>
        Revocation list…
      </Button>
    </>
  );
  return (
    <Screen fill title="Ledger" actions={actions}>
      <LedgerFilters view={view} onChange={change} />
      {notice}
      {error !== undefined && <Failure error={error} />}
      {entries.length > 0 && (
        <LedgerList
          pages={pages}
          searching={pages.filter !== filter || view.search !== search}
          sorting={view}
          selection={selection}
          onSort={change}
          onSelectAll={selectAll}
          onMore={more}
        />
      )}
      {entries.length === 0 &&
        pages.filter &&
        !error &&
        (matchKey(pages.filter) === matchKey(queryOf(WHOLE_LEDGER)) ? (
          <Empty
            title="No licenses yet"
            lead="Every license is recorded here, whether the window or the command issues it. You can also import .lic files."
            actions={
              <Button variant="primary" onClick={() => desk.go('Issue')}>
                Issue a license
              </Button>
            }
          />
        ) : (
          <Empty
            title="No license matches"
            lead="Try fewer words, another product, or any state and expiry."
            actions={
              <Button onClick={() => change({ ...WHOLE_LEDGER, customer: undefined })}>Show all licenses</Button>
            }
          />
        ))}
      {selection.ids.size > 0 ? (
        <SelectionBar
          {...{ selection, total, busy }}
          onSelectAll={selectAll}
          onRenew={renew}
          onExport={(ids) => exportCsv({ ids })}
        />
      ) : (
        <p className="ks-hint" role="status">
          {entries.length > 0 &&
            (total === undefined
              ? `The ${view.sort ? 'first' : 'latest'} ${numeral(entries.length)}; scroll for more`
              : counted(total, 'license'))}
          {entries.length > 1 && '. Tick some to renew, remind or export them.'}
        </p>
      )}
      {dialog}
    </Screen>
  );
}

/** Another page can lead here with a view of its own, which takes the place of what was set. */
function useView(): [LedgerView, (change: Partial<LedgerView>) => void] {
  const { wantedLedger } = useDesk();
  const [held, setHeld] = useState({ wanted: wantedLedger, view: { ...WHOLE_LEDGER, ...wantedLedger } });
  if (held.wanted !== wantedLedger) setHeld({ wanted: wantedLedger, view: { ...WHOLE_LEDGER, ...wantedLedger } });
  return [held.view, (change) => setHeld((last) => ({ ...last, view: { ...last.view, ...change } }))];
}

/** Counting can read the whole ledger, so it waits until it is wanted. */
function useTotal({ filter, entries, next }: Pages, isWanted: boolean): number | undefined {
  const counts = isWanted && next !== undefined;
  const { value } = useLoaded(
    useCallback(
      async () => (counts && filter ? { filter, count: await api.countLicenses(filter) } : undefined),
      [filter, counts],
    ),
  );
  if (next === undefined) return entries.length;
  return value?.filter === filter ? value?.count : undefined;
}
