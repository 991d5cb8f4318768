import { Button, TextField } from '@keyseal/react';
import { DateField } from '@keyseal/react/issuing';
import type { ReactElement } from 'react';
import { ProductSelect, Select } from '../parts/inputs.js';
import { counted } from '../words.js';
import { STATE_NAMES } from './entries.js';
import type { LedgerView } from './view.js';

const DAYS_AHEAD = [7, 30, 60, 90];

export function LedgerFilters({
  view,
  onChange,
}: {
  view: LedgerView;
  onChange: (change: Partial<LedgerView>) => void;
}): ReactElement {
  const bind = (
    name: 'search' | 'product' | 'state' | 'expiry' | 'from' | 'to',
  ): { value: string; onChange: (value: string) => void } => ({
    value: view[name],
    onChange: (value) => onChange({ [name]: value }),
  });
  // The overview may come with a number of its own.
  const ahead = [...new Set([...DAYS_AHEAD, ...(/^\d+$/.test(view.expiry) ? [Number(view.expiry)] : [])])];
  const expiries: Array<[string, string]> = [
    ['', 'Any expiry'],
    ...ahead
      .sort((left, right) => left - right)
      .map((days): [string, string] => [String(days), `Expires in ${counted(days, 'day')}`]),
    ['-30', 'Expired in the last 30 days'],
    ['expired', 'Expired'],
    ['valid', 'Not expired'],
    ['between', 'Expires between…'],
  ];
  return (
    <div className="ks-stack ledger-filters" role="search">
      <div className="filters">
        <TextField
          type="search"
          hideLabel
          label="Search"
          maxLength={500}
          placeholder="Customer, email, UID, order or id"
          {...bind('search')}
        />
        <ProductSelect all hideLabel {...bind('product')} />
        <Select
          hideLabel
          label="State"
          options={[['', 'Any state'], ...Object.entries(STATE_NAMES)]}
          {...bind('state')}
        />
        <Select hideLabel label="Expiry" options={expiries} {...bind('expiry')} />
      </div>
      {view.expiry === 'between' && (
        <div className="ks-row expiry-dates">
          <DateField label="From" what="date" {...bind('from')} />
          <DateField label="To" what="date" {...bind('to')} />
        </div>
      )}
      {view.customer && (
        <div className="ks-row">
          <span className="wrap">Only the licenses of {view.customer.label}</span>
          <Button variant="quiet" className="small" onClick={() => onChange({ customer: undefined })}>
            Show every customer
          </Button>
        </div>
      )}
    </div>
  );
}
