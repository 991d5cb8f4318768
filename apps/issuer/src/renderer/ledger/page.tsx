import type { LicenseState } from '@keyseal/desk';
import { Button, TextField } from '@keyseal/react';
import { useMemo, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { Failure, useDialog, useSettled, useTask } from '../parts/hooks.js';
import { ProductSelect, Select } from '../parts/inputs.js';
import { Empty, Screen } from '../parts/layout.js';
import { counted, numeral } from '../words.js';
import { STATE_NAMES } from './entries.js';
import { ImportDialog } from './import.js';
import { LedgerList } from './list.js';
import { RevocationsDialog } from './revocations.js';
import { usePages } from './use-pages.js';

export function LedgerPage(): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const [typed, setTyped] = useState('');
  const [product, setProduct] = useState('');
  const [state, setState] = useState('');
  const search = useSettled(typed);
  const filter = useMemo(
    () => ({ search, product: product || undefined, state: (state || undefined) as LicenseState | undefined }),
    [search, product, state],
  );
  const [pages, more] = usePages(filter);
  const { entries, next, error } = pages;

  async function exportCsv(): Promise<string | undefined> {
    const saved = await api.exportCsv(filter);
    return saved && `Exported ${counted(saved.licenses, 'license')} to ${saved.path}`;
  }

  const actions = (
    <>
      <Button disabled={!desk.product} onClick={() => open((close) => <ImportDialog onClose={close} />)}>
        Import…
      </Button>
      <Button busy={busy} onClick={() => run(exportCsv)}>
        Export CSV…
      </Button>
      <Button disabled={!desk.product} onClick={() => open((close) => <RevocationsDialog onClose={close} />)}>
        Revocation list…
      </Button>
    </>
  );
  const isFiltered = Boolean(pages.filter?.search || pages.filter?.product || pages.filter?.state);
  return (
    <Screen fill title="Ledger" actions={actions}>
      <div className="filters" role="search">
        <TextField
          type="search"
          hideLabel
          label="Search"
          maxLength={500}
          placeholder="Customer, email, UID, order or id"
          value={typed}
          onChange={setTyped}
        />
        <ProductSelect all hideLabel value={product} onChange={setProduct} />
        <Select
          hideLabel
          label="State"
          options={[['', 'Any state'], ...Object.entries(STATE_NAMES)]}
          value={state}
          onChange={setState}
        />
      </div>
      {notice}
      {error !== undefined && <Failure error={error} />}
      {entries.length > 0 && (
        <LedgerList pages={pages} searching={pages.filter !== filter || typed !== search} onMore={more} />
      )}
      {entries.length === 0 &&
        pages.filter &&
        !error &&
        (isFiltered ? (
          <Empty title="No license matches" lead="Try fewer words, another product or any state." />
        ) : (
          <Empty
            title="No licenses yet"
            lead="Every license is recorded here, whether the window or the command issues it. You can also import .lic files."
            actions={
              <Button variant="primary" onClick={() => desk.go('Issue')}>
                Issue a license
              </Button>
            }
          />
        ))}
      <p className="ks-hint" role="status">
        {entries.length > 0 &&
          (next === undefined
            ? counted(entries.length, 'license')
            : `The latest ${numeral(entries.length)}; scroll for more`)}
      </p>
      {dialog}
    </Screen>
  );
}
