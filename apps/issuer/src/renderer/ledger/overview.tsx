import type { Overview } from '@keyseal/desk';
import { Button } from '@keyseal/react';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useLoaded } from '../parts/hooks.js';
import { ProductSelect } from '../parts/inputs.js';
import { Card, Empty, Screen } from '../parts/layout.js';
import { counted, numeral } from '../words.js';
import { EntryTable } from './entries.js';

export function OverviewPage(): ReactElement {
  const [product, setProduct] = useState('');
  const { value, failure } = useLoaded(useCallback(() => api.overview(product || undefined), [product]));
  return (
    <Screen title="Overview" actions={<ProductSelect all hideLabel value={product} onChange={setProduct} />}>
      {failure}
      {value?.total === 0 && (
        <Empty
          title="Nothing to show yet"
          lead="Once you issue licenses, you see here how many each month, and which expire soon."
        />
      )}
      {value && value.total > 0 && <Figures {...value} product={product} />}
    </Screen>
  );
}

function Figures({ total, byState, issuedByMonth, expiring, product }: Overview & { product: string }): ReactElement {
  const { openLedger } = useDesk();
  const figures = {
    Issued: total,
    'This month': issuedByMonth.at(-1)?.count ?? 0,
    'Expiring soon': expiring.count,
    Revoked: byState.revoked,
  };
  const part = expiring.count > expiring.entries.length && `These ${expiring.entries.length} expire first.`;
  const actions = (
    <>
      <Button onClick={() => openLedger({ product, expiry: 'expired', sort: 'expires', direction: 'descending' })}>
        Show the expired
      </Button>
      {expiring.count > 0 && (
        <Button
          variant="primary"
          onClick={() =>
            openLedger({ product, expiry: String(expiring.days), sort: 'expires', direction: 'ascending' })
          }
        >
          Show all {numeral(expiring.count)} in the ledger
        </Button>
      )}
    </>
  );
  return (
    <>
      <dl className="figures">
        {Object.entries(figures).map(([label, figure]) => (
          <div key={label} className="ks-card">
            <dt className="ks-muted">{label}</dt>
            <dd>{numeral(figure)}</dd>
          </div>
        ))}
      </dl>
      <Card title="Licenses issued each month">
        <MonthChart months={issuedByMonth} />
      </Card>
      <Card
        title={`Expiring within ${counted(expiring.days, 'day')}`}
        lead={expiring.count === 0 ? 'None.' : part}
        actions={actions}
      >
        {expiring.count > 0 && <EntryTable label="Expiring licenses" entries={expiring.entries} />}
      </Card>
    </>
  );
}

/** A list of months and their counts, so a screen reader gets the same figures that the bars show. */
function MonthChart({ months }: { months: Overview['issuedByMonth'] }): ReactElement {
  const most = Math.max(1, ...months.map(({ count }) => count));
  const name = (month: string, options: Intl.DateTimeFormatOptions): string =>
    new Date(month).toLocaleDateString('en', { ...options, timeZone: 'UTC' });
  return (
    <ol className="chart" aria-label="Licenses by month">
      {months.map(({ month, count }, index) => (
        <li key={month}>
          <span className="ks-hidden">{`${name(month, { month: 'long', year: 'numeric' })}: ${counted(count, 'license')}`}</span>
          <div aria-hidden="true">
            {count.toLocaleString('en', { notation: 'compact' })}
            <div className="chart-bar" style={{ height: (120 * count) / most }} />
            <div className="chart-month">{name(month, { month: 'short' })}</div>
            <div className="chart-year">{(index === 0 || month.endsWith('-01')) && month.slice(0, 4)}</div>
          </div>
        </li>
      ))}
    </ol>
  );
}
