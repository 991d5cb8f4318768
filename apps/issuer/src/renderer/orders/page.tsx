import type { OrderRecord, OrderState } from '@keyseal/desk';
import { Button, TextField } from '@keyseal/react';
import { Activity, useCallback, useMemo, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { nameOf, productOf, useDesk } from '../desk.js';
import { NeedsProduct } from '../issue/needs.js';
import { useDialog, useLoaded, useSettled } from '../parts/hooks.js';
import { ProductSelect, Select } from '../parts/inputs.js';
import { Empty, Screen, Table } from '../parts/layout.js';
import { OrderLink } from '../parts/links.js';
import { Pager, usePager } from '../parts/pager.js';
import { shortcutProps, useShortcut } from '../shell/shortcuts.js';
import { NewOrderDialog } from './edit.js';
import { OrderPage } from './order-page.js';
import './orders.css';
import { ORDER_STATES, OrderBadge, seatsInUse, termOf } from './words.js';

/** One order, or the list, which keeps its search meanwhile. */
export function OrdersPage(): ReactElement {
  const desk = useDesk();
  const { shownOrder } = desk;
  const [dialog, open] = useDialog();
  function create(appName = shownOrder?.product ?? ''): void {
    const first = productOf(desk, appName) ?? desk.product;
    if (first) open((close) => <NewOrderDialog first={first} onClose={close} />);
  }
  useShortcut('new', create);
  return (
    <>
      {shownOrder && <OrderPage key={JSON.stringify(shownOrder)} {...shownOrder} />}
      <Activity mode={shownOrder ? 'hidden' : 'visible'}>
        <OrderList onCreate={create} />
      </Activity>
      {dialog}
    </>
  );
}

function OrderList({ onCreate }: { onCreate: (appName: string) => void }): ReactElement {
  const desk = useDesk();
  const [typed, setTyped] = useState('');
  const [product, setProduct] = useState('');
  const [state, setState] = useState('');
  const search = useSettled(typed);
  const query = useMemo(
    () => ({ search, product: product || undefined, state: (state || undefined) as OrderState | undefined }),
    [search, product, state],
  );
  const pager = usePager<string>(query);
  const { after } = pager;
  const { value: list, failure } = useLoaded(
    useCallback(async () => ({ query, ...(await api.searchOrders({ ...query, after })) }), [query, after]),
  );
  const isEmpty = list?.orders.length === 0;
  const isFiltered = Boolean(list?.query.search || list?.query.product || list?.query.state);
  if (!desk.product && isEmpty && !isFiltered) return <NeedsProduct title="Orders" />;

  const add = (
    <Button variant="primary" disabled={!desk.product} {...shortcutProps('new')} onClick={() => onCreate(product)}>
      New order…
    </Button>
  );
  return (
    <Screen
      title="Orders"
      lead="What was sold, and to whom. Issuing for an order needs only the computer."
      actions={add}
    >
      <div className="order-filters" role="search">
        <TextField
          type="search"
          hideLabel
          label="Find an order"
          placeholder="Order, customer, email or key"
          maxLength={500}
          value={typed}
          onChange={setTyped}
        />
        <ProductSelect all hideLabel value={product} onChange={setProduct} />
        <Select
          hideLabel
          label="State"
          options={[['', 'Any state'], ...Object.entries(ORDER_STATES)]}
          value={state}
          onChange={setState}
        />
      </div>
      {failure}
      {isEmpty && isFiltered && (
        <Empty title="No order matches" lead="Try fewer words, another product or any state." />
      )}
      {isEmpty && !isFiltered && (
        <Empty
          title="No orders yet"
          lead="An order holds the customer, the edition, the term and the seats. Add one here, or run a sheet without UIDs under Batch."
        />
      )}
      {list && !isEmpty && (
        <div className="ks-card ks-stack">
          <Table label="Orders" columns={['Order', 'Customer', 'Product', 'Seats in use', 'Expires', 'State']}>
            {list.orders.map((order) => (
              <Row key={order.id} order={order} />
            ))}
          </Table>
        </div>
      )}
      <Pager pager={pager} next={list?.query === query ? list.next : undefined} labels={['Newer', 'Older']} />
    </Screen>
  );
}

function Row({ order }: { order: OrderRecord }): ReactElement {
  const desk = useDesk();
  return (
    <tr>
      <th scope="row">
        <OrderLink product={order.product} order={order.order} />
      </th>
      <td>
        {order.customer}
        <div className="ks-hint">{order.email}</div>
      </td>
      <td>
        {nameOf(desk, order.product)}
        <div className="ks-hint">{order.edition}</div>
      </td>
      <td className="nowrap">{seatsInUse(order)}</td>
      <td className={order.expires ? 'nowrap' : 'order-term'}>{termOf(order)}</td>
      <td>
        <OrderBadge order={order} />
      </td>
    </tr>
  );
}
