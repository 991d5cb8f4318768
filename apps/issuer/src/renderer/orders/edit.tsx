import type { ProductDefinition } from '@keyseal/licensing/model';
import { TextField } from '@keyseal/react';
import { MailField } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { FoundOrder, ShownOutcome } from '../../api.js';
import { api } from '../bridge.js';
import { productOf, useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { ProductSelect, wholeNumber } from '../parts/inputs.js';
import { counted } from '../words.js';
import { bindTerm, ContentInputs } from './content-inputs.js';
import type { OrderDraftProps } from './content-inputs.js';
import { contentOf, orderDraft } from './draft.js';

export interface OrderDialogProps {
  order: FoundOrder;
  product: ProductDefinition;
  /** With what was signed, if anything. */
  onDone: (outcome?: ShownOutcome) => Promise<void>;
  onClose: () => void;
}

export function NewOrderDialog({ first, onClose }: { first: ProductDefinition; onClose: () => void }): ReactElement {
  const desk = useDesk();
  const [product, setProduct] = useState(first);
  const [order, setOrder] = useState('');
  const [seats, setSeats] = useState('1');
  const [draft, setDraft] = useState(() => orderDraft(first));

  function chooseProduct(appName: string): void {
    const chosen = productOf(desk, appName) ?? product;
    const { edition, fields } = orderDraft(chosen).license;
    setProduct(chosen);
    setDraft({ ...draft, license: { ...draft.license, edition, fields } });
  }
  async function create(): Promise<void> {
    const { customer, email } = draft.license.terms;
    const content = contentOf(product, draft);
    // With no choice made, the order only counts seats, and each license says what it grants.
    const isBlank = JSON.stringify(draft.license.fields) === JSON.stringify(orderDraft(product).license.fields);
    const fields = isBlank ? undefined : content.fields;
    const name = { product: product.appName, order };
    desk.openOrder(await api.createOrder({ ...name, ...content, fields, customer, email, seats: wholeNumber(seats) }));
    await desk.refresh();
  }
  return (
    <FormDialog size="wide" title="New order" submitLabel="Save" onSubmit={create} onClose={onClose}>
      <div className="ks-inputs ks-inputs-wide">
        <TextField required label="Order number or name" value={order} onChange={setOrder} />
        <TextField required label="Seats" inputMode="numeric" value={seats} onChange={setSeats} />
        <ProductSelect value={product.appName} onChange={chooseProduct} />
      </div>
      <ContactInputs draft={draft} onChange={setDraft} />
      <ContentInputs isNew product={product} draft={draft} onChange={setDraft} />
    </FormDialog>
  );
}

export function EditOrderDialog({ order, product, onDone, onClose }: OrderDialogProps): ReactElement {
  const [seats, setSeats] = useState(String(order.seats ?? ''));
  const [draft, setDraft] = useState(() => orderDraft(product, order));

  async function save(): Promise<void> {
    const { customer, email } = draft.license.terms;
    await api.editOrder({
      product: order.product,
      order: order.order,
      ...contentOf(product, draft, order),
      ...(customer !== order.customer && { customer }),
      ...(email !== order.email && { email }),
      ...(seats.trim() !== String(order.seats ?? '') && { seats: wholeNumber(seats) }),
    });
    await onDone();
  }
  return (
    <FormDialog size="wide" title={`Edit order ${order.order}`} submitLabel="Save" onSubmit={save} onClose={onClose}>
      {order.used > 0 && <p className="ks-muted">Saving signs nothing. The order's page then offers new licenses.</p>}
      <ContactInputs draft={draft} onChange={setDraft} />
      <div className="two-columns">
        <TextField
          required={order.seats !== null}
          label="Seats"
          hint={order.seats === null ? `${order.used} in use. Empty: no limit` : `${order.used} in use`}
          inputMode="numeric"
          value={seats}
          onChange={setSeats}
        />
      </div>
      <ContentInputs isNew={false} product={product} draft={draft} onChange={setDraft} />
    </FormDialog>
  );
}

export function UpgradeOrderDialog({ order, product, onDone, onClose }: OrderDialogProps): ReactElement {
  const [draft, setDraft] = useState(() => orderDraft(product, order));
  const upgrade = async (): Promise<void> =>
    onDone(await api.upgradeOrder({ product: order.product, order: order.order, ...contentOf(product, draft, order) }));
  return (
    <FormDialog
      size="wide"
      title={`Upgrade order ${order.order}`}
      submitLabel="Upgrade"
      onSubmit={upgrade}
      onClose={onClose}
    >
      <p className="ks-text">{newLicensesFor(order)}</p>
      <ContentInputs isNew={false} product={product} draft={draft} onChange={setDraft} />
    </FormDialog>
  );
}

export function newLicensesFor({ used }: FoundOrder): string {
  if (used === 0) return 'No computer has a seat yet.';
  return `Its ${counted(used, 'computer')} ${used === 1 ? 'gets a new license' : 'get new licenses'}, which you then send to the customer.`;
}

function ContactInputs(props: OrderDraftProps): ReactElement {
  return (
    <div className="two-columns">
      <TextField label="Customer" {...bindTerm(props, 'customer')} />
      <MailField label="Email" accepted={props.draft.license.recorded?.email} {...bindTerm(props, 'email')} />
    </div>
  );
}
