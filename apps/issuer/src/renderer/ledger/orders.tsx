import type { Order } from '@keyseal/desk';
import { Button, TextField } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { nameOf, useDesk } from '../desk.js';
import { NeedsProduct } from '../issue/needs.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useLoaded } from '../parts/hooks.js';
import { ProductSelect, wholeNumber } from '../parts/inputs.js';
import { Empty, Screen, Table } from '../parts/layout.js';
import { dayOf, numeral } from '../words.js';

const SHOWN = 200;

export function OrdersPage(): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const [search, setSearch] = useState('');
  const { value: orders, failure } = useLoaded(api.orders);
  if (!desk.product) return <NeedsProduct title="Orders" />;

  const edit = (order?: Order): void => open((close) => <OrderDialog existing={order} onClose={close} />);
  const lift = ({ product, order }: Order): void =>
    open((close) => (
      <FormDialog
        danger
        title={`Lift the limit of ${order}?`}
        submitLabel="Lift limit"
        onSubmit={() => api.removeOrder({ product, order }).then(desk.refresh)}
        onClose={close}
      >
        <p className="ks-text">Its licenses stay, and any number of new ones can name it.</p>
      </FormDialog>
    ));
  const found = orders?.filter(({ order }) => order.toLowerCase().includes(search.trim().toLowerCase())) ?? [];
  return (
    <Screen
      title="Orders"
      lead="Single licenses draw on their order's seats, and checked receipts give them back."
      actions={
        <Button variant="primary" onClick={() => edit()}>
          New order…
        </Button>
      }
    >
      {failure}
      {orders?.length === 0 && (
        <Empty
          title="No order has a seat count"
          lead="Add an order, then type its number in the Order box when you issue. An order without a count has no limit."
        />
      )}
      {orders && orders.length > 0 && (
        <div className="ks-card ks-stack">
          <TextField
            type="search"
            hideLabel
            label="Find an order"
            placeholder="Find an order"
            value={search}
            onChange={setSearch}
          />
          <Table label="Orders" columns={['Order', 'Product', 'Seats in use', 'Added', '']}>
            {found.slice(0, SHOWN).map((row) => (
              <tr key={JSON.stringify([row.product, row.order])}>
                <th scope="row">{row.order}</th>
                <td>{nameOf(desk, row.product)}</td>
                <td className="nowrap">
                  <progress className="seats" aria-hidden="true" max={row.seats} value={row.used} /> {numeral(row.used)}{' '}
                  of {numeral(row.seats)}
                </td>
                <td className="nowrap">{dayOf(row.createdAt)}</td>
                <td className="row-actions">
                  <Button variant="quiet" onClick={() => edit(row)}>
                    Seats…
                  </Button>
                  <Button variant="quiet" onClick={() => lift(row)}>
                    Lift limit…
                  </Button>
                </td>
              </tr>
            ))}
          </Table>
          {found.length > SHOWN && <p className="ks-hint">The newest {SHOWN} are shown. Search for the others.</p>}
        </div>
      )}
      {dialog}
    </Screen>
  );
}

function OrderDialog({ existing, onClose }: { existing?: Order; onClose: () => void }): ReactElement {
  const desk = useDesk();
  const [product, setProduct] = useState(existing?.product ?? desk.product?.appName ?? '');
  const [order, setOrder] = useState(existing?.order ?? '');
  const [seats, setSeats] = useState(String(existing?.seats ?? ''));
  const save = (): Promise<void> => api.setOrder({ product, order, seats: wholeNumber(seats) }).then(desk.refresh);
  return (
    <FormDialog
      title={existing ? `Seats of ${existing.order}` : 'New order'}
      submitLabel="Save"
      onSubmit={save}
      onClose={onClose}
    >
      {!existing && <TextField required label="Order number or name" value={order} onChange={setOrder} />}
      {!existing && <ProductSelect value={product} onChange={setProduct} />}
      <TextField required label="Seats" inputMode="numeric" value={seats} onChange={setSeats} />
    </FormDialog>
  );
}
